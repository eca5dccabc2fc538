//! The data file, and the two small files that go with it.

use std::collections::BTreeMap;

use super::control::{Control, refuse_if};
use crate::formats::admb::{ANY, Cell, NOT_NEGATIVE, Read, Reader, Row};
use crate::stock::{MAX_YEARS, Year, Years};

/// The program has this many ages written into it.
pub(super) const AGES: usize = 15;
/// Closes a file.
pub(super) const CHECK_VALUE: f64 = 1_234_567.0;
/// The number of lengths in the age-length key, which has no effect.
const KEY_LENGTHS: usize = 25;
const MAX_MATRICES: usize = 1000;

#[derive(Default)]
pub(super) struct Data {
    pub first_year: Year,
    pub last_year: Year,
    pub maturity: Vec<f64>,
    /// By year, as are the catches.
    pub fishery_weights: Vec<Row>,
    pub population_weights: Vec<Row>,
    pub catches: Vec<Cell>,
    pub catch_rate: Series,
    /// Backscatter from vessels of opportunity.
    pub vessels: Series,
    pub fishery: Sampled,
    pub trawl: Sampled,
    pub acoustic: Sampled,
    /// The standard errors of the acoustic survey's numbers.
    pub acoustic_number_errors: Vec<Cell>,
    pub trawl_covariance: Vec<Row>,
    /// Each has a row for each age read.
    pub ageing_errors: Vec<Vec<Row>>,
}

/// An index, with a value in each list for each of its years.
#[derive(Default)]
pub(super) struct Series {
    pub years: Vec<Year>,
    pub values: Vec<Cell>,
    pub errors: Vec<Cell>,
    pub weights: Vec<Row>,
}

/// A gear with age compositions.
#[derive(Default)]
pub(super) struct Sampled {
    /// The first year of the gear's selectivity.
    pub first_year: Year,
    /// The fishery has only the years.
    pub series: Series,
    pub sample_sizes: Vec<f64>,
    /// Places in [`Data::ageing_errors`], from 1.
    pub ageing_errors: Vec<Cell>,
    pub ages: Vec<Row>,
    /// The years listed for a change in selectivity, with its SD.
    pub changes: BTreeMap<Year, Cell>,
}

/// The years of some observations. The program takes them in any order, and as often as they are listed.
pub(super) fn years(reader: &mut Reader, count: usize, name: &str, allowed: Years) -> Read<Vec<Year>> {
    let mut years: Vec<Year> = Vec::new();
    for _ in 0..count {
        let year = reader.within(name, allowed.clone())?;
        if let Some(previous) = years.last().filter(|&&previous| previous >= year) {
            let message = "each row is fitted in the year that is listed for it, as in the pollock program";
            reader.warn(&reader.here(), format_args!("the year {year} is listed after {previous}; {message}"));
        }
        years.push(year);
    }
    Ok(years)
}

impl Data {
    pub fn read(reader: &mut Reader, control: &Control) -> Read<Self> {
        let mut data = Self::default();
        data.biology(reader, control)?;
        data.catch_rate = data.series(reader, "cpue", data.years())?;
        data.vessels = data.series(reader, "avo", data.acoustic.first_year..=data.last_year)?;
        data.vessels.weights = reader.rows(data.vessels.years.len(), AGES, "wt_avo", NOT_NEGATIVE)?;
        data.sampling(reader)?;
        data.samples(reader, control)?;
        let chances = if control.has_ageing_error { NOT_NEGATIVE } else { ANY };
        for _ in 0..reader.count("n_age_err", 0..=MAX_MATRICES)? {
            data.ageing_errors.push(reader.rows(AGES, AGES, "age_err", chances.clone())?);
        }
        let lengths = reader.length("nlbins")?;
        reader.skip(lengths + AGES * KEY_LENGTHS, "length composition and age-length key")?;
        reader.note_if(true, "effort, larval drift, bottom temperature and lengths enter no likelihood");
        let last = reader.number("test")?;
        reader.require(last == CHECK_VALUE, "1234567 here, the test value that ends the file")?;
        Ok(data)
    }

