//! The contents of a `.dat` file.

use std::ops::{Range, RangeInclusive};

use super::fields::{Penalty, SelectivityGuesses};
use crate::formats::admb::{Cell, Row};
use crate::stock::{Origin, Year, Years};

/// The ages that a fleet, an index or the average F takes in. Both ends are included.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct AgeSpan {
    pub first: usize,
    pub last: usize,
}

impl AgeSpan {
    pub fn ages(self) -> RangeInclusive<usize> {
        self.first..=self.last
    }

    /// The places of these ages in a row of the file, which starts at age 1.
    pub fn places(self) -> Range<usize> {
        self.first - 1..self.last
    }
}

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
    /// A place in `weights`.
    pub spawning_weights: usize,
    /// A place in `weights`.
    pub january_weights: usize,
    pub blocks: Vec<SelectivityGuesses>,
    pub fleets: Vec<Fleet>,
    pub indices: Vec<Index>,
    pub reported_ages: AgeSpan,
    /// How the average F is weighted: 1 for not at all, 2 for numbers and 3 for biomass.
    pub reported_weighting: i32,
    pub constants: bool,
    pub phases: Phases,
    pub recruitment_sd: Vec<f64>,
    pub recruitment_lambda: f64,
    pub recruitment_lambda_origin: Origin,
    pub first_numbers: Row,
    pub first_numbers_penalty: Penalty,
    /// Whether the penalty on the first numbers is centred on an equilibrium, and not on the guesses.
    pub first_numbers_near_equilibrium: bool,
    pub steepness: Cell,
    pub steepness_penalty: Penalty,
    /// Unfished recruits, or unfished spawning biomass.
    pub scaler: Cell,
    pub scaler_is_recruits: bool,
    pub scaler_penalty: Penalty,
    pub max_f: Cell,
    pub ignore_guesses: Option<Origin>,
}

#[derive(Default)]
pub(super) struct Phases {
    pub first_f: Option<u32>,
    pub f_steps: Option<u32>,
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
    pub ages: AgeSpan,
    pub landings: Removals,
    pub discards: Removals,
    pub released: Vec<Row>,
    pub release_mortality: f64,
    pub first_f: Cell,
    pub first_f_penalty: Penalty,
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
    pub shape: SelectivityGuesses,
    pub ages: AgeSpan,
    pub has_ages: bool,
    pub used: bool,
    /// Where the index is switched on or off.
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

impl File {
    pub fn years(&self) -> Years {
        self.first_year..=self.last_year()
    }

    pub fn last_year(&self) -> Year {
        self.first_year + self.year_count as Year - 1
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
