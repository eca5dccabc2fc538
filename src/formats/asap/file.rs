//! The contents of a `.dat` file, read from top to bottom.

use std::ops::RangeInclusive;

use super::fields::{Fields, Penalty, Shape};
use crate::formats::admb::{Cell, Row, Values};
use crate::formats::ss3::tokens::{Read, Tokens};
use crate::stock::{MAX_AGE, MAX_FLEETS, MAX_PROJECTED_YEARS, MAX_YEARS, Origin, Year, Years};

/// Closes the numbers of the file. Only names follow.
const TEST_VALUE: f64 = -23456.0;
/// Far above real use.
const MAX_BLOCKS: usize = 1000;
const MAX_MATRICES: usize = 1000;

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

/// Reads one value, or one table, for each fleet or index.
fn each<T>(items: &mut [T], read: impl FnMut(&mut T) -> Read<()>) -> Read<()> {
    items.iter_mut().try_for_each(read)
}

impl File {
    pub fn read(tokens: &mut Tokens) -> Read<Self> {
        let mut file = Self::default();
        let blocks = file.dimensions(tokens)?;
        file.biology(tokens)?;
        file.fisheries(tokens, blocks)?;
        file.surveys(tokens)?;
        file.data_weights(tokens)?;
        file.penalties(tokens)?;
        file.guesses(tokens)?;
        file.projection(tokens)?;
        Ok(file)
    }

    pub fn years(&self) -> Years {
        self.first_year..=self.last_year()
    }

    pub fn last_year(&self) -> Year {
        self.first_year + self.year_count as Year - 1
    }

    /// Returns the number of selectivity blocks.
    fn dimensions(&mut self, tokens: &mut Tokens) -> Read<usize> {
        self.year_count = tokens.count("number of years", 2..=MAX_YEARS)?;
        tokens.mark("");
        self.first_year = tokens.year("first year")?;
        self.ages = tokens.count("number of ages", 2..=MAX_AGE)?;
        self.fleets.resize_with(tokens.count("number of fleets", 1..=MAX_FLEETS)?, Fleet::default);
        let blocks = tokens.count("number of selectivity blocks", 1..=MAX_BLOCKS)?;
        self.indices.resize_with(tokens.count("number of indices", 0..=MAX_FLEETS)?, Index::default);
        Ok(blocks)
    }

    fn biology(&mut self, tokens: &mut Tokens) -> Read<()> {
        let (years, ages) = (self.year_count, self.ages);
        self.natural_mortality = tokens.rows(years, ages, "natural mortality", 0.0..=f64::MAX)?;
        self.maturity_is_fecundity = tokens.flag("fecundity option")?;
        self.spawning_time = tokens.cell_within("fraction of the year before spawning", 0.0..=1.0)?;
        self.maturity = tokens.rows(years, ages, "maturity", 0.0..=f64::MAX)?;
        let matrices = tokens.count("number of weight matrices", 1..=MAX_MATRICES)?;
        for _ in 0..matrices {
            self.weights.push(tokens.rows(years, ages, "weight at age", ANY)?);
        }
        for fleet in &mut self.fleets {
            fleet.landings.weights = tokens.place("weight matrix of a fleet's catch", matrices)?;
            fleet.discards.weights = tokens.place("weight matrix of a fleet's discards", matrices)?;
        }
        tokens.place("weight matrix of the total catch", matrices)?;
        tokens.place("weight matrix of the total discards", matrices)?;
        self.spawning_weights = tokens.place("weight matrix of spawning biomass", matrices)?;
        self.january_weights = tokens.place("weight matrix of 1 January", matrices)?;
        Ok(())
    }

