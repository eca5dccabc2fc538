//! The contents of a `.dat` file, read from top to bottom.

use super::fields::{Fields, Penalty, Shape, is_one, truncates_to_one};
use crate::formats::admb::{ANY, Cell, NOT_NEGATIVE, Read, Reader, Row};
use crate::stock::{MAX_AGE, MAX_FLEETS, MAX_YEARS, Origin, Year, Years};

/// Far above real use.
const MAX_BLOCKS: usize = 1000;
const MAX_MATRICES: usize = 1000;
/// The option of the average F that gives all ages the same weight.
const UNWEIGHTED: i32 = 1;

/// Every list of rows has one for each year, and every row starts at age 1.
#[derive(Default)]
pub(super) struct File {
    pub first_year: Year,
    pub year_count: usize,
    pub ages: usize,
    pub natural_mortality: Vec<Row>,
    pub maturity_is_fecundity: bool,
    /// The share of the year that passes before spawning.
    pub spawning_time: Cell,
    pub maturity: Vec<Row>,
    pub weights: Vec<Vec<Row>>,
    /// Places in `weights`.
    pub spawning_weights: usize,
    pub january_weights: usize,
    pub blocks: Vec<Shape>,
    pub fleets: Vec<Fleet>,
    pub indices: Vec<Index>,
    pub reported_ages: (usize, usize),
    /// 1 for none, 2 for numbers and 3 for biomass.
    pub reported_weighting: i32,
    pub constants: bool,
    pub phases: Phases,
    pub recruitment_sd: Vec<f64>,
    pub recruitment_lambda: f64,
    pub recruitment_lambda_origin: Origin,
    pub first_numbers: Row,
    pub first_numbers_penalty: Penalty,
    /// Whether that penalty is centred on an equilibrium, and not on the guesses.
    pub first_numbers_near_equilibrium: bool,
    pub steepness: Cell,
    pub steepness_penalty: Penalty,
    /// Unfished recruits, or unfished spawning biomass.
    pub scaler: Cell,
    pub scaler_is_recruits: bool,
    pub scaler_penalty: Penalty,
    pub max_rate: Cell,
    pub ignore_guesses: Option<Origin>,
}

#[derive(Default)]
pub(super) struct Phases {
    pub first_rate: Option<u32>,
    pub rate_steps: Option<u32>,
    pub recruitment: Option<u32>,
    pub first_numbers: Option<u32>,
    pub catchability: Option<u32>,
    pub catchability_steps: Option<u32>,
    pub scaler: Option<u32>,
    pub steepness: Option<u32>,
}

#[derive(Default)]
pub(super) struct Fleet {
    /// Each year's place in [`File::blocks`].
    pub blocks: Vec<usize>,
    pub ages: (usize, usize),
    pub landings: Removals,
    pub discards: Removals,
    pub released: Vec<Row>,
    pub release_mortality: f64,
    pub first_rate: Cell,
    pub first_rate_penalty: Penalty,
    pub step_penalty: Penalty,
}

/// A fleet's landings, or its discards.
#[derive(Default)]
pub(super) struct Removals {
    /// A place in [`File::weights`].
    pub weights: usize,
    /// Numbers at age, then the total in weight.
    pub rows: Vec<Row>,
    pub lambda: f64,
    pub log_se: Vec<f64>,
    pub sample_sizes: Vec<Cell>,
}

#[derive(Default)]
pub(super) struct Index {
    pub in_weight: bool,
    pub ages_in_weight: bool,
    /// A place in [`File::weights`].
    pub weights: usize,
    /// Absent for the mean over the year.
    pub month: Option<f64>,
    pub month_origin: Origin,
    /// The fleet whose selectivity it takes.
    pub fleet: Option<usize>,
    pub shape: Shape,
    pub ages: (usize, usize),
    pub has_ages: bool,
    pub used: bool,
    /// Where its use is switched on or off.
    pub origin: Origin,
    /// Year, value, CV, amounts at age, sample size.
    pub rows: Vec<Row>,
    pub lambda: f64,
    pub catchability: Cell,
    pub catchability_penalty: Penalty,
    pub step_penalty: Penalty,
}

