//! What every catch equation takes and gives for one season.

use autodiff::Array;

use super::fleet_at_age::{CatchMeasure, FleetAtAge};
use super::hybrid_f::Target;
use crate::model::Tensor;
use crate::stock::Fishing;

/// How one fishery's apical F is found in one season. Apical F is the fishing mortality per year at an age whose
/// selectivity is 1. Under Pope's approximation it is the share of such fish that is taken.
#[derive(Clone, Copy)]
pub enum FishingMortality<'g> {
    /// The fishery does not fish.
    None,
    Given(Array<'g>),
    /// A parameter of the history, beside which other fleets' F may be solved for.
    Estimated(Array<'g>),
    FromCatch(CatchTarget<'g>),
}

/// A catch from which F is solved.
#[derive(Clone, Copy)]
pub struct CatchTarget<'g> {
    pub amount: Array<'g>,
    pub measure: CatchMeasure,
    /// If every catch of the season has one, the secant method starts from these F, in place of the hybrid method.
    pub starting_f: Option<Array<'g>>,
}

impl<'g> FishingMortality<'g> {
    /// The F at which the fishery takes `amount`.
    pub fn from_catch(amount: Array<'g>, measure: CatchMeasure, starting_f: Option<Array<'g>>) -> Self {
        Self::FromCatch(CatchTarget { amount, measure, starting_f })
    }

    /// The catches from which F is solved, each with its fishery.
    pub fn catch_targets(fishing: &[Self]) -> Vec<(usize, CatchTarget<'g>)> {
        let mut catches = Vec::new();
        for (fishery, mortality) in fishing.iter().enumerate() {
            if let Self::FromCatch(catch) = mortality {
                catches.push((fishery, *catch));
            }
        }
        catches
    }

    /// The apical F, unless it is yet to be solved for.
    pub fn known(self) -> Option<Array<'g>> {
        match self {
            Self::Given(apical_f) | Self::Estimated(apical_f) => Some(apical_f),
            Self::None | Self::FromCatch(_) => None,
        }
    }
}

/// The fish that are within reach at the start of a season, and the fleets that they meet.
pub struct AvailableStock<'a, 'g> {
    pub numbers: Tensor<'g>,
    /// The rate per year at which they are lost to natural mortality and emigration.
    pub other_mortality: Tensor<'g>,
    pub fleets: &'a [FleetAtAge<'g>],
    pub season: usize,
    /// The length of the season, in years.
    pub duration: f64,
    pub settings: &'a Fishing,
}

/// The available stock through a season of fishing.
#[derive(Clone)]
pub struct Fished<'g> {
    /// For each fishery, if it fishes.
    pub apical_f: Vec<Option<Array<'g>>>,
    /// For each fishery, the catch that came with solving for its F.
    pub solved_catches: Vec<Option<(Array<'g>, CatchMeasure)>>,
    /// Total mortality Z per year, at age.
    pub mortality: Tensor<'g>,
    /// Numbers integrated over the season. Under Pope's approximation, the numbers at its middle.
    pub fish_years: Tensor<'g>,
    pub survivors: Tensor<'g>,
    /// Under Pope's approximation, the penalty on catches that pass the ceiling.
    pub crash_penalty: Option<Array<'g>>,
}

impl<'g> AvailableStock<'_, 'g> {
    /// `F(a) = sum over fleets of F S(a) (1 - r(a) + r(a) m)`, for the fisheries that have an apical F.
    pub fn fishing_mortality(&self, apical_f: &[Option<Array<'g>>]) -> Tensor<'g> {
        let fleets = apical_f.iter().zip(self.fleets);
        let parts = fleets.filter_map(|(&apical_f, fleet)| Some(apical_f? * fleet.dead_selectivity(self.season)));
        Tensor::total(parts).unwrap_or_else(|| Tensor::filled(self.numbers.graph(), self.numbers.shape(), 0.0))
    }

    /// What a fish of each age adds to a fishery's catch, for an apical F of 1.
    pub fn yields(&self, fishery: usize, measure: CatchMeasure) -> Array<'g> {
        let fleet = &self.fleets[fishery];
        let yields = fleet.selectivity * fleet.catch_per_selected_fish(measure, self.season);
        yields.broadcast(self.numbers.shape()).values()
    }

    /// A catch as the solvers take it. The fleet kills at its dead selectivity.
    pub fn target(&self, fishery: usize, catch: CatchTarget<'g>) -> Target<'g> {
        Target {
            catch: catch.amount,
            selectivity: self.fleets[fishery].dead_selectivity(self.season).values(),
            yields: self.yields(fishery, catch.measure),
        }
    }

    /// The season at a constant total mortality Z, over its length t (Baranov 1918):
    ///
    /// `survivors = N exp(-Z t)`
    ///
    /// `fish-years = N (1 - exp(-Z t)) / Z`
    pub fn at_mortality(&self, mortality: Tensor<'g>, apical_f: Vec<Option<Array<'g>>>) -> Fished<'g> {
        let exponent = mortality * -self.duration;
        Fished {
            solved_catches: vec![None; apical_f.len()],
            apical_f,
            mortality,
            fish_years: self.numbers * exponent.exprel() * self.duration,
            survivors: self.numbers * exponent.exp(),
            crash_penalty: None,
        }
    }
}
