//! Fisheries and surveys.

use crate::stock::{
    AgeTable, Catches, Definition, LengthSelectivity, ObservationFilter, Observations, Predation, Retention,
    Selectivity, Timing,
};

/// A fishery, which has catches; a predator, which has predation; or a survey, which has neither.
#[derive(Clone, Debug, PartialEq)]
pub struct Fleet {
    pub name: String,
    /// The area whose fish it takes and observes, counted from 0.
    pub area: usize,
    pub timing: Timing,
    pub observation_filter: ObservationFilter,
    /// Weight at age of the fish that it takes. A fishery needs every season; a survey, those of its biomass index.
    pub weight: AgeTable,
    /// By age. It multiplies any selectivity at length.
    pub selectivity: Selectivity,
    pub length_selectivity: Option<LengthSelectivity>,
    /// Without it, the fleet keeps all that it selects, apart from any [`Catches::discards`].
    pub retention: Option<Retention>,
    pub catches: Option<Catches>,
    pub predation: Option<Predation>,
    pub observed: Observations,
}

/// A fleet that takes catch.
#[derive(Clone, Copy, Debug)]
pub struct Fishery<'a> {
    /// The fishery's place among the fisheries.
    pub index: usize,
    /// The fishery's place among all fleets.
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

impl Definition {
    /// The fleets that take catch.
    pub fn fisheries(&self) -> impl Iterator<Item = Fishery<'_>> {
        let fleets = self.fleets.iter().enumerate();
        let fishing = fleets.filter_map(|(fleet_index, fleet)| Some((fleet_index, fleet, fleet.catches.as_ref()?)));
        fishing.enumerate().map(|(index, (fleet_index, fleet, catches))| Fishery { index, fleet_index, fleet, catches })
    }

    /// The fishery that a fleet is, or `None` for a survey.
    pub fn fishery_of(&self, fleet_index: usize) -> Option<Fishery<'_>> {
        self.fisheries().find(|fishery| fishery.fleet_index == fleet_index)
    }
}