    fn fisheries(&mut self, tokens: &mut Tokens, blocks: usize) -> Read<()> {
        let (years, ages, fleets) = (self.year_count, self.ages, &mut self.fleets);
        for fleet in fleets.iter_mut() {
            fleet.blocks = (0..years).map(|_| tokens.place("selectivity block", blocks)).collect::<Read<_>>()?;
        }
        let options: Vec<i32> = (0..blocks).map(|_| tokens.within("selectivity option", 1..=3)).collect::<Read<_>>()?;
        self.blocks = options.into_iter().map(|option| tokens.shape(option, ages)).collect::<Read<_>>()?;
        each(fleets, |fleet| tokens.count("fleet start age", 1..=ages).map(|age| fleet.ages.0 = age))?;
        each(fleets, |fleet| tokens.count("fleet end age", fleet.ages.0..=ages).map(|age| fleet.ages.1 = age))?;
        let youngest = tokens.count("first age of the average F", 1..=ages)?;
        self.reported_ages = (youngest, tokens.count("last age of the average F", youngest..=ages)?);
        self.reported_weighting = tokens.within("average F option", 1..=3)?;
        self.constants = tokens.flag("use likelihood constants")?;
        for fleet in fleets.iter_mut() {
            fleet.release_mortality = tokens.cell_within("release mortality", 0.0..=1.0)?.value;
        }
        each(fleets, |fleet| tokens.rows(years, ages + 1, "catch", ANY).map(|rows| fleet.landings.rows = rows))?;
        each(fleets, |fleet| tokens.rows(years, ages + 1, "discards", ANY).map(|rows| fleet.discards.rows = rows))?;
        each(fleets, |fleet| tokens.rows(years, ages, "release proportion", 0.0..=1.0).map(|all| fleet.released = all))
    }

    fn surveys(&mut self, tokens: &mut Tokens) -> Read<()> {
        let (years, ages, indices) = (self.year_count, self.ages, &mut self.indices);
        let (matrices, fleets) = (self.weights.len(), self.fleets.len() as i32);
        each(indices, |index| tokens.integer("index units").map(|units| index.in_weight = units == 1))?;
        each(indices, |index| tokens.integer("index age units").map(|units| index.ages_in_weight = units == 1))?;
        each(indices, |index| tokens.place("weight matrix of an index", matrices).map(|at| index.weights = at))?;
        for index in indices.iter_mut() {
            let month = tokens.number("index month")?;
            tokens.require(month == -1.0 || (0.0..=13.0).contains(&month), "a month, or -1 for the year's mean")?;
            (index.month, index.month_origin) = ((month != -1.0).then_some(month), tokens.here());
        }
        for index in indices.iter_mut() {
            index.fleet = usize::try_from(tokens.within("index link to a fleet", -1..=fleets)? - 1).ok();
        }
        let options = indices.iter().map(|_| tokens.within("index selectivity option", 1..=3));
        let options: Vec<i32> = options.collect::<Read<_>>()?;
        each(indices, |index| tokens.count("index start age", 1..=ages).map(|age| index.ages.0 = age))?;
        each(indices, |index| tokens.count("index end age", index.ages.0..=ages).map(|age| index.ages.1 = age))?;
        each(indices, |index| tokens.flag("estimate proportions").map(|flag| index.has_ages = flag))?;
        each(indices, |index| tokens.flag("use index").map(|flag| (index.used, index.origin) = (flag, tokens.here())))?;
        for (index, option) in indices.iter_mut().zip(options) {
            index.shape = tokens.shape(option, ages)?;
        }
        each(indices, |index| tokens.rows(years, ages + 4, "index data", ANY).map(|rows| index.rows = rows))
    }

    fn data_weights(&mut self, tokens: &mut Tokens) -> Read<()> {
        self.phases = Phases {
            first_rate: tokens.phase("phase of F in the first year")?,
            rate_steps: tokens.phase("phase of the F deviations")?,
            recruitment: tokens.phase("phase of the recruitment deviations")?,
            first_numbers: tokens.phase("phase of N in the first year")?,
            catchability: tokens.phase("phase of catchability in the first year")?,
            catchability_steps: tokens.phase("phase of the catchability deviations")?,
            scaler: tokens.phase("phase of the stock-recruit scaler")?,
            steepness: tokens.phase("phase of steepness")?,
        };
        let (years, fleets) = (self.year_count, &mut self.fleets);
        self.recruitment_sd = (0..years).map(|_| tokens.log_sd("recruitment CV")).collect::<Read<_>>()?;
        each(&mut self.indices, |index| tokens.lambda("lambda of an index").map(|lambda| index.lambda = lambda))?;
        each(fleets, |fleet| tokens.lambda("lambda of total catch").map(|lambda| fleet.landings.lambda = lambda))?;
        each(fleets, |fleet| tokens.lambda("lambda of total discards").map(|lambda| fleet.discards.lambda = lambda))?;
        let mut yearly =
            |read: &mut dyn FnMut(&mut Fleet) -> Read<()>| (0..years).try_for_each(|_| each(fleets, &mut *read));
        yearly(&mut |fleet| tokens.log_sd("catch CV").map(|sd| fleet.landings.log_se.push(sd)))?;
        yearly(&mut |fleet| tokens.log_sd("discard CV").map(|sd| fleet.discards.log_se.push(sd)))?;
        yearly(&mut |fleet| tokens.cell("catch sample size").map(|size| fleet.landings.sample_sizes.push(size)))?;
        yearly(&mut |fleet| tokens.cell("discard sample size").map(|size| fleet.discards.sample_sizes.push(size)))
    }

