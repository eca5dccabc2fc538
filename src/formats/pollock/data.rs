//! The data file, and the two small files that go with it.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::control::refuse_if;
use crate::formats::admb::{Cell, Row, Values};
use crate::formats::ss3::tokens::{Read, Tokens};
use crate::stock::{MAX_YEARS, Year, Years};

/// The program has this many ages written into it.
pub(super) const AGES: usize = 15;
/// Closes a file.
pub(super) const CHECK_VALUE: f64 = 1_234_567.0;
/// Of the age-length key, which has no effect.
const KEY_LENGTHS: usize = 25;
const MAX_MATRICES: usize = 1000;
const NOT_NEGATIVE: RangeInclusive<f64> = 0.0..=f64::MAX;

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
    /// Of the acoustic survey's numbers.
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
    /// Of its selectivity.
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

pub(super) fn cells(tokens: &mut Tokens, count: usize, name: &str) -> Read<Vec<Cell>> {
    (0..count).map(|_| tokens.cell(name)).collect()
}

/// In rising order.
pub(super) fn years(tokens: &mut Tokens, count: usize, name: &str, allowed: Years) -> Read<Vec<Year>> {
    let mut years: Vec<Year> = Vec::new();
    for _ in 0..count {
        let earliest = years.last().map_or(*allowed.start(), |last| last + 1);
        years.push(tokens.within(name, earliest..=*allowed.end())?);
    }
    Ok(years)
}

impl Data {
    pub fn read(tokens: &mut Tokens) -> Read<Self> {
        let mut data = Self::default();
        data.biology(tokens)?;
        data.catch_rate = data.series(tokens, "cpue", data.years())?;
        data.vessels = data.series(tokens, "avo", data.acoustic.first_year..=data.last_year)?;
        data.vessels.weights = tokens.rows(data.vessels.years.len(), AGES, "wt_avo", NOT_NEGATIVE)?;
        data.sampling(tokens)?;
        data.samples(tokens)?;
        for _ in 0..tokens.count("n_age_err", 0..=MAX_MATRICES)? {
            data.ageing_errors.push(tokens.rows(AGES, AGES, "age_err", NOT_NEGATIVE)?);
        }
        let lengths = tokens.length("nlbins")?;
        tokens.skip(lengths + AGES * KEY_LENGTHS, "length composition and age-length key")?;
        tokens.note_if(true, "effort, larval drift, bottom temperature and lengths enter no likelihood");
        let last = tokens.number("test")?;
        tokens.require(last == CHECK_VALUE, "1234567 here; a value above is missing or extra, or a count is wrong")?;
        Ok(data)
    }

    pub fn years(&self) -> Years {
        self.first_year..=self.last_year
    }

    fn biology(&mut self, tokens: &mut Tokens) -> Read<()> {
        self.first_year = tokens.year("styr")?;
        let latest = self.first_year + MAX_YEARS as Year - 1;
        self.fishery.first_year = self.first_year;
        self.trawl.first_year = tokens.within("styr_bts", self.first_year..=latest)?;
        self.acoustic.first_year = tokens.within("styr_ats", self.first_year..=latest)?;
        self.last_year = tokens.within("endyr", self.trawl.first_year.max(self.acoustic.first_year) + 1..=latest)?;
        let differs = tokens.number("recage")? != 1.0;
        tokens.note_if(differs, "recage has no effect: recruits are of age 1");
        let ages = tokens.integer("nages")?;
        tokens.require(ages == AGES as i32, "15, the number that the control file has")?;
        self.maturity = tokens.values(AGES, "p_mature", NOT_NEGATIVE)?.values;
        let count = self.years().count();
        tokens.skip(2 * count, "indices of larval drift")?;
        self.fishery_weights = tokens.rows(count, AGES, "wt_fsh", NOT_NEGATIVE)?;
        self.population_weights = tokens.rows(count, AGES, "wt_ssb", NOT_NEGATIVE)?;
        self.catches = cells(tokens, count, "obs_catch")?;
        tokens.skip(count, "obs_effort")
    }

    fn series(&self, tokens: &mut Tokens, name: &str, allowed: Years) -> Read<Series> {
        let count = tokens.count(&format!("n_{name}"), 0..=self.years().count())?;
        Ok(Series {
            years: years(tokens, count, &format!("yrs_{name}"), allowed)?,
            values: cells(tokens, count, &format!("obs_{name}"))?,
            errors: cells(tokens, count, &format!("obs_{name}_std"))?,
            weights: Vec::new(),
        })
    }

