//! What becomes of the fish that a fleet selects: they are retained, or released to die or to live.
//!
//! Every catch in the model comes from [`FleetAtAge`], whichever way its fishing mortality is found.

use autodiff::Array;

use super::catch_shares::{CatchShares, Share};
use crate::model::recorded::mean_over;
use crate::model::{RecordedModel, SizeAtAge, Tensor};
use crate::stock::{CatchUnits, Catches, Discards, Fishery, Year, Years};

/// Which of the selected fish a catch counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// Every fish that the gear takes, whether it is kept or discarded.
    Selected,
    /// The landings, of the ages that the fleet's records count.
    Retained,
    /// The released fish that die, of the ages that the fleet's records count.
    DeadDiscards,
    /// Every fish that the fleet kills. Reference points and catch limits count these.
    Dead,
}

/// What a catch is stated in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CatchMeasure {
    pub fate: Fate,
    pub units: CatchUnits,
}

impl CatchMeasure {
    pub fn retained(units: CatchUnits) -> Self {
        Self { fate: Fate::Retained, units }
    }

    pub fn dead(units: CatchUnits) -> Self {
        Self { fate: Fate::Dead, units }
    }
}

/// An amount of fish at age, for each one that the fleet selects.
#[derive(Clone, Copy)]
struct Removal<'g> {
    numbers: Tensor<'g>,
    weight: Tensor<'g>,
}

impl<'g> Removal<'g> {
    fn in_units(self, units: CatchUnits) -> Tensor<'g> {
        match units {
            CatchUnits::Numbers => self.numbers,
            CatchUnits::Biomass => self.weight,
        }
    }
}

/// The fish that a fleet lets go in one season.
#[derive(Clone, Copy)]
struct Release<'g> {
    /// The share of the selected fish that is released, at age.
    share: Tensor<'g>,
    /// Their weight at age.
    weight: Tensor<'g>,
    /// The share of them that dies.
    mortality: f64,
}

/// A fishery, or a predator, in one year.
#[derive(Clone)]
pub struct FleetAtAge<'g> {
    /// Where it fishes. Its arrays have no dimension of area.
    pub area: usize,
    /// The part by age. A "selected fish" is one that this part takes.
    pub selectivity: Tensor<'g>,
    /// For each season, the weight at age of the retained fish, apart from any effect of selecting them by length.
    pub weight: Vec<Tensor<'g>>,
    /// For each season. It is empty if the catch depends on neither lengths nor a curve of retention.
    shares: Vec<CatchShares<'g>>,
    /// For each season. It is empty if the fleet has no table of released shares.
    releases: Vec<Release<'g>>,
    has_retention: bool,
    /// 1 at the ages that the fleet's records count and 0 at the others, if they leave any out. Only in the history.
    recorded_ages: Option<Tensor<'g>>,
    /// The recorded catch over the real one. Only in the history.
    pub multiplier: Option<Array<'g>>,
    /// False for a bycatch fleet whose catch is left out of the yield.
    pub is_in_yield: bool,
}

impl<'g> FleetAtAge<'g> {
    /// With weights averaged over some years, and selectivity and release over others.
    pub fn of_fleet(
        model: &RecordedModel<'g>,
        fleet_index: usize,
        weight_years: &Years,
        selectivity_years: &Years,
        size: Option<&SizeAtAge<'g>>,
    ) -> Self {
        let fleet = &model.stock.fleets[fleet_index];
        let catches = fleet.catches.as_ref();
        let seasons = 0..model.stock.calendar.seasons();
        let release = |discards: &Discards, season: usize| Release {
            share: model.table(&discards.released, selectivity_years, discards.released.season_or_first(season)),
            weight: model.table(&discards.weight_at_age, weight_years, discards.weight_at_age.season_or_first(season)),
            mortality: discards.mortality,
        };
        let releases = |discards: &Discards| seasons.clone().map(|season| release(discards, season)).collect();
        let weight = |season: usize| match size.filter(|_| model.stock.biology.weights_from_growth()) {
            Some(size) => {
                size.mean_weight(season, size.mid_subseason()).broadcast(model.stock.dimensions.in_one_area())
            }
            None => model.table(&fleet.weight, weight_years, season),
        };
        Self {
            area: fleet.area,
            selectivity: mean_over(selectivity_years, |year| model.selectivity(fleet_index, year)),
            weight: seasons.clone().map(weight).collect(),
            shares: CatchShares::by_season(model, fleet_index, selectivity_years, size),
            releases: catches.and_then(|catches| catches.discards.as_ref()).map(releases).unwrap_or_default(),
            has_retention: fleet.retention.is_some(),
            recorded_ages: None,
            multiplier: None,
            is_in_yield: catches.is_some_and(Catches::are_in_yield),
        }
    }

    /// In a year of the history, where its catch meets the records.
    pub fn in_year(model: &RecordedModel<'g>, fishery: &Fishery<'_>, year: Year, size: Option<&SizeAtAge<'g>>) -> Self {
        let filter = &fishery.fleet.observation_filter;
        Self {
            recorded_ages: filter.ages.is_some().then(|| model.age_indicator(|age| filter.sees(age))),
            multiplier: fishery
                .catches
                .multiplier
                .as_ref()
                .map(|multiplier| model.values.in_year(multiplier, model.stock.year_of_multipliers(year))),
            ..Self::of_fleet(model, fishery.fleet_index, &(year..=year), &(year..=year), size)
        }
    }

