//! How each spawning's recruits are shared among growth patterns, areas and settlement times.

use std::collections::BTreeMap;

use crate::stock::{Dimension, Dimensions, Varying};

/// A destination's share of the recruits is in proportion to
///
/// `weight exp(own effect + its growth pattern's effect + its area's effect + its settlement time's effect)`
///
/// An effect that is absent is 0 (Methot and Wetzel 2013, appendix A).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RecruitDistribution {
    /// If it is empty, recruits go to every combination of growth pattern, area and settlement time.
    pub destinations: Vec<Destination>,
    /// By the place of the growth pattern, counted from 0.
    pub pattern_effects: BTreeMap<usize, Varying>,
    /// By the place of the area.
    pub area_effects: BTreeMap<usize, Varying>,
    /// By the place of the settlement time.
    pub settlement_effects: BTreeMap<usize, Varying>,
}

/// A growth pattern, an area and a settlement time that get recruits. Each is counted from 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Destination {
    pub growth_pattern: usize,
    pub area: usize,
    pub settlement: usize,
    pub weight: f64,
    pub effect: Option<Varying>,
}

impl Destination {
    /// With a weight of 1, and no effect of its own.
    pub fn new(growth_pattern: usize, area: usize, settlement: usize) -> Self {
        Self { growth_pattern, area, settlement, weight: 1.0, effect: None }
    }

    /// Its index along each of [`RecruitDistribution::DIMENSIONS`].
    pub fn indices(&self) -> [(Dimension, usize); 3] {
        [
            (Dimension::Area, self.area),
            (Dimension::GrowthPattern, self.growth_pattern),
            (Dimension::Settlement, self.settlement),
        ]
    }
}

impl RecruitDistribution {
    pub const DIMENSIONS: [Dimension; 3] = [Dimension::Area, Dimension::GrowthPattern, Dimension::Settlement];

    /// The destinations that are listed, or else every combination.
    pub fn all_destinations(&self, dimensions: &Dimensions) -> Vec<Destination> {
        if !self.destinations.is_empty() {
            return self.destinations.clone();
        }
        let shape = dimensions.shape(&Self::DIMENSIONS);
        let at = |place: usize| {
            let [area, growth_pattern, settlement] = Self::DIMENSIONS.map(|dimension| shape.index(place, dimension));
            Destination::new(growth_pattern, area, settlement)
        };
        (0..shape.count()).map(at).collect()
    }

    /// The effects that add up to a destination's.
    pub fn effects_on<'a>(&'a self, destination: &'a Destination) -> impl Iterator<Item = &'a Varying> {
        let effects = [
            destination.effect.as_ref(),
            self.pattern_effects.get(&destination.growth_pattern),
            self.area_effects.get(&destination.area),
            self.settlement_effects.get(&destination.settlement),
        ];
        effects.into_iter().flatten()
    }

    /// Each set of main effects, after its key in a model file.
    pub fn main_effects(&self) -> [(&'static str, &BTreeMap<usize, Varying>); 3] {
        [
            ("growth_patterns", &self.pattern_effects),
            ("areas", &self.area_effects),
            ("settlements", &self.settlement_effects),
        ]
    }

    /// Each effect, after its key in a model file.
    pub fn parts(&self) -> Vec<(String, &Varying)> {
        let mut parts = Vec::new();
        for (key, effects) in self.main_effects() {
            parts.extend(effects.iter().map(|(place, effect)| (format!("{key}.{}", place + 1), effect)));
        }
        for (destination, number) in self.destinations.iter().zip(1..) {
            parts.extend(destination.effect.iter().map(|effect| (format!("destinations.{number}.effect"), effect)));
        }
        parts
    }

    pub fn effects_mut(&mut self) -> impl Iterator<Item = &mut Varying> {
        let main_effects = [&mut self.pattern_effects, &mut self.area_effects, &mut self.settlement_effects];
        let own_effects = self.destinations.iter_mut().filter_map(|destination| destination.effect.as_mut());
        main_effects.into_iter().flat_map(BTreeMap::values_mut).chain(own_effects)
    }

    pub fn varies(&self) -> bool {
        self.parts().iter().any(|(_, effect)| effect.varies())
    }
}