    /// The years, sample sizes and ageing errors of each gear's compositions.
    fn sampling(&mut self, tokens: &mut Tokens) -> Read<()> {
        tokens.within("ngears", 3..=3)?;
        tokens.skip(3, "minind")?;
        let (most, last) = (self.years().count(), self.last_year);
        let mut gears = [("fsh", &mut self.fishery), ("bts", &mut self.trawl), ("ats", &mut self.acoustic)];
        let counts = gears.iter().map(|(name, _)| tokens.count(&format!("n_{name}"), 1..=most));
        let counts: Vec<usize> = counts.collect::<Read<_>>()?;
        for ((name, gear), &count) in gears.iter_mut().zip(&counts) {
            gear.series.years = years(tokens, count, &format!("yrs_{name}_data"), gear.first_year..=last)?;
        }
        for ((name, gear), &count) in gears.iter_mut().zip(&counts) {
            gear.sample_sizes = tokens.values(count, &format!("sam_{name}"), NOT_NEGATIVE)?.values;
            // The program reads the surveys' as whole numbers.
            if *name != "fsh" && gear.sample_sizes.iter().any(|size| size.fract() != 0.0) {
                gear.sample_sizes.iter_mut().for_each(|size| *size = size.trunc());
                tokens.note_if(true, "a survey's sample sizes lose their fractions, as in the pollock program");
            }
        }
        for ((name, gear), &count) in gears.iter_mut().zip(&counts) {
            gear.ageing_errors = cells(tokens, count, &format!("err_{name}"))?;
        }
        Ok(())
    }

    fn samples(&mut self, tokens: &mut Tokens) -> Read<()> {
        let Self { fishery, trawl, acoustic, .. } = self;
        fishery.ages = tokens.rows(fishery.series.years.len(), AGES, "oac_fsh_data", NOT_NEGATIVE)?;
        let count = trawl.series.years.len();
        trawl.series.values = cells(tokens, count, "ob_bts")?;
        tokens.skip(count, "ob_bts_std")?;
        trawl.series.weights = tokens.rows(count, AGES, "wt_bts", NOT_NEGATIVE)?;
        tokens.skip(count, "ot_bts_std")?;
        trawl.ages = tokens.rows(count, AGES, "oac_bts", NOT_NEGATIVE)?;
        let count = acoustic.series.years.len();
        self.acoustic_number_errors = cells(tokens, count, "ot_ats_std")?;
        acoustic.ages = tokens.rows(count, AGES, "oac_ats", NOT_NEGATIVE)?;
        acoustic.series.values = cells(tokens, count, "ob_ats")?;
        acoustic.series.errors = cells(tokens, count, "ob_ats_std")?;
        acoustic.series.weights = tokens.rows(count, AGES, "wt_ats", NOT_NEGATIVE)?;
        tokens.skip(trawl.series.years.len(), "bottom_temp")
    }

    /// A row for each year, with an SD for each gear.
    pub fn read_changes(&mut self, tokens: &mut Tokens) -> Read<()> {
        for year in self.years() {
            tokens.within("year", year..=year)?;
            let fishery = tokens.cell("fishery")?;
            let is_listed = tokens.number("bottom trawl survey")? > 0.0;
            tokens.note_if(is_listed, "the bottom trawl survey's column has no effect");
            let acoustic = tokens.cell("acoustic survey")?;
            let is_early = acoustic.value > 0.0 && year <= self.acoustic.first_year;
            refuse_if(tokens, is_early, "a change in acoustic selectivity by the survey's first year is");
            self.fishery.changes.extend((fishery.value > 0.0).then_some((year, fishery)));
            self.acoustic.changes.extend((acoustic.value > 0.0).then_some((year, acoustic)));
        }
        Ok(())
    }

    pub fn read_covariance(&mut self, tokens: &mut Tokens) -> Read<()> {
        let count = self.trawl.series.years.len();
        self.trawl_covariance = tokens.rows(count, count, "covariance", f64::MIN..=f64::MAX)?;
        if tokens.has_more() {
            tokens.word("covariance")?;
            return Err(
                tokens.problem(format!("the covariance has more than {count} by {count} values, one for each survey"))
            );
        }
        Ok(())
    }
}
