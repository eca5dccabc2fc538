//! How fishing mortality is shared among fisheries and seasons.

use autodiff::Array;

use crate::advice::recorded::{Recorded, recorded_fields};
use crate::model::{CatchMeasure, FishingMortality, History, RecordedModel, Tensor, YearResult};
use crate::stock::{self, BycatchRate, CatchUnits, Fishery, Stock, Years};

/// A value for each fishery, and within it for each season in which it fishes.
pub type ByFisheryAndSeason<'g> = Vec<Vec<Option<Array<'g>>>>;

pub fn by_fishery_and_season<'g>(
    stock: &Stock,
    value: impl Fn(usize, usize) -> Option<Array<'g>>,
) -> ByFisheryAndSeason<'g> {
    let by_season = |fishery: usize| (0..stock.calendar.seasons()).map(|season| value(fishery, season)).collect();
    (0..stock.fisheries().count()).map(by_season).collect()
}

/// Each fishery's share of the total F in each season: `r(f, s) = F(f, s) / sum of F`.
#[derive(Clone)]
pub struct RelativeF<'g> {
    shares: ByFisheryAndSeason<'g>,
    /// The apical F of the bycatch fleets that do not follow the total F. They have no shares.
    set_apart: ByFisheryAndSeason<'g>,
}

recorded_fields!(RelativeF { shares, set_apart });

impl<'g> RelativeF<'g> {
    /// As `given`, or else from the mean F of `years`. If there was no fishing, the first fishery takes all in the
    /// first season.
    pub fn new(model: &RecordedModel<'g>, history: &History<'g>, years: &Years, given: &stock::RelativeF) -> Self {
        let graph = model.graph;
        let fisheries: Vec<Fishery> = model.stock.fisheries().collect();
        let follows_total = |fishery: usize| fisheries[fishery].catches.follow_total_f();
        let mut rates = by_fishery_and_season(model.stock, |fishery, season| {
            if given.is_empty() {
                return history.mean_apical_f(years, fishery, season).filter(|_| follows_total(fishery));
            }
            let rate = given.get(&fisheries[fishery].fleet_index)?[season];
            (rate > 0.0).then(|| graph.scalar(rate))
        });
        if rates.arrays().is_empty() {
            let first = (0..fisheries.len()).find(|&fishery| follows_total(fishery));
            rates[first.unwrap_or(0)][0] = Some(graph.scalar(1.0));
        }
        // A lone share is 1 whatever the F, so the search for the reference rates need not replay the history.
        if rates.arrays().len() == 1 {
            rates = rates.map_arrays(&mut |_| graph.scalar(1.0));
        }
        let total = graph.total(&rates.arrays());
        let share =
            |fishery: usize, season: usize| Some(rates[fishery][season].filter(|_| follows_total(fishery))? / total);
        let own_rate = |fishery: usize, season: usize| match &fisheries[fishery].catches.bycatch.as_ref()?.future_f {
            BycatchRate::Scaled => None,
            BycatchRate::Fixed(rate) => (*rate > 0.0).then(|| graph.scalar(*rate)),
            BycatchRate::Mean(years) => history.mean_apical_f(years, fishery, season),
        };
        Self {
            shares: by_fishery_and_season(model.stock, share),
            set_apart: by_fishery_and_season(model.stock, own_rate),
        }
    }

    pub fn share(&self, fishery: usize, season: usize) -> Option<Array<'g>> {
        self.shares[fishery][season]
    }

    /// `F(f, s) = r(f, s) total_f`, or a bycatch fleet's own F, or `None` if the fishery does not fish in the season.
    pub fn apical_f(&self, total_f: Array<'g>, fishery: usize, season: usize) -> Option<Array<'g>> {
        self.set_apart[fishery][season].or_else(|| Some(self.share(fishery, season)? * total_f))
    }

    pub fn fishing(&self, total_f: Array<'g>, fishery: usize, season: usize) -> FishingMortality<'g> {
        self.apical_f(total_f, fishery, season).map_or(FishingMortality::None, FishingMortality::Given)
    }

    /// `None` if no fleet follows the total F.
    pub fn largest_share(&self) -> Option<Array<'g>> {
        self.shares.arrays().into_iter().reduce(Array::max)
    }

    /// `sum over a of N(a) sum over f and s of r(f, s) v(s, a) S(f, a) w(f, s, a)`: the biomass at the start of the
    /// year, as the fisheries together reach (`v`), select (`S`) and weigh (`w`) it.
    pub fn fishable_biomass(&self, stock: &Stock, year: &YearResult<'g>) -> Array<'g> {
        let conditions = &year.conditions;
        let mut parts = Vec::new();
        for (shares, fleet) in self.shares.iter().zip(&conditions.fleets) {
            for (season, share) in shares.iter().enumerate() {
                let Some(share) = *share else { continue };
                let selected = share * fleet.dead_selectivity(season);
                let weight = if stock.reference.fishable_in_population_weight {
                    conditions.weight
                } else {
                    fleet.catch_per_dead_fish(CatchMeasure::dead(CatchUnits::Biomass), season)
                };
                let fishable = conditions.available(selected * weight, season);
                parts.push(fishable.placed_in_area(fleet.area, stock.dimensions.areas));
            }
        }
        // With no fleet that follows the total F, all fish count.
        year.numbers_at_start().dot(Tensor::total(parts).unwrap_or(conditions.weight))
    }
}
