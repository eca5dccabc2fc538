//! Observed totals of the fish that a fishery discards, which inform its retention, or that a predator eats.

use crate::stock::{Calendar, CatchUnits, Fleet, IndexErrors, LikelihoodWeight, Origin, SuperPeriod, Year};

/// What a total of discards is stated in. Each counts the discarded fish, dead or alive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DiscardUnits {
    /// The units of the fleet's catch, or a predator's consumption in weight.
    Catch,
    /// The discards over the discards and landings together, in the units of the fleet's catch.
    Fraction,
    Numbers,
}

impl DiscardUnits {
    /// The units in which the fish are added up, for a fleet whose catch is in `catch_units`.
    pub fn summed_in(self, catch_units: CatchUnits) -> CatchUnits {
        if self == Self::Numbers { CatchUnits::Numbers } else { catch_units }
    }
}

/// One fishery's totals of discards, with the settings of their likelihood.
#[derive(Clone, Debug, PartialEq)]
pub struct TotalDiscards {
    pub units: DiscardUnits,
    /// One of [`IndexErrors::FOR_MEASUREMENTS`].
    pub errors: IndexErrors,
    /// A fixed amount that is added to each standard error, as a reweighting.
    pub added_sd: f64,
    pub observations: Vec<DiscardObservation>,
    /// Multiplies the likelihood.
    pub weight: LikelihoodWeight,
}

impl TotalDiscards {
    /// With no observations yet.
    pub fn new(units: DiscardUnits, errors: IndexErrors) -> Self {
        Self { units, errors, added_sd: 0.0, observations: Vec::new(), weight: LikelihoodWeight::of(1.0) }
    }

    /// With the added SD.
    pub fn standard_error(&self, observation: &DiscardObservation) -> f64 {
        observation.standard_error + self.added_sd
    }

    /// What takes the place of a row's prediction under
    /// [`unpredicted_discards`](crate::stock::Compatibility::unpredicted_discards), if anything does.
    pub fn stand_in(&self, calendar: &Calendar, fleet: &Fleet, place: usize) -> Option<f64> {
        let row = &self.observations[place];
        if self.observations[..place].iter().any(|earlier| (earlier.year, earlier.month) == (row.year, row.month)) {
            return Some(0.0);
        }
        let season = calendar.moment(row.month).season;
        let is_fishing = fleet.catches.as_ref().is_some_and(|catches| catches.is_active(row.year, season));
        (!is_fishing && fleet.predation.is_none()).then_some(-1.0)
    }
}

/// The discards of one season.
#[derive(Clone, Debug, PartialEq)]
pub struct DiscardObservation {
    pub year: Year,
    /// Any month of the season.
    pub month: f64,
    pub value: f64,
    /// On the scale on which the errors add.
    pub standard_error: f64,
    pub super_period: Option<SuperPeriod>,
    /// An unused observation is predicted, but is not in the likelihood.
    pub used: bool,
    pub origin: Origin,
}
