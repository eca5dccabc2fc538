//! A fishery's catches, and the parameters of its fishing mortality.

use std::collections::BTreeMap;

use crate::stock::{Bycatch, Discards, FProcess, LikelihoodWeight, Origin, ParameterId, Varying, Year};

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
    /// Apical F as parameters, by season and year. Without a parameter, or before its phase, F is solved from the
    /// catch.
    pub apical_f: BTreeMap<(usize, Year), ParameterId>,
    pub f_process: Option<FProcess>,
    /// With discards, the records are the landings.
    pub discards: Option<Discards>,
    /// The recorded catch over the real one.
    pub multiplier: Option<Varying>,
    pub bycatch: Option<Bycatch>,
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

    /// Whether a season has a record above zero.
    pub fn has_landings(&self, year: Year, season: usize) -> bool {
        self.taken().any(|catch| (catch.year, catch.season) == (year, season))
    }

    /// Whether a season has landings or, in a bycatch fleet, an F.
    pub fn is_active(&self, year: Year, season: usize) -> bool {
        match self.bycatch {
            Some(_) => self.f_process.is_some() || self.apical_f.contains_key(&(season, year)),
            None => self.has_landings(year, season),
        }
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
