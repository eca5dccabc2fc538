//! Fish that a fishery catches and lets go.

use crate::stock::{AgeTable, Definition, Fleet, LikelihoodWeight, Origin, Year};

#[derive(Clone, Debug, PartialEq)]
pub struct Discards {
    /// The share of the fish caught at each age that is released.
    pub released: AgeTable,
    /// The share of those that dies.
    pub mortality: f64,
    pub weight_at_age: AgeTable,
    pub records: Vec<Discarded>,
    /// Multiplies the likelihood of the totals.
    pub weight: LikelihoodWeight,
}

/// A year's dead discards.
#[derive(Clone, Debug, PartialEq)]
pub struct Discarded {
    pub year: Year,
    /// In weight.
    pub amount: f64,
    pub log_se: f64,
    /// 0 if the ages are not fitted.
    pub sample_size: f64,
    /// Counts or proportions, from age 0 to the plus age.
    pub ages: Vec<f64>,
    pub origin: Origin,
}

impl Definition {
    /// The fisheries that release fish.
    pub fn discarding(&self) -> impl Iterator<Item = (&Fleet, &Discards)> {
        self.fisheries().filter_map(|(_, fleet, catches)| Some((fleet, catches.discards.as_ref()?)))
    }
}
