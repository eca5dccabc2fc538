//! Predators, which are fleets whose mortality is part of natural mortality.

use crate::stock::{Definition, Fleet, Varying};

/// A predator's mortality M2 on a fully selected fish. The fleet's selectivity spreads it over ages and lengths.
#[derive(Clone, Debug, PartialEq)]
pub struct Predation {
    /// Per year.
    pub mortality: Varying,
    /// A multiplier for each season. It is empty if all seasons are alike.
    pub seasons: Vec<Varying>,
}

impl Predation {
    /// Each quantity, with the ending that its key adds to the predator's.
    pub fn parts(&self) -> Vec<(String, &Varying)> {
        let mut parts = vec![(String::new(), &self.mortality)];
        parts.extend(self.seasons.iter().zip(1..).map(|(part, season)| (format!(".seasons.{season}"), part)));
        parts
    }

    pub fn parts_mut(&mut self) -> impl Iterator<Item = &mut Varying> {
        std::iter::once(&mut self.mortality).chain(&mut self.seasons)
    }
}

impl Fleet {
    /// Whether it is a fishery, a bycatch fleet or a predator, and not a survey.
    pub fn kills_fish(&self) -> bool {
        self.catches.is_some() || self.predation.is_some()
    }
}

impl Definition {
    /// Each predator's place among the fleets, with its mortality.
    pub fn predators(&self) -> impl Iterator<Item = (usize, &Predation)> {
        self.fleets.iter().enumerate().filter_map(|(place, fleet)| Some((place, fleet.predation.as_ref()?)))
    }
}
