//! What happened in one year, and the catches and biomass that follow from it.

use autodiff::Array;

use super::conditions::Conditions;
use super::equilibrium::per_recruit;
use super::season::Season;
use crate::model::{CatchMeasure, Tensor};
use crate::stock::Dimension::Age;
use crate::stock::{Calendar, CatchUnits, Stock};

#[derive(Clone)]
pub struct YearResult<'g> {
    pub conditions: Conditions<'g>,
    pub seasons: Vec<Season<'g>>,
    pub spawning_biomass: Array<'g>,
    /// The recruits of this year's spawning.
    pub spawned: Array<'g>,
    /// The recruits that settled in this year.
    pub recruits: Array<'g>,
    /// Those recruits, by the area in which they settled.
    pub recruits_by_area: Tensor<'g>,
}

/// The catch equation (Baranov 1918), for one observation or for several:
///
/// `C = F sum over a of S(a) N(a) (1 - exp(-Z(a) t)) / Z(a) c(a)`
///
/// `selected` is all of the sum's terms but the last, `c`, which is what each selected fish adds to the catch.
pub fn baranov_catch<'g>(apical_f: Array<'g>, selected: Tensor<'g>, catch_per_fish: Tensor<'g>) -> Array<'g> {
    apical_f * selected.contract(catch_per_fish)
}

impl<'g> YearResult<'g> {
    /// At age, after any settlement at the start of the year.
    pub fn numbers_at_start(&self) -> Tensor<'g> {
        self.seasons[0].numbers
    }

    /// At age, at the start of the last season.
    pub fn numbers_in_last_season(&self) -> Tensor<'g> {
        self.seasons[self.seasons.len() - 1].numbers
    }

    /// `None` if the fishery does not fish in the season.
    pub fn apical_f(&self, fishery: usize, season: usize) -> Option<Array<'g>> {
        self.seasons[season].fished.apical_f[fishery]
    }

    /// The fish at age that a fishery selects at an apical F of 1: `S(a)` times the season's fish-years.
    pub fn selected(&self, fishery: usize, season: usize) -> Tensor<'g> {
        let fleet = &self.conditions.fleets[fishery];
        self.seasons[season].fished.fish_years.in_area(fleet.area) * fleet.selectivity
    }

    /// The catch that came with solving for a fishery's F, if it is in this measure.
    pub fn solved_catch(&self, fishery: usize, season: usize, measure: CatchMeasure) -> Option<Array<'g>> {
        let (catch, solved_measure) = self.seasons[season].fished.solved_catches[fishery]?;
        self.conditions.fleets[fishery].counts_alike(solved_measure, measure).then_some(catch)
    }

    /// One fishery's catch in one season, or `None` if it does not fish.
    pub fn catch(&self, fishery: usize, season: usize, measure: CatchMeasure) -> Option<Array<'g>> {
        let apical_f = self.apical_f(fishery, season)?;
        Some(self.solved_catch(fishery, season, measure).unwrap_or_else(|| {
            let catch_per_fish = self.conditions.fleets[fishery].catch_per_selected_fish(measure, season);
            baranov_catch(apical_f, self.selected(fishery, season), catch_per_fish)
        }))
    }

    /// All that one fishery kills in one season, with any dead discards.
    pub fn dead_catch(&self, fishery: usize, season: usize, units: CatchUnits) -> Option<Array<'g>> {
        self.catch(fishery, season, CatchMeasure::dead(units))
    }

    /// The year's yield: all that the fisheries kill, less any bycatch that is left out of it.
    pub fn total_catch(&self, units: CatchUnits) -> Array<'g> {
        self.catch_in_yield(CatchMeasure::dead(units))
    }

    /// The weight of that yield that is kept.
    pub fn retained_catch(&self) -> Array<'g> {
        self.catch_in_yield(CatchMeasure::retained(CatchUnits::Biomass))
    }

    fn catch_in_yield(&self, measure: CatchMeasure) -> Array<'g> {
        self.sum_over_fisheries_and_seasons(|fishery, season| {
            self.conditions.fleets[fishery].is_in_yield.then(|| self.catch(fishery, season, measure))?
        })
    }

    /// The year's catch by every fishery, in the yield or not.
    pub fn catch_with_all_bycatch(&self, measure: CatchMeasure) -> Array<'g> {
        self.sum_over_fisheries_and_seasons(|fishery, season| self.catch(fishery, season, measure))
    }

    /// `sum of N(a) w(a)` at the start of the year, from `first_age` upwards.
    pub fn biomass_from(&self, first_age: usize) -> Array<'g> {
        let numbers = self.numbers_at_start();
        let ages = first_age..numbers.shape().size(Age);
        numbers.range(Age, ages.clone()).dot(self.conditions.weight.range(Age, ages))
    }

    /// The effective number of ages among the spawners (Jost 2006): `exp(-sum of p ln p)`, where `p` is each age's
    /// share of spawning biomass.
    pub fn age_diversity(&self, calendar: &Calendar) -> Array<'g> {
        let spawning = calendar.spawning();
        let spawners = self.seasons[spawning.season].numbers_after(spawning.elapsed) * self.conditions.fecundity;
        let at_age = spawners.sum_keeping(&[Age]);
        let shares = at_age / at_age.sum();
        (-shares.dot((shares + f64::MIN_POSITIVE).ln())).exp()
    }

    /// The spawning potential ratio (Goodyear 1993): spawning biomass per recruit under the year's fishing and its own
    /// conditions, over that with no fishing.
    pub fn spr(&self, stock: &Stock) -> Array<'g> {
        let fished = per_recruit(stock, self.conditions.clone(), |fishery, season| self.apical_f(fishery, season));
        let unfished = per_recruit(stock, self.conditions.clone(), |_, _| None);
        fished.spawning_biomass / unfished.spawning_biomass
    }

    pub fn sum_over_fisheries_and_seasons(&self, term: impl Fn(usize, usize) -> Option<Array<'g>>) -> Array<'g> {
        let mut terms = Vec::new();
        for fishery in 0..self.conditions.fleets.len() {
            terms.extend((0..self.seasons.len()).filter_map(|season| term(fishery, season)));
        }
        self.recruits.graph().total(&terms)
    }

    pub fn sum_over_seasons(&self, term: impl Fn(&Season<'g>) -> Tensor<'g>) -> Tensor<'g> {
        self.seasons[1..].iter().fold(term(&self.seasons[0]), |total, season| total + term(season))
    }
}