    fn removal(&self, share: Share<'g>, season: usize) -> Removal<'g> {
        Removal { numbers: share.numbers, weight: share.weight.unwrap_or_else(|| share.numbers * self.weight[season]) }
    }

    /// With a share `r` released at the weight `wd`, and the rest retained at the weight `w`, a selected fish is 1 in
    /// numbers and `(1 - r) w + r wd` in weight.
    fn selected(&self, season: usize) -> Removal<'g> {
        if let Some(shares) = self.shares.get(season) {
            return self.removal(shares.selected, season);
        }
        let numbers = Tensor::filled(self.selectivity.graph(), self.selectivity.shape(), 1.0);
        let weight = match self.releases.get(season) {
            Some(release) => (1.0 - release.share) * self.weight[season] + release.share * release.weight,
            None => self.weight[season],
        };
        Removal { numbers, weight }
    }

    /// `1 - r` in numbers, and `(1 - r) w` in weight.
    fn retained(&self, season: usize) -> Removal<'g> {
        if let Some(shares) = self.shares.get(season) {
            return self.removal(shares.retained, season);
        }
        let Some(release) = self.releases.get(season) else { return self.selected(season) };
        let kept = 1.0 - release.share;
        Removal { numbers: kept, weight: kept * self.weight[season] }
    }

    /// `m (selected - retained)`, where `m` is the share of released fish that dies (Legault and Restrepo 1998).
    fn dead_discards(&self, season: usize) -> Option<Removal<'g>> {
        if let Some(shares) = self.shares.get(season) {
            let dead = self.removal(shares.dead, season);
            let retained = self.removal(shares.retained, season);
            return Some(Removal { numbers: dead.numbers - retained.numbers, weight: dead.weight - retained.weight });
        }
        let mortality = self.releases.get(season)?.mortality;
        let selected = self.selected(season);
        let retained = self.retained(season);
        Some(Removal {
            numbers: mortality * (selected.numbers - retained.numbers),
            weight: mortality * (selected.weight - retained.weight),
        })
    }

    /// `dead = retained + dead discards`, in numbers and in weight.
    fn dead(&self, season: usize) -> Removal<'g> {
        if let Some(shares) = self.shares.get(season) {
            return self.removal(shares.dead, season);
        }
        let retained = self.retained(season);
        let Some(discards) = self.dead_discards(season) else { return retained };
        Removal { numbers: retained.numbers + discards.numbers, weight: retained.weight + discards.weight }
    }

    /// Fishing mortality at age for an apical F of 1: `S(a) (1 - r(a) + r(a) m)`.
    pub fn dead_selectivity(&self, season: usize) -> Tensor<'g> {
        self.selectivity * self.dead(season).numbers
    }

    /// What each selected fish adds to a catch, at age.
    pub fn catch_per_selected_fish(&self, measure: CatchMeasure, season: usize) -> Tensor<'g> {
        let as_recorded = |removal: Removal<'g>| {
            let amount = removal.in_units(measure.units);
            self.recorded_ages.map_or(amount, |is_recorded| amount * is_recorded)
        };
        let nothing = || Tensor::filled(self.selectivity.graph(), self.selectivity.shape(), 0.0);
        match measure.fate {
            Fate::Selected => self.selected(season).in_units(measure.units),
            Fate::Retained => as_recorded(self.retained(season)),
            Fate::DeadDiscards => self.dead_discards(season).map_or_else(nothing, as_recorded),
            Fate::Dead => self.dead(season).in_units(measure.units),
        }
    }

    /// What each fish that the fleet kills adds to a catch, at age. It is 0 at an age of which none dies.
    pub fn catch_per_dead_fish(&self, measure: CatchMeasure, season: usize) -> Tensor<'g> {
        self.catch_per_selected_fish(measure, season) / self.dead(season).numbers.at_least(f64::EPSILON)
    }

    /// Whether two measures give the same catch for this fleet.
    pub fn counts_alike(&self, first: CatchMeasure, second: CatchMeasure) -> bool {
        let keeps_all = !self.has_retention && self.releases.is_empty();
        let is_of_discards = first.fate == Fate::DeadDiscards || second.fate == Fate::DeadDiscards;
        first == second || (first.units == second.units && keeps_all && self.recorded_ages.is_none() && !is_of_discards)
    }

    /// A real catch as it would be recorded.
    pub fn recorded(&self, catch: Array<'g>) -> Array<'g> {
        self.multiplier.map_or(catch, |multiplier| multiplier * catch)
    }

    /// The same fleet with each array replaced, always in the same order.
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> FleetAtAge<'h> {
        let selectivity = self.selectivity.map(&mut *replace);
        let weight = self.weight.iter().map(|weight| weight.map(&mut *replace)).collect();
        let releases = self.releases.iter().map(|release| Release {
            share: release.share.map(&mut *replace),
            weight: release.weight.map(&mut *replace),
            mortality: release.mortality,
        });
        let releases = releases.collect();
        let recorded_ages = self.recorded_ages.map(|ages| ages.map(&mut *replace));
        let shares = self.shares.iter().map(|shares| shares.map(replace)).collect();
        let multiplier = self.multiplier.map(replace);
        FleetAtAge {
            area: self.area,
            selectivity,
            weight,
            shares,
            releases,
            has_retention: self.has_retention,
            recorded_ages,
            multiplier,
            is_in_yield: self.is_in_yield,
        }
    }
}