impl Fleet {
    pub fn releases(&self) -> bool {
        self.released.iter().any(|row| row.values.iter().any(|&share| share > 0.0))
    }
}

impl Index {
    /// The rows with a value above 0, each with its place among the years.
    pub fn observed_rows(&self) -> impl Iterator<Item = (usize, &Row)> {
        self.rows.iter().enumerate().filter(|(_, row)| row.values[1] > 0.0)
    }
}

/// Reads one value, or one table, for each fleet or index.
fn each<T>(items: &mut [T], read: impl FnMut(&mut T) -> Read<()>) -> Read<()> {
    items.iter_mut().try_for_each(read)
}

impl File {
    pub fn read(reader: &mut Reader) -> Read<Self> {
        let mut file = Self::default();
        let blocks = file.dimensions(reader)?;
        file.biology(reader)?;
        file.fisheries(reader, blocks)?;
        file.surveys(reader)?;
        file.data_weights(reader)?;
        file.penalties(reader)?;
        file.guesses(reader)?;
        file.ending(reader)?;
        Ok(file)
    }

    pub fn years(&self) -> Years {
        self.first_year..=self.last_year()
    }

    pub fn last_year(&self) -> Year {
        self.first_year + self.year_count as Year - 1
    }

    /// Returns the number of selectivity blocks.
    fn dimensions(&mut self, reader: &mut Reader) -> Read<usize> {
        self.year_count = reader.count("number of years", 2..=MAX_YEARS)?;
        reader.mark("");
        self.first_year = reader.year("first year")?;
        self.ages = reader.count("number of ages", 2..=MAX_AGE)?;
        self.fleets.resize_with(reader.count("number of fleets", 1..=MAX_FLEETS)?, Fleet::default);
        let blocks = reader.count("number of selectivity blocks", 1..=MAX_BLOCKS)?;
        self.indices.resize_with(reader.count("number of indices", 0..=MAX_FLEETS)?, Index::default);
        Ok(blocks)
    }

    fn biology(&mut self, reader: &mut Reader) -> Read<()> {
        let (years, ages) = (self.year_count, self.ages);
        self.natural_mortality = reader.rows(years, ages, "natural mortality", NOT_NEGATIVE)?;
        self.maturity_is_fecundity = reader.switch("fecundity option", is_one)?;
        self.spawning_time = reader.cell_within("fraction of the year before spawning", 0.0..=1.0)?;
        self.maturity = reader.rows(years, ages, "maturity", NOT_NEGATIVE)?;
        let matrices = reader.count("number of weight matrices", 1..=MAX_MATRICES)?;
        for _ in 0..matrices {
            self.weights.push(reader.rows(years, ages, "weight at age", ANY)?);
        }
        for fleet in &mut self.fleets {
            fleet.landings.weights = reader.place("weight matrix of a fleet's catch", matrices)?;
            fleet.discards.weights = reader.place("weight matrix of a fleet's discards", matrices)?;
        }
        reader.place("weight matrix of the total catch", matrices)?;
        reader.place("weight matrix of the total discards", matrices)?;
        self.spawning_weights = reader.place("weight matrix of spawning biomass", matrices)?;
        self.january_weights = reader.place("weight matrix of 1 January", matrices)?;
        Ok(())
    }

    fn fisheries(&mut self, reader: &mut Reader, blocks: usize) -> Read<()> {
        let (years, ages, fleets) = (self.year_count, self.ages, &mut self.fleets);
        for fleet in fleets.iter_mut() {
            fleet.blocks = (0..years).map(|_| reader.place("selectivity block", blocks)).collect::<Read<_>>()?;
        }
        for (place, option) in reader.cells(blocks, "selectivity option")?.iter().enumerate() {
            let is_needed = fleets.iter().any(|fleet| fleet.blocks.contains(&place));
            let form = reader.form(option, is_needed)?;
            self.blocks.push(reader.shape(form, ages)?);
        }
        each(fleets, |fleet| reader.count("fleet start age", 1..=ages).map(|age| fleet.ages.0 = age))?;
        each(fleets, |fleet| reader.count("fleet end age", fleet.ages.0..=ages).map(|age| fleet.ages.1 = age))?;
        self.average_rate(reader)?;
        self.constants = reader.switch("use likelihood constants", truncates_to_one)?;
        self.removals(reader)
    }

