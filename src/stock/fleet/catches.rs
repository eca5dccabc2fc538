//! Fisheries and surveys, and their catches.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::stock::{
    AgeTable, Discards, FProcess, LikelihoodWeight, Observations, Origin, ParameterId, Selectivity, Varying, Year,
};

/// A fishery, or a survey, which has no catches.
#[derive(Clone, Debug, PartialEq)]
pub struct Fleet {
    pub name: String,
    pub timing: Timing,
    pub observation_filter: ObservationFilter,
    /// Weight at age of the fish that it takes. A fishery needs every season; a survey, those of its biomass index.
    pub weight: AgeTable,
    pub selectivity: Selectivity,
    pub catches: Option<Catches>,
    pub observed: Observations,
}

/// A fleet that takes catch.
#[derive(Clone, Copy, Debug)]
pub struct Fishery<'a> {
    /// Its place among the fisheries.
    pub index: usize,
    /// Its place among all fleets.
    pub fleet_index: usize,
    pub fleet: &'a Fleet,
    pub catches: &'a Catches,
}

impl Fishery<'_> {
    /// Whether its F is a random walk, or varies about a mean.
    pub fn has_f_process(&self) -> bool {
        self.catches.f_process.is_some()
    }
}

/// What a fleet's observations count, of the fish that it selects.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ObservationFilter {
    /// All of them if absent. Fishing still kills the others.
    pub ages: Option<RangeInclusive<usize>>,
    /// Added to each observation's month, at the mortality of that month's season. The sum may lie outside the year.
    pub month_shift: f64,
    /// Whether compositions are shares of weight, and not of numbers.
    pub compositions_in_weight: bool,
}

impl ObservationFilter {
    pub fn sees(&self, age: usize) -> bool {
        self.ages.as_ref().is_none_or(|ages| ages.contains(&age))
    }
}

/// Which fish a fleet's observations see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// Those alive in the observation's month.
    Month,
    /// Numbers summed over the season in which that month falls, as the catch is.
    Season,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CatchUnits {
    Biomass,
    Numbers,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Catches {
    pub units: CatchUnits,
    /// A year and season without a record has no catch.
    pub records: Vec<Catch>,
    /// Fishing in the initial equilibrium.
    pub initial: Vec<InitialFishing>,
    /// Fishing mortality as parameters, by season and year. Without one, or before its phase, it is solved from the catch.
    pub apical_f: BTreeMap<(usize, Year), ParameterId>,
    pub f_process: Option<FProcess>,
    /// With them, the records are the landings.
    pub discards: Option<Discards>,
    /// The recorded catch over the real one.
    pub multiplier: Option<Varying>,
    /// Multiplies the catch likelihood.
    pub weight: LikelihoodWeight,
    /// Multiplies the likelihood of the equilibrium catch.
    pub equilibrium_weight: LikelihoodWeight,
}

impl Catches {
    /// The records above zero.
    pub fn taken(&self) -> impl Iterator<Item = &Catch> {
        self.records.iter().filter(|catch| catch.amount > 0.0)
    }

    /// Whether the whole model solves for the F that takes one of its records.
    pub fn solves_f_from(&self, catch: &Catch) -> bool {
        self.f_process.is_none() && !self.apical_f.contains_key(&(catch.season, catch.year))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Catch {
    pub year: Year,
    /// Counted from 0.
    pub season: usize,
    pub amount: f64,
    pub log_se: f64,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq)]
pub struct InitialFishing {
    /// Counted from 0.
    pub season: usize,
    /// Fishing mortality per year on a fully selected age.
    pub apical_f: ParameterId,
    /// The observed equilibrium catch, and the standard error of its logarithm.
    pub catch: Option<(f64, f64)>,
}
