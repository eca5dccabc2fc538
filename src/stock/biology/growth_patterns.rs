//! Growth patterns and platoons: groups of fish that differ in their life history.

use std::collections::BTreeMap;

use crate::stock::{Basis, Biology, Definition, MortalityByAge, ParameterId, Related, SettlerGroup, Sexed, Varying};

/// What sets a growth pattern apart from the first. It shares the first's forms, ages and seasonal effects, and every
/// value that it does not give here.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct GrowthPattern {
    /// Its own parameters. Each is found by the first pattern's parameter that it replaces, for the females.
    pub parameters: BTreeMap<ParameterId, Sexed>,
    /// Its own maturity, where that is a list by age or by length.
    pub maturity: Option<Vec<f64>>,
    /// Its own fecundity, where that is a list by age.
    pub fecundity: Option<Vec<f64>>,
}

impl GrowthPattern {
    pub const MAX: usize = 50;

    /// What it has in place of one of the first pattern's parameters.
    pub fn in_place_of(&self, first: &Varying) -> Option<&Sexed> {
        self.parameters.get(&first.base)
    }
}

/// Slow and fast growers, into which each growth pattern's recruits are divided for life.
#[derive(Clone, Debug, PartialEq)]
pub struct Platoons {
    /// Each platoon's relative share of the recruits, from the smallest fish to the largest.
    pub shares: Vec<f64>,
    /// The standard deviation of length at age within a platoon, over that between platoons.
    pub sd_ratio: ParameterId,
}

impl Platoons {
    /// The numbers of platoons that a stock may have, if it has any.
    pub const COUNTS: [usize; 2] = [3, 5];
}

/// A quantity of the life history that each growth pattern may have a value of.
pub struct PatternPart {
    /// Its key in a model file, for the first pattern.
    pub key: String,
    pub first: Sexed,
    /// Whether males may have their own value, and whether a value may be relative to another.
    pub is_by_sex: bool,
}

impl Definition {
    /// Whether any recruits of a growth pattern enter at a settlement time.
    pub fn has_recruits(&self, group: SettlerGroup) -> bool {
        let destinations = &self.recruitment.distribution.destinations;
        let mut groups = destinations.iter().map(|destination| (destination.growth_pattern, destination.settlement));
        destinations.is_empty() || groups.any(|listed| listed == (group.growth_pattern, group.settlement))
    }
}

impl Biology {
    /// The natural mortality parameter of the first growth pattern.
    pub fn mortality_by_sex(&self) -> Sexed {
        let basis = self.mortality_by_age.has_relative_parameter().then_some(Basis::Younger);
        let female = Related { parameter: self.natural_mortality.clone(), basis };
        Sexed { female, male: self.male_mortality.clone() }
    }

    /// Whether the female fraction of any growth pattern varies in time.
    pub fn female_fraction_varies(&self) -> bool {
        let Some(first) = &self.female_fraction else { return false };
        let mut others = self.other_patterns.iter().filter_map(|pattern| pattern.in_place_of(first));
        first.varies() || others.any(|own| own.female.parameter.varies())
    }

    /// Every quantity that may differ between growth patterns, in the standard order.
    pub fn pattern_parts(&self) -> Vec<PatternPart> {
        let mut by_sex = vec![("natural_mortality".to_owned(), self.mortality_by_sex())];
        let mut add = |key: String, part: &Sexed| by_sex.push((key, part.clone()));
        match &self.mortality_by_age {
            MortalityByAge::Breaks { later, .. } => {
                for ((_, part), number) in later.iter().zip(2..) {
                    add(format!("natural_mortality.breaks.{number}"), part);
                }
            }
            MortalityByAge::Maturity(linked) => {
                for (key, part) in linked.parts() {
                    add(format!("natural_mortality.{key}"), part);
                }
            }
            MortalityByAge::Constant | MortalityByAge::Table { .. } | MortalityByAge::Lorenzen(_) => {}
        }
        for (key, part) in self.growth.iter().flat_map(|growth| growth.parts()) {
            add(format!("growth.{key}"), part);
        }
        for (key, part) in self.weight_at_length.iter().flat_map(|weight| weight.parts()) {
            add(format!("weight_at_length.{key}"), part);
        }

        let mut of_females = Vec::new();
        if let Some(reproduction) = &self.reproduction {
            for (key, part) in reproduction.maturity.parts() {
                of_females.push((format!("maturity.{key}"), part));
            }
            for (key, part) in reproduction.fecundity.parts() {
                of_females.push((format!("fecundity.{key}"), part));
            }
        }
        of_females.extend(self.female_fraction.iter().map(|part| ("female_fraction".to_owned(), part)));

        let by_sex = by_sex.into_iter().map(|(key, first)| PatternPart { key, first, is_by_sex: true });
        let of_females =
            of_females.into_iter().map(|(key, part)| PatternPart { key, first: part.clone().into(), is_by_sex: false });
        by_sex.chain(of_females).collect()
    }

    /// One of the first pattern's parameters, and then those that other patterns have in its place, for either sex.
    pub fn in_every_pattern<'a>(&'a self, first: &'a Varying) -> impl Iterator<Item = &'a Varying> {
        let others = self.other_patterns.iter().filter_map(|pattern| pattern.in_place_of(first));
        [first].into_iter().chain(others.flat_map(Sexed::parameters))
    }

    /// Whether a quantity varies in time, in any growth pattern and sex.
    pub fn varies_in_any_pattern(&self, first: &Sexed) -> bool {
        first.parameters().flat_map(|parameter| self.in_every_pattern(parameter)).any(Varying::varies)
    }

    /// Whether growth differs between years or between cohorts.
    pub fn growth_varies(&self) -> bool {
        let Some(growth) = &self.growth else { return false };
        growth.cohort_multiplier.is_some() || growth.parts().iter().any(|(_, part)| self.varies_in_any_pattern(part))
    }
}