    /// These settings shape only the report, so ASAP fits the model even if they leave it no F to report.
    fn average_rate(&mut self, reader: &mut Reader) -> Read<()> {
        let first = reader.count("first age of the average F", 1..=self.ages)?;
        let last = reader.count("last age of the average F", 1..=self.ages)?;
        if last < first {
            let message = format!("the ages of the average F run backwards, and are read as {last} to {first}");
            reader.warn(&reader.here(), format_args!("{message}; ASAP would report an F of 0"));
        }
        self.reported_ages = (first.min(last), first.max(last));
        self.reported_weighting = reader.integer("average F option")?;
        if !(1..=3).contains(&self.reported_weighting) {
            let message = "is not 1, 2 or 3, and is read as 1, the unweighted mean; ASAP would report an F of 0";
            reader.warn(&reader.here(), format_args!("the option {} {message}", self.reported_weighting));
            self.reported_weighting = UNWEIGHTED;
        }
        Ok(())
    }

    fn removals(&mut self, reader: &mut Reader) -> Read<()> {
        let (years, ages, fleets) = (self.year_count, self.ages, &mut self.fleets);
        let mortalities = reader.cells(fleets.len(), "release mortality")?;
        each(fleets, |fleet| reader.rows(years, ages + 1, "catch", ANY).map(|rows| fleet.landings.rows = rows))?;
        each(fleets, |fleet| reader.rows(years, ages + 1, "discards", ANY).map(|rows| fleet.discards.rows = rows))?;
        for (fleet, mortality) in fleets.iter_mut().zip(mortalities) {
            fleet.released = reader.rows(years, ages, "release proportion", 0.0..=1.0)?;
            if mortality.value < 0.0 && !fleet.releases() {
                reader.note(&mortality.origin, "a negative release mortality has no effect, since no fish is released");
                continue;
            }
            mortality.require_within(&(0.0..=1.0))?;
            fleet.release_mortality = mortality.value;
        }
        Ok(())
    }

    fn data_weights(&mut self, reader: &mut Reader) -> Read<()> {
        self.phases = Phases {
            first_rate: reader.phase("phase of F in the first year")?,
            rate_steps: reader.phase("phase of the F deviations")?,
            recruitment: reader.phase("phase of the recruitment deviations")?,
            first_numbers: reader.phase("phase of N in the first year")?,
            catchability: reader.phase("phase of catchability in the first year")?,
            catchability_steps: reader.phase("phase of the catchability deviations")?,
            scaler: reader.phase("phase of the stock-recruit scaler")?,
            steepness: reader.phase("phase of steepness")?,
        };
        let (years, fleets) = (self.year_count, &mut self.fleets);
        self.recruitment_sd = (0..years).map(|_| reader.log_sd("recruitment CV")).collect::<Read<_>>()?;
        for index in &mut self.indices {
            index.lambda = reader.lambda("lambda of an index", index.used)?;
        }
        for fleet in fleets.iter_mut() {
            fleet.landings.lambda = reader.lambda("lambda of total catch", true)?;
        }
        for fleet in fleets.iter_mut() {
            fleet.discards.lambda = reader.lambda("lambda of total discards", true)?;
        }
        let mut yearly =
            |read: &mut dyn FnMut(&mut Fleet) -> Read<()>| (0..years).try_for_each(|_| each(fleets, &mut *read));
        yearly(&mut |fleet| reader.log_sd("catch CV").map(|sd| fleet.landings.log_se.push(sd)))?;
        yearly(&mut |fleet| reader.log_sd("discard CV").map(|sd| fleet.discards.log_se.push(sd)))?;
        yearly(&mut |fleet| reader.cell("catch sample size").map(|size| fleet.landings.sample_sizes.push(size)))?;
        yearly(&mut |fleet| reader.cell("discard sample size").map(|size| fleet.discards.sample_sizes.push(size)))
    }

