//! The landings and dead discards that the model predicts for a fishery's records.

use autodiff::Array;

use crate::model::population::year_result::baranov_catch;
use crate::model::{CatchMeasure, Fate, History, RecordedModel, Tensor};
use crate::stock::Dimension::{Age, Observation};
use crate::stock::{Catch, CatchUnits, Discarded, Fishery, Year};

/// Keeps the proportions of discards and their slopes finite where nothing is discarded.
const NO_DISCARDS_GUARD: f64 = 1e-100;

/// One fishery within a recorded history.
#[derive(Clone, Copy)]
pub struct PredictedCatch<'a, 'g> {
    pub model: &'a RecordedModel<'g>,
    pub history: &'a History<'g>,
    pub fishery: Fishery<'g>,
}

/// A fishery's fishing at several times. Each part runs over those times first.
struct FishingAtTimes<'g> {
    /// 0 where the fishery does not fish.
    apical_f: Array<'g>,
    /// At age, for an apical F of 1.
    selected: Tensor<'g>,
    /// At age.
    catch_per_fish: Tensor<'g>,
}

impl<'a, 'g> PredictedCatch<'a, 'g> {
    /// One for each fishery.
    pub fn all(model: &'a RecordedModel<'g>, history: &'a History<'g>) -> impl Iterator<Item = Self> {
        model.stock.fisheries().map(move |fishery| Self { model, history, fishery })
    }

    /// The landings of each record as they would be recorded, in parts that go end to end.
    pub fn landings(&self, records: &[&Catch]) -> Vec<Array<'g>> {
        let measure = CatchMeasure::retained(self.fishery.catches.units);
        let index = self.fishery.index;
        if self.fishery.has_f_process() && !records.is_empty() {
            // Such a fishery has no multiplier and no solved catch, so all of its records are predicted at once.
            let times: Vec<_> = records.iter().map(|record| (record.year, record.season)).collect();
            return vec![self.at(&times, measure)];
        }
        let predicted = |record: &&Catch| {
            let year = self.history.year(record.year);
            let landed = year.catch(index, record.season, measure).unwrap_or(self.model.graph.scalar(0.0));
            year.conditions.fleets[index].recorded(landed)
        };
        records.iter().map(predicted).collect()
    }

    /// The catch in each of some years and seasons, of which there is at least one.
    pub fn at(&self, times: &[(Year, usize)], measure: CatchMeasure) -> Array<'g> {
        let fishing = self.at_times(times.iter().copied(), measure);
        baranov_catch(fishing.apical_f, fishing.selected, fishing.catch_per_fish)
    }

    /// The weight of the dead discards of each record. There is at least one record.
    pub fn discards(&self, records: &[&Discarded]) -> Array<'g> {
        let seasons = self.discarding_by_season(records, CatchUnits::Biomass);
        let discards = seasons.map(|fishing| baranov_catch(fishing.apical_f, fishing.selected, fishing.catch_per_fish));
        self.model.graph.total(&discards.collect::<Vec<_>>())
    }

    /// For each record, each age's share of the dead discards in numbers, with the sexes together. The shares sum to 1
    /// unless nothing is discarded. There is at least one record.
    pub fn discard_proportions(&self, records: &[&Discarded]) -> Tensor<'g> {
        let seasons = self.discarding_by_season(records, CatchUnits::Numbers);
        let discards = seasons
            .map(|fishing| Tensor::along(Observation, fishing.apical_f) * fishing.selected * fishing.catch_per_fish);
        let numbers = Tensor::total(discards).expect("a year has a season").sum_keeping(&[Observation, Age]);
        numbers / (numbers.sum_over(Age) + NO_DISCARDS_GUARD)
    }

    /// Each season of the records' years. F is 0 for a record that does not cover the season.
    fn discarding_by_season(
        &self,
        records: &[&Discarded],
        units: CatchUnits,
    ) -> impl Iterator<Item = FishingAtTimes<'g>> {
        let measure = CatchMeasure { fate: Fate::DeadDiscards, units };
        (0..self.model.stock.calendar.seasons()).map(move |season| {
            let fishing = self.at_times(records.iter().map(|record| (record.year, season)), measure);
            let is_covered: Vec<f64> = records.iter().map(|record| f64::from(record.covers(season))).collect();
            FishingAtTimes { apical_f: fishing.apical_f * self.model.graph.constant(&is_covered), ..fishing }
        })
    }

    /// `times` are years and seasons.
    fn at_times(&self, times: impl Iterator<Item = (Year, usize)>, measure: CatchMeasure) -> FishingAtTimes<'g> {
        let graph = self.model.graph;
        let index = self.fishery.index;
        let mut apical_f = Vec::new();
        let mut selected = Vec::new();
        let mut catch_per_fish = Vec::new();
        for (year, season) in times {
            let year = self.history.year(year);
            apical_f.push(year.apical_f(index, season).unwrap_or(graph.scalar(0.0)));
            selected.push(year.selected(index, season));
            catch_per_fish.push(year.conditions.fleets[index].catch_per_selected_fish(measure, season));
        }
        FishingAtTimes {
            apical_f: graph.concat(&apical_f),
            selected: Tensor::concat(Observation, &selected),
            catch_per_fish: Tensor::concat(Observation, &catch_per_fish),
        }
    }
}

impl<'g> History<'g> {
    /// The share that the stock yields of each recorded catch from which fishing mortality is solved.
    pub fn catch_yielded(&self, model: &RecordedModel<'g>) -> Array<'g> {
        let mut landings = Vec::new();
        let mut recorded = Vec::new();
        for predicted in PredictedCatch::all(model, self) {
            let catches = predicted.fishery.catches;
            let solved: Vec<&Catch> = catches.taken().filter(|catch| catches.solves_f_from(catch)).collect();
            landings.extend(predicted.landings(&solved));
            recorded.extend(solved.iter().map(|catch| catch.amount));
        }
        model.graph.concat(&landings) / model.graph.constant(&recorded)
    }
}