    fn penalties(&mut self, tokens: &mut Tokens) -> Read<()> {
        tokens.penalties("F in the first year", self.fleets.iter_mut().map(|fleet| &mut fleet.first_rate_penalty))?;
        tokens.penalties("the F deviations", self.fleets.iter_mut().map(|fleet| &mut fleet.step_penalty))?;
        tokens.penalties("N in the first year", [&mut self.first_numbers_penalty])?;
        self.recruitment_lambda = tokens.lambda("lambda of the recruitment deviations")?;
        let indices = &mut self.indices;
        tokens.penalties("catchability", indices.iter_mut().map(|index| &mut index.catchability_penalty))?;
        tokens.penalties("the catchability deviations", indices.iter_mut().map(|index| &mut index.step_penalty))?;
        tokens.penalties("steepness", [&mut self.steepness_penalty])?;
        tokens.penalties("the stock-recruit scaler", [&mut self.scaler_penalty])
    }

    fn guesses(&mut self, tokens: &mut Tokens) -> Read<()> {
        self.first_numbers_near_equilibrium = tokens.within("N deviations flag", 1..=2)? == 1;
        self.first_numbers = tokens.values(self.ages, "N in the first year", 0.0..=f64::MAX)?;
        each(&mut self.fleets, |fleet| tokens.cell("F in the first year").map(|rate| fleet.first_rate = rate))?;
        each(&mut self.indices, |index| tokens.cell("catchability").map(|guess| index.catchability = guess))?;
        self.scaler_is_recruits = tokens.flag("stock-recruit flag")?;
        self.scaler = tokens.cell("unexploited stock size")?;
        self.steepness = tokens.cell("steepness")?;
        self.max_rate = tokens.cell("maximum F")?;
        tokens.require(self.max_rate.value > 0.0, "a rate above 0")?;
        self.ignore_guesses = tokens.flag("ignore guesses")?.then(|| tokens.here());
        Ok(())
    }

    /// Nothing here is in the objective.
    fn projection(&self, tokens: &mut Tokens) -> Read<()> {
        if tokens.flag("do projections")? {
            let message = "the file's projections are not run: the stock is projected one year at SPR 40%, unless a \
                           model file sets [projection]";
            tokens.warn(&tokens.here(), message);
        }
        for _ in &self.fleets {
            if !tokens.flag("fleet directed flag")? {
                let message =
                    "a fleet is not directed, but reference points and the projection scale its F with the rest";
                tokens.warn(&tokens.here(), message);
            }
        }
        let last = self.last_year();
        let horizon = tokens.year("final year of the projection")?;
        tokens.require(horizon <= last + MAX_PROJECTED_YEARS as Year, "a year nearer the last one")?;
        tokens.skip(5 * (horizon - last).max(0) as usize, "projection data")?;
        let asks = tokens.number("do MCMC")? == 1.0;
        tokens.note_if(asks, "the MCMC and AgePro settings have no effect: `sample` has its own");
        tokens.skip(8, "MCMC, AgePro and R settings")?;
        let last = tokens.number("test value")?;
        tokens.require(last == TEST_VALUE, "-23456 here; a value above is missing or extra, or a count is wrong")
    }
}

const ANY: RangeInclusive<f64> = f64::MIN..=f64::MAX;
