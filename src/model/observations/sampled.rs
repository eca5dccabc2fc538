//! The fish that a fleet's observations see.

use crate::model::{CatchMeasure, History, RecordedModel, Tensor};
use crate::stock::Dimension::Observation;
use crate::stock::{Calendar, CatchUnits, Composition, Fleet, IndexObservation, Timing, Year};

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

/// Divides a fleet's observations into batches, in their order.
pub fn batches<'a, 'g>(
    model: &'a RecordedModel<'g>,
    history: &'a History<'g>,
    fleet_index: usize,
    times: &'a [SamplingTime],
) -> Vec<Batch<'a, 'g>> {
    times.chunks(1).map(|times| Batch { model, history, fleet_index, times }).collect()
}

impl<'g> Batch<'_, 'g> {
    /// By observation, the numbers at age that the fleet selects and counts (Methot and Wetzel 2013):
    ///
    /// `S(a) N(a) exp(-Z(a) u)` at `u` years into the season, or `S(a) N(a) (1 - exp(-Z(a) t)) / Z(a)` over all of it.
    pub fn numbers(&self) -> Tensor<'g> {
        let available = self.by_observation(|time| self.available(time));
        let selectivity = self.model.selectivity(self.fleet_index, self.times[0].year);
        let sampled = available * selectivity * self.by_observation(|time| self.counted(time));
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

    /// The fish within reach at the time or, with season timing, the season's fish-years.
    fn available(&self, time: &SamplingTime) -> Tensor<'g> {
        let moment = self.calendar().moment(time.month);
        let season = &self.history.year(time.year).seasons[moment.season];
        match time.timing.unwrap_or(self.fleet().timing) {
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
        let mut elapsed = match time.timing.unwrap_or(self.fleet().timing) {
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
