//! The stock's life history: its natural mortality, growth, weight, fecundity and movement.

use crate::stock::{AgeTable, Growth, MortalityByAge, Movement, Related, Varying};

#[derive(Clone, Debug, PartialEq)]
pub struct Biology {
    /// The females' natural mortality per year. `mortality_by_age` says at which ages.
    pub natural_mortality: Varying,
    /// Without it, males have the females' natural mortality.
    pub male_mortality: Option<Related>,
    pub mortality_by_age: MortalityByAge,
    /// Mean length at age, if anything depends on it.
    pub growth: Option<Growth>,
    /// With one sex, the share of the fish that spawning biomass counts, or all of them. With two, the females' share
    /// of the recruits, or a half.
    pub female_fraction: Option<Varying>,
    /// Weight at age at the start of each season. Only the first season is needed.
    pub weight: AgeTable,
    /// Maturity times weight or eggs. Only the spawning season is needed, and males do not count.
    pub fecundity: AgeTable,
    pub movement: Movement,
}

impl Biology {
    /// Whether the natural mortality parameter stands for both sexes, all mature ages and every year.
    pub fn has_one_mortality(&self) -> bool {
        !(self.mortality_by_age.is_given_by_age() || self.natural_mortality.varies() || self.male_mortality.is_some())
    }
}
