//! Survival through one season. The history, the equilibrium and the projection all pass through here.

use autodiff::Array;

use super::conditions::Conditions;
use crate::model::fishing::by_area::fish_each_area;
use crate::model::fishing::season_fishing::{AvailableStock, Fished, FishingMortality};
use crate::model::fishing::{continuous, pope};
use crate::model::{RecordedModel, Tensor};
use crate::stock::{FishingEquation, Stock};

/// The population through one season. Each tensor is at age.
#[derive(Clone)]
pub struct Season<'g> {
    /// At its start, after any settlement.
    pub numbers: Tensor<'g>,
    /// The part of those numbers that fleets can reach.
    pub available: Tensor<'g>,
    /// The rest, if there is any. These fish meet no fishing, and mix with the others at the season's end.
    pub unavailable: Option<Tensor<'g>>,
    /// Natural mortality plus emigration, per year.
    pub other_mortality: Tensor<'g>,
    /// What becomes of the available fish.
    pub fished: Fished<'g>,
    /// At its end, available or not.
    pub survivors: Tensor<'g>,
    /// Its length in years.
    pub duration: f64,
}

impl<'g> Season<'g> {
    /// `fishing` says how each fishery's F is found.
    pub fn new(
        model: &RecordedModel<'g>,
        conditions: &Conditions<'g>,
        season: usize,
        numbers: Tensor<'g>,
        fishing: &[FishingMortality<'g>],
    ) -> Self {
        Self::pass(model.stock, conditions, season, numbers, |available| {
            fish_each_area(available, fishing, FishingMortality::None, |in_area, fishing| {
                match model.stock.fishing.equation {
                    FishingEquation::Continuous => continuous::fish(in_area, &fishing, model.fused),
                    FishingEquation::MidSeason => pope::fish(in_area, &fishing, model.fused),
                }
            })
        })
    }

    /// A season of an equilibrium, in which each fishery's apical F is known.
    pub fn at_equilibrium(
        stock: &Stock,
        conditions: &Conditions<'g>,
        season: usize,
        numbers: Tensor<'g>,
        apical_f: Vec<Option<Array<'g>>>,
    ) -> Self {
        Self::pass(stock, conditions, season, numbers, |available| {
            fish_each_area(available, &apical_f, None, |in_area, apical_f| match stock.fishing.equation {
                FishingEquation::Continuous => continuous::at_known_f(in_area, apical_f),
                FishingEquation::MidSeason => pope::at_equilibrium(in_area, apical_f),
            })
        })
    }

    /// With a share `v` of the fish available, over a season of length t:
    ///
    /// `survivors = v N exp(-Z t) + (1 - v) N exp(-(M + e) t)`
    fn pass(
        stock: &Stock,
        conditions: &Conditions<'g>,
        season: usize,
        numbers: Tensor<'g>,
        fish: impl FnOnce(&AvailableStock<'_, 'g>) -> Fished<'g>,
    ) -> Self {
        let duration = stock.calendar.duration(season);
        let other_mortality = conditions.other_mortality(season);
        let available = conditions.available(numbers, season);
        let unavailable = conditions.availability.get(season).map(|&share| numbers * (1.0 - share));
        let fished = fish(&AvailableStock {
            numbers: available,
            other_mortality,
            fleets: &conditions.fleets,
            season,
            duration,
            settings: &stock.fishing,
        });
        let survivors = match unavailable {
            Some(unavailable) => fished.survivors + unavailable * (other_mortality * -duration).exp(),
            None => fished.survivors,
        };
        Self { numbers, available, unavailable, other_mortality, fished, survivors, duration }
    }

    /// The fishing mortality per year of the available fish, from all fleets.
    pub fn fishing_mortality(&self) -> Tensor<'g> {
        self.fished.mortality - self.other_mortality
    }

    /// The rate per year at which the whole stock is lost: `-ln(survivors / numbers) / t`. It is Z if all fish are
    /// available.
    pub fn loss_rate(&self) -> Tensor<'g> {
        match self.unavailable {
            Some(_) => (self.survivors / self.numbers).ln() / -self.duration,
            None => self.fished.mortality,
        }
    }

    /// The available fish `elapsed` years into the season: `v N exp(-Z u)`.
    pub fn available_after(&self, elapsed: f64) -> Tensor<'g> {
        if elapsed == 0.0 { self.available } else { self.available * (self.fished.mortality * -elapsed).exp() }
    }

    /// All fish `elapsed` years into the season.
    pub fn numbers_after(&self, elapsed: f64) -> Tensor<'g> {
        let available = self.available_after(elapsed);
        self.unavailable.map_or(available, |rest| available + rest * (self.other_mortality * -elapsed).exp())
    }
}
