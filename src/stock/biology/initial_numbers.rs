//! A first year whose numbers at age are parameters, and not those of an equilibrium.

use crate::stock::ParameterId;

/// The first year's recruits follow the curve from the spawning biomass of these older fish in that same year.
#[derive(Clone, Debug, PartialEq)]
pub struct InitialNumbers {
    /// From [`Self::FIRST_AGE`] to the plus age.
    pub numbers: Vec<ParameterId>,
    pub penalty: Option<InitialPenalty>,
}

impl InitialNumbers {
    /// The age after that of the recruits.
    pub const FIRST_AGE: usize = 2;
}

/// A lognormal penalty on the first year's numbers, recruits included.
#[derive(Clone, Debug, PartialEq)]
pub struct InitialPenalty {
    /// The medians from age 1. If absent, the equilibrium of the first year's expected recruits under that year's
    /// mortality.
    pub medians: Option<Vec<f64>>,
    /// In place of `medians`: one median for every age after the recruits'.
    pub common_median: Option<ParameterId>,
    pub log_sd: f64,
    pub weight: f64,
}