    pub fn years(&self) -> Years {
        self.first_year..=self.last_year
    }

    fn biology(&mut self, reader: &mut Reader, control: &Control) -> Read<()> {
        self.first_year = reader.year("styr")?;
        let latest = self.first_year + MAX_YEARS as Year - 1;
        self.fishery.first_year = self.first_year;
        self.trawl.first_year = reader.within("styr_bts", self.first_year..=latest)?;
        self.acoustic.first_year = reader.within("styr_ats", self.first_year..=latest)?;
        let last_year = reader.cell("endyr")?;
        let within_limit = format!("a year up to {latest}, since a model has at most {MAX_YEARS} years");
        last_year.require(last_year.value <= f64::from(latest), within_limit)?;
        self.last_year = reader.whole(&last_year, self.trawl.first_year.max(self.acoustic.first_year) + 1..=latest)?;
        let differs = reader.number("recage")? != 1.0;
        reader.note_if(differs, "recage has no effect: recruits are of age 1");
        let ages = reader.integer("nages")?;
        reader.require(ages == AGES as i32, "15, the number that the control file has")?;
        self.maturity = reader.values(AGES, "p_mature", NOT_NEGATIVE)?.values;
        let count = self.years().count();
        reader.skip(2 * count, "indices of larval drift")?;
        self.fishery_weights = reader.rows(count, AGES, "wt_fsh", NOT_NEGATIVE)?;
        let allowed = if control.has_population_weights { NOT_NEGATIVE } else { ANY };
        self.population_weights = reader.rows(count, AGES, "wt_ssb", allowed)?;
        self.catches = reader.cells(count, "obs_catch")?;
        reader.skip(count, "obs_effort")
    }

    fn series(&self, reader: &mut Reader, name: &str, allowed: Years) -> Read<Series> {
        let count = reader.count(&format!("n_{name}"), 0..=self.years().count())?;
        Ok(Series {
            years: years(reader, count, &format!("yrs_{name}"), allowed)?,
            values: reader.cells(count, &format!("obs_{name}"))?,
            errors: reader.cells(count, &format!("obs_{name}_std"))?,
            weights: Vec::new(),
        })
    }

    /// The years, sample sizes and ageing errors of each gear's compositions.
    fn sampling(&mut self, reader: &mut Reader) -> Read<()> {
        reader.within("ngears", 3..=3)?;
        reader.skip(3, "minind")?;
        let last = self.last_year;
        let mut gears = [("fsh", &mut self.fishery), ("bts", &mut self.trawl), ("ats", &mut self.acoustic)];
        let counts = gears.iter().map(|(name, _)| reader.count(&format!("n_{name}"), 1..=MAX_YEARS));
        let counts: Vec<usize> = counts.collect::<Read<_>>()?;
        for ((name, gear), &count) in gears.iter_mut().zip(&counts) {
            gear.series.years = years(reader, count, &format!("yrs_{name}_data"), gear.first_year..=last)?;
        }
        for ((name, gear), &count) in gears.iter_mut().zip(&counts) {
            gear.sample_sizes = reader.values(count, &format!("sam_{name}"), NOT_NEGATIVE)?.values;
            // The program reads the surveys' as whole numbers.
            if *name != "fsh" && gear.sample_sizes.iter().any(|size| size.fract() != 0.0) {
                for size in &mut gear.sample_sizes {
                    *size = size.trunc();
                }
                reader.note_if(true, "a survey's sample sizes lose their fractions, as in the pollock program");
            }
        }
        for ((name, gear), &count) in gears.iter_mut().zip(&counts) {
            for _ in 0..count {
                let value = reader.integer(&format!("err_{name}"))?.into();
                gear.ageing_errors.push(Cell { value, origin: reader.here() });
            }
        }
        Ok(())
    }