    /// A penalty counts only if its parameter is estimated.
    fn penalties(&mut self, reader: &mut Reader) -> Read<()> {
        let phases = &self.phases;
        let by_fleet = |phase: Option<u32>| vec![phase.is_some(); self.fleets.len()];
        let by_index =
            |phase: Option<u32>| Vec::from_iter(self.indices.iter().map(|index| index.used && phase.is_some()));
        let first_rates = reader.penalties("F in the first year", &by_fleet(phases.first_rate))?;
        let rate_steps = reader.penalties("the F deviations", &by_fleet(phases.rate_steps))?;
        self.first_numbers_penalty = reader.penalty("N in the first year", phases.first_numbers.is_some())?;
        self.recruitment_lambda =
            reader.lambda("lambda of the recruitment deviations", phases.recruitment.is_some())?;
        self.recruitment_lambda_origin = reader.here();
        let catchabilities = reader.penalties("catchability", &by_index(phases.catchability))?;
        let catchability_steps =
            reader.penalties("the catchability deviations", &by_index(phases.catchability_steps))?;
        self.steepness_penalty = reader.penalty("steepness", phases.steepness.is_some())?;
        self.scaler_penalty = reader.penalty("the stock-recruit scaler", phases.scaler.is_some())?;
        for (place, fleet) in self.fleets.iter_mut().enumerate() {
            fleet.first_rate_penalty = first_rates[place];
            fleet.step_penalty = rate_steps[place];
        }
        for (place, index) in self.indices.iter_mut().enumerate() {
            index.catchability_penalty = catchabilities[place];
            index.step_penalty = catchability_steps[place];
        }
        Ok(())
    }

    fn guesses(&mut self, reader: &mut Reader) -> Read<()> {
        self.first_numbers(reader)?;
        each(&mut self.fleets, |fleet| reader.cell("F in the first year").map(|rate| fleet.first_rate = rate))?;
        each(&mut self.indices, |index| reader.cell("catchability").map(|guess| index.catchability = guess))?;
        self.scaler_is_recruits = reader.switch("stock-recruit flag", is_one)?;
        self.scaler = reader.cell("unexploited stock size")?;
        self.steepness = reader.cell("steepness")?;
        self.max_rate = reader.cell_within("maximum F", NOT_NEGATIVE)?;
        if self.max_rate.value == 0.0 {
            let message = "the maximum F is 0, so all fishing is penalised, as in ASAP; give a high value for no limit";
            reader.warn(&self.max_rate.origin, message);
        }
        self.ignore_guesses = reader.switch("ignore guesses", |value| value != 0.0)?.then(|| reader.here());
        Ok(())
    }

    /// The flag and the guess at age 1 serve only the penalty.
    fn first_numbers(&mut self, reader: &mut Reader) -> Read<()> {
        let is_penalised = self.phases.first_numbers.is_some() && self.first_numbers_penalty.lambda > 0.0;
        let flag = reader.integer("N deviations flag")?;
        if !(1..=2).contains(&flag) {
            reader.require(!is_penalised, "1 for an equilibrium, or 2 for the guesses")?;
            reader.note_if(true, "the flag is neither 1 nor 2, and has no effect: the first year's N has no penalty");
        }
        self.first_numbers_near_equilibrium = flag == 1;
        let youngest =
            reader.cell_within("N in the first year", if is_penalised && flag == 2 { NOT_NEGATIVE } else { ANY })?;
        self.first_numbers = reader.values(self.ages - 1, "N in the first year", NOT_NEGATIVE)?;
        self.first_numbers.values.insert(0, youngest.value);
        Ok(())
    }

    /// How many values each list of this model's `.par` file has.
    pub fn par_lengths(&self) -> [(&'static str, usize); 8] {
        let used = || self.indices.iter().filter(|index| index.used);
        let steps = |index: &Index| index.observed_rows().count().saturating_sub(1);
        [
            ("sel_params", self.blocks.iter().map(|block| block.guesses.len()).sum()),
            ("log_Fmult_year1", self.fleets.len()),
            ("log_Fmult_devs", self.fleets.len() * (self.year_count - 1)),
            ("log_recruit_devs", self.year_count),
            ("log_N_year1_devs", self.ages - 1),
            ("log_q_year1", used().count()),
            ("log_q_devs", used().map(steps).sum()),
            ("index_sel_params", used().map(|index| index.shape.guesses.len()).sum()),
        ]
    }
}
