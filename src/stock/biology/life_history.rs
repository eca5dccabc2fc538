//! The stock's life history: its natural mortality, growth, weight, fecundity and movement.

use crate::stock::{
    AgeTable, Growth, GrowthPattern, Hermaphroditism, LengthSpread, Migration, MortalityByAge, Movement, Platoons,
    Related, Reproduction, Varying, WeightAtLength,
};

/// Its parameters are those of the first growth pattern.
#[derive(Clone, Debug, PartialEq)]
pub struct Biology {
    /// The females' natural mortality per year. `mortality_by_age` says at which ages.
    pub natural_mortality: Varying,
    /// Without it, males have the females' natural mortality.
    pub male_mortality: Option<Related>,
    pub mortality_by_age: MortalityByAge,
    /// Mean length at age, if anything depends on it.
    pub growth: Option<Growth>,
    /// A stock has this if, and only if, it has length bins.
    pub weight_at_length: Option<WeightAtLength>,
    /// With it, weight and fecundity at age come from growth, and their tables and the fleets' are empty.
    pub reproduction: Option<Reproduction>,
    /// With one sex, the share of the fish that spawning biomass counts, or all of them. With two, the females' share
    /// of the recruits, or a half.
    pub female_fraction: Option<Varying>,
    /// One for each growth pattern after the first.
    pub other_patterns: Vec<GrowthPattern>,
    /// A stock has these if, and only if, it has more than one platoon.
    pub platoons: Option<Platoons>,
    /// Weight at age at the start of each season. Only the first season is needed.
    pub weight: AgeTable,
    /// Maturity times weight or eggs. Only the spawning season is needed, and males do not count.
    pub fecundity: AgeTable,
    pub movement: Movement,
    pub migration: Migration,
    pub hermaphroditism: Option<Hermaphroditism>,
}

impl Biology {
    /// Whether weight and fecundity at age follow from length at age, and not from tables.
    pub fn weights_from_growth(&self) -> bool {
        self.reproduction.is_some()
    }

    pub fn length_spread(&self) -> Option<&LengthSpread> {
        self.growth.as_ref()?.spread.as_ref()
    }

    /// Whether the natural mortality parameter stands for all growth patterns, both sexes, all mature ages and every year.
    pub fn has_one_mortality(&self) -> bool {
        let differs = self.male_mortality.is_some() || self.in_every_pattern(&self.natural_mortality).count() > 1;
        let is_a_rate = !self.mortality_by_age.has_relative_parameter();
        is_a_rate && !(self.mortality_by_age.is_given_by_age() || self.natural_mortality.varies() || differs)
    }
}