    fn samples(&mut self, reader: &mut Reader, control: &Control) -> Read<()> {
        let Self { fishery, trawl, acoustic, .. } = self;
        fishery.ages = reader.rows(fishery.series.years.len(), AGES, "oac_fsh_data", NOT_NEGATIVE)?;
        let count = trawl.series.years.len();
        trawl.series.values = reader.cells(count, "ob_bts")?;
        reader.skip(count, "ob_bts_std")?;
        trawl.series.weights = reader.rows(count, AGES, "wt_bts", NOT_NEGATIVE)?;
        reader.skip(count, "ot_bts_std")?;
        trawl.ages = reader.rows(count, AGES, "oac_bts", NOT_NEGATIVE)?;
        let count = acoustic.series.years.len();
        self.acoustic_number_errors = reader.cells(count, "ot_ats_std")?;
        acoustic.ages = reader.rows(count, AGES, "oac_ats", NOT_NEGATIVE)?;
        acoustic.series.values = reader.cells(count, "ob_ats")?;
        acoustic.series.errors = reader.cells(count, "ob_ats_std")?;
        let allowed = if control.acoustic_in_weight { NOT_NEGATIVE } else { ANY };
        acoustic.series.weights = reader.rows(count, AGES, "wt_ats", allowed)?;
        reader.skip(trawl.series.years.len(), "bottom_temp")
    }

    /// A row for each year, with an SD for each gear.
    pub fn read_changes(&mut self, reader: &mut Reader) -> Read<()> {
        for year in self.years() {
            let stated = reader.cell("year")?;
            stated.require(stated.value.fract() == 0.0, format_args!("{year}"))?;
            if stated.value != f64::from(year) {
                let message = "the pollock program goes by the order of the rows, and so does Baranov";
                reader.warn(&stated.origin, format_args!("the row for {year} states {}; {message}", stated.shown()));
            }
            let fishery = reader.cell("fishery")?;
            let is_listed = reader.number("bottom trawl survey")? > 0.0;
            reader.note_if(is_listed, "the bottom trawl survey's column has no effect");
            let acoustic = reader.cell("acoustic survey")?;
            let is_early = acoustic.value > 0.0 && year <= self.acoustic.first_year;
            refuse_if(reader, is_early, "a change in acoustic selectivity by the survey's first year is");
            if fishery.value > 0.0 {
                self.fishery.changes.insert(year, fishery);
            }
            if acoustic.value > 0.0 {
                self.acoustic.changes.insert(year, acoustic);
            }
        }
        Ok(())
    }

    pub fn read_covariance(&mut self, reader: &mut Reader) -> Read<()> {
        let count = self.trawl.series.years.len();
        self.trawl_covariance = reader.rows(count, count, "covariance", ANY)?;
        if !reader.has_more() {
            return Ok(());
        }
        reader.word("covariance")?;
        let message = format!("the covariance has more than {count} by {count} values, one for each survey");
        if !is_symmetric(&self.trawl_covariance) {
            let help = "use the covariance of these surveys; the pollock program would read this one out of step";
            return Err(reader.here().error(message).help(help));
        }
        reader.warn(&reader.here(), format_args!("{message}; the rest is not read, as in the pollock program"));
        Ok(())
    }
}

/// Whether a matrix is symmetric to within rounding. The first values of a larger matrix are not.
fn is_symmetric(rows: &[Row]) -> bool {
    const ROUNDING: f64 = 1e-4;
    let cell = |row: usize, column: usize| rows[row].values[column];
    let agrees = |row: usize, column: usize| {
        (cell(row, column) - cell(column, row)).abs() <= ROUNDING * (cell(row, row) * cell(column, column)).sqrt()
    };
    (0..rows.len()).all(|row| (0..row).all(|column| agrees(row, column)))
}
