//! How fishing mortality is shared among fisheries and seasons.

use autodiff::Array;

use crate::model::{CatchMeasure, FishingMortality, History, RecordedModel, Tensor, YearResult};
use crate::stock::{CatchUnits, RelativeF, Stock, Years};

/// A value for each fishery, and within it each season, that fishes.
pub type ByFishing<'g> = Vec<Vec<Option<Array<'g>>>>;

pub fn by_fishing<'g, T>(model: &RecordedModel<'g>, value: impl Fn(usize, usize) -> T) -> Vec<Vec<T>> {
    let seasons = model.stock.calendar.seasons();
    (0..model.stock.fisheries().count())
        .map(|fishery| (0..seasons).map(|season| value(fishery, season)).collect())
        .collect()
}

pub fn all<'g>(values: &[Vec<Option<Array<'g>>>]) -> Vec<Array<'g>> {
    values.iter().flatten().flatten().copied().collect()
}

/// They sum to 1, and one multiplier turns them into rates.
#[derive(Clone)]
pub struct Shares<'g>(ByFishing<'g>);

impl<'g> Shares<'g> {
    /// As `given`, or else those of `years`. If there was no fishing, the first fishery takes all in the first season.
    pub fn new(model: &RecordedModel<'g>, history: &History<'g>, years: &Years, given: &RelativeF) -> Self {
        let (graph, fleets) =
            (model.graph, model.stock.fisheries().map(|fishery| fishery.fleet_index).collect::<Vec<_>>());
        let mut rates = by_fishing(model, |fishery, season| match given.is_empty() {
            true => history.mean_apical_f(years, fishery, season),
            false => given
                .get(&fleets[fishery])
                .filter(|seasons| seasons[season] > 0.0)
                .map(|seasons| graph.scalar(seasons[season])),
        });
        if all(&rates).is_empty() {
            rates[0][0] = Some(graph.scalar(1.0));
        }
        let total = graph.total(&all(&rates));
        Self(rates).map(&mut |rate| rate / total)
    }

    pub fn of(&self, fishery: usize, season: usize) -> Option<Array<'g>> {
        self.0[fishery][season]
    }

    pub fn removal(&self, multiplier: Array<'g>, fishery: usize, season: usize) -> FishingMortality<'g> {
        self.of(fishery, season).map_or(FishingMortality::None, |share| FishingMortality::Given(share * multiplier))
    }

    pub fn largest(&self) -> Array<'g> {
        all(&self.0).into_iter().reduce(Array::max).expect("some fishery has a share")
    }

    /// The biomass at the start of the year, as the fisheries together reach, select and weigh it.
    pub fn fishable(&self, stock: &Stock, year: &YearResult<'g>) -> Array<'g> {
        let weight = stock.reference.fishable_in_population_weight.then_some(year.conditions.weight);
        let parts = self.0.iter().zip(&year.conditions.fleets).flat_map(|(seasons, gear)| {
            seasons.iter().enumerate().filter_map(move |(season, share)| {
                let each = (*share)?
                    * gear.dead_selectivity(season)
                    * weight
                        .unwrap_or_else(|| gear.catch_per_dead_fish(CatchMeasure::dead(CatchUnits::Biomass), season));
                Some(year.conditions.available(each, season))
            })
        });
        year.numbers_at_start().dot(Tensor::total(parts).expect("some fishery has a share"))
    }

    /// The same with each array replaced, always in the same order.
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> Shares<'h> {
        Shares(self.0.iter().map(|seasons| seasons.iter().map(|share| share.map(&mut *replace)).collect()).collect())
    }
}
