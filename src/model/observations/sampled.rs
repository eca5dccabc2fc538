//! The fish that a fleet's observations see.

use crate::model::fishing::selectivity::DistinctYears;
use crate::model::{CatchMeasure, History, RecordedModel, Tensor};
use crate::stock::Dimension::Observation;
use crate::stock::{Calendar, CatchUnits, Composition, Fleet, IndexObservation, Timing, Year};

/// Fewer observations are predicted one at a time, which then takes no more operations.
const SMALLEST_BATCH: usize = 5;

/// When an observation is made.
#[derive(Clone, Copy)]
pub struct SamplingTime {
    year: Year,
    month: f64,
    /// The fleet's if absent.
    timing: Option<Timing>,
}

impl From<&IndexObservation> for SamplingTime {
    fn from(&IndexObservation { year, month, timing, .. }: &IndexObservation) -> Self {
        Self { year, month, timing }
    }
}

impl From<&Composition> for SamplingTime {
    fn from(&Composition { year, month, timing, .. }: &Composition) -> Self {
        Self { year, month, timing }
    }
}

/// Consecutive observations of one fleet that share a selectivity. There is at least one.
pub struct Batch<'a, 'g> {
    model: &'a RecordedModel<'g>,
    history: &'a History<'g>,
    fleet_index: usize,
    times: &'a [SamplingTime],
}

/// Divides a fleet's observations into batches, in their order. One multiplication applies selectivity to a whole batch.
pub fn batches<'a, 'g>(
    model: &'a RecordedModel<'g>,
    history: &'a History<'g>,
    fleet_index: usize,
    times: &'a [SamplingTime],
) -> Vec<Batch<'a, 'g>> {
    let stock = model.stock;
    let all = Batch { model, history, fleet_index, times };
    let curves = DistinctYears::of_fleet(stock, all.fleet_index).rows;
    let curve = |time: &SamplingTime| curves[stock.calendar.place_of(time.year)];
    let go_together = |first: &SamplingTime, second: &SamplingTime| {
        curve(first) == curve(second) && !all.is_selected_for_catch(first) && !all.is_selected_for_catch(second)
    };
    let mut batches = Vec::new();
    for run in times.chunk_by(go_together) {
        let size = if run.len() < SMALLEST_BATCH { 1 } else { run.len() };
        batches.extend(run.chunks(size).map(|times| Batch { times, ..all }));
    }
    batches
}

impl<'g> Batch<'_, 'g> {
    /// By observation, the numbers at age that the fleet selects and counts (Methot and Wetzel 2013):
    ///
    /// `S(a) N(a) exp(-Z(a) u)` at `u` years into the season, or `S(a) N(a) (1 - exp(-Z(a) t)) / Z(a)` over all of it.
    pub fn numbers(&self) -> Tensor<'g> {
        let available = self.by_observation(|time| self.available(time));
        let sampled = available * self.selectivity() * self.by_observation(|time| self.counted(time));
        if !self.times.iter().any(|time| self.awaits_settlement(time)) {
            return sampled;
        }
        let settlement_age = self.calendar().settlement_age;
        let is_settled = |time: &SamplingTime, age: usize| age != settlement_age || !self.awaits_settlement(time);
        sampled * self.by_observation(|time| self.model.age_indicator(|age| is_settled(time, age)))
    }

    /// By observation, the fleet's weight at age.
    pub fn weight(&self) -> Tensor<'g> {
        self.by_observation(|time| self.model.table(&self.fleet().weight, &(time.year..=time.year), self.season(time)))
    }

    /// The batch's one selectivity, for each observation.
    fn selectivity(&self) -> Tensor<'g> {
        let selectivity = self.model.selectivity(self.fleet_index, self.times[0].year);
        let count = self.times.len();
        if count == 1 {
            return selectivity;
        }
        // A column of ones times a row is one operation, where copying the row is one for each observation.
        let repeated = self.model.graph.constant(&vec![1.0; count]).matrix_product(selectivity.values(), 1);
        Tensor::new(repeated, selectivity.shape().with(Observation, count))
    }

    /// Whether the prediction of the fleet's catch already multiplies the same fish by selectivity. The observation then
    /// shares that product at no cost, which it could not do in a batch.
    fn is_selected_for_catch(&self, time: &SamplingTime) -> bool {
        let Some(fishery) = self.model.stock.fishery_of(self.fleet_index) else { return false };
        let year = self.history.year(time.year);
        let season = self.season(time);
        let landings = CatchMeasure::retained(fishery.catches.units);
        self.timing(time) == Timing::Season && year.solved_catch(fishery.index, season, landings).is_none()
    }

    fn by_observation(&self, at_age: impl Fn(&SamplingTime) -> Tensor<'g>) -> Tensor<'g> {
        Tensor::concat(Observation, &self.times.iter().map(at_age).collect::<Vec<_>>())
    }

    fn calendar(&self) -> &'g Calendar {
        &self.model.stock.calendar
    }

    fn fleet(&self) -> &'g Fleet {
        &self.model.stock.fleets[self.fleet_index]
    }

    fn season(&self, time: &SamplingTime) -> usize {
        self.calendar().moment(time.month).season
    }

    fn timing(&self, time: &SamplingTime) -> Timing {
        time.timing.unwrap_or(self.fleet().timing)
    }

    /// The fish within reach at the time or, with season timing, the season's fish-years.
    fn available(&self, time: &SamplingTime) -> Tensor<'g> {
        let moment = self.calendar().moment(time.month);
        let season = &self.history.year(time.year).seasons[moment.season];
        match self.timing(time) {
            Timing::Month => {
                season.available_after(moment.elapsed + self.fleet().observation_filter.month_shift / 12.0)
            }
            Timing::Season => season.fished.fish_years,
        }
    }

    /// The share of the selected fish that is counted. A fishery counts only what it retains.
    fn counted(&self, time: &SamplingTime) -> Tensor<'g> {
        let Some(fishery) = self.model.stock.fishery_of(self.fleet_index) else {
            return self.model.age_indicator(|age| self.fleet().observation_filter.sees(age));
        };
        let at_age = &self.history.year(time.year).conditions.fleets[fishery.index];
        at_age.catch_per_selected_fish(CatchMeasure::retained(CatchUnits::Numbers), self.season(time))
    }

    /// Whether the season's numbers hold recruits that are yet to settle at the time.
    fn awaits_settlement(&self, time: &SamplingTime) -> bool {
        /// Times that are meant to be equal may differ by rounding.
        const TOLERANCE: f64 = 1e-8;
        let calendar = self.calendar();
        let moment = calendar.moment(time.month);
        let duration = calendar.duration(moment.season);
        let mut elapsed = match self.timing(time) {
            Timing::Month => moment.elapsed,
            Timing::Season => 0.5 * duration,
        };
        if let Some(subseasons) = self.model.stock.compatibility.subseasons {
            let subseason = duration / subseasons as f64;
            elapsed = (elapsed / subseason + TOLERANCE).floor() * subseason;
        }
        let settlement = calendar.settlement();
        moment.season == settlement.season && elapsed + TOLERANCE < settlement.elapsed
    }
}
