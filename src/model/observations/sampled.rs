//! The fish that a fleet's observations see.

use crate::model::{CatchMeasure, History, RecordedModel, Tensor};
use crate::stock::Dimension::{self, Observation, Settlement};
use crate::stock::{
    Calendar, CatchPart, CatchUnits, Composition, Fleet, IndexObservation, LengthRange, Sex, Timing, Year,
};

/// Fewer observations are predicted one at a time, which then takes no more operations.
const SMALLEST_BATCH: usize = 5;

/// When an observation is made, and of which fish.
#[derive(Clone, Copy)]
pub struct SamplingTime {
    pub year: Year,
    pub month: f64,
    /// The fleet's if absent.
    pub timing: Option<Timing>,
    pub part: CatchPart,
    /// All lengths if absent.
    pub lengths: Option<LengthRange>,
    /// If it is given, the fish at age have no dimension of sex. All times of a batch give it, or none does.
    pub sex: Option<Sex>,
}

impl SamplingTime {
    /// Of both sexes and all lengths.
    pub fn new(year: Year, month: f64, timing: Option<Timing>, part: CatchPart) -> Self {
        Self { year, month, timing, part, lengths: None, sex: None }
    }

    /// The part of some values that is for the observation's sex, if it names one and they differ by sex.
    pub(super) fn of_own_sex<'g>(&self, values: Tensor<'g>) -> Tensor<'g> {
        match self.sex {
            Some(sex) if values.shape().size(Dimension::Sex) > 1 => values.select(Dimension::Sex, sex as usize),
            _ => values,
        }
    }
}

/// A fishery's index counts only what it retains.
impl From<&IndexObservation> for SamplingTime {
    fn from(observation: &IndexObservation) -> Self {
        Self::new(observation.year, observation.month, observation.timing, CatchPart::Retained)
    }
}

impl From<&Composition> for SamplingTime {
    fn from(sample: &Composition) -> Self {
        Self { lengths: sample.lengths, ..Self::new(sample.year, sample.month, sample.timing, sample.part) }
    }
}

/// One or more of a fleet's observations, which are predicted together.
pub struct Batch<'a, 'g> {
    pub(super) model: &'a RecordedModel<'g>,
    pub(super) history: &'a History<'g>,
    pub(super) fleet_index: usize,
    pub(super) times: &'a [SamplingTime],
    /// Whether one curve by age is all that selects their fish.
    has_one_curve: bool,
}

/// Divides a fleet's observations into batches, in their order. Where only age selects the fish, a batch shares a curve,
/// and one multiplication applies it.
pub fn batches<'a, 'g>(
    model: &'a RecordedModel<'g>,
    history: &'a History<'g>,
    fleet_index: usize,
    times: &'a [SamplingTime],
) -> Vec<Batch<'a, 'g>> {
    let all = Batch::new(model, history, fleet_index, times);
    if times.iter().any(|time| !all.is_selected_by_age_alone(time)) {
        return vec![all];
    }
    let curve = |time: &SamplingTime| model.selectivity_period(fleet_index, time.year);
    let go_together = |first: &SamplingTime, second: &SamplingTime| {
        curve(first) == curve(second) && !all.is_selected_for_catch(first) && !all.is_selected_for_catch(second)
    };
    let mut batches = Vec::new();
    for run in times.chunk_by(go_together) {
        let size = if run.len() < SMALLEST_BATCH { 1 } else { run.len() };
        batches.extend(run.chunks(size).map(|times| Batch { times, has_one_curve: true, ..all }));
    }
    batches
}

impl<'a, 'g> Batch<'a, 'g> {
    /// Any of a fleet's observations.
    pub fn new(
        model: &'a RecordedModel<'g>,
        history: &'a History<'g>,
        fleet_index: usize,
        times: &'a [SamplingTime],
    ) -> Self {
        Self { model, history, fleet_index, times, has_one_curve: false }
    }

    /// By observation and group, the numbers at age that the fleet selects and counts (Methot and Wetzel 2013):
    ///
    /// `S(a) N(a) exp(-Z(a) u)` at `u` years into the season, or `S(a) N(a) (1 - exp(-Z(a) t)) / Z(a)` over all of it.
    ///
    /// `S(a)` includes the effect of selectivity by length, of retention, and of the observation's range of lengths.
    pub fn numbers(&self) -> Tensor<'g> {
        if !self.has_one_curve {
            return self
                .by_observation(|time| time.of_own_sex(self.available(time)) * time.of_own_sex(self.seen(time)));
        }
        let available = self.by_observation(|time| self.available(time));
        let sampled = available * self.selectivity() * self.by_observation(|time| self.counted(time));
        let mut settlements = 0..self.calendar().settlements.len();
        if !settlements.any(|settlement| self.times.iter().any(|time| self.awaits_settlement(time, settlement))) {
            return sampled;
        }
        sampled * self.by_observation(|time| self.settled(time))
    }

    /// By observation, the fleet's weight at age.
    pub fn weight(&self) -> Tensor<'g> {
        let stock = self.model.stock;
        let weights = &self.fleet().weight;
        if !stock.compatibility.first_pattern_weights {
            return self.by_observation(|time| self.model.table_row(weights, time.year, self.season(time)));
        }
        let groups: Vec<_> = stock.dimensions.settler_groups().map(|group| weights.of_group(group)).collect();
        self.by_observation(|time| {
            let of_sex = |sex: usize| {
                let row = groups[sex % groups.len()].at(time.year, self.season(time));
                let at_age = stock.dimensions.of_sex(row, sex / groups.len());
                Tensor::along(Dimension::Age, self.model.graph.constant(at_age))
            };
            Tensor::from_each(Dimension::Sex, stock.dimensions.sexes, of_sex)
        })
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

    fn is_selected_by_age_alone(&self, time: &SamplingTime) -> bool {
        let fleet = self.fleet();
        !fleet.depends_on_length() && fleet.retention.is_none() && time.lengths.is_none() && time.sex.is_none()
    }

    /// The share of the fish within reach that an observation sees, at age.
    fn seen(&self, time: &SamplingTime) -> Tensor<'g> {
        let selectivity = self.model.part_selectivity(self.fleet_index, time.year, time.part);
        if selectivity.at_length.is_none() && time.lengths.is_none() {
            return self.seen_at_age(time);
        }
        self.seen_at_age(time) * self.seen_for_length(time)
    }

    /// The factor of that share that does not depend on length. It has only the observation's sex, if it names one.
    pub(super) fn seen_at_age(&self, time: &SamplingTime) -> Tensor<'g> {
        let selectivity = self.model.part_selectivity(self.fleet_index, time.year, time.part).at_age;
        time.of_own_sex(selectivity * self.counted(time) * self.settled(time))
    }

    /// 1 at each age, but 0 at that of recruits that are yet to settle.
    fn settled(&self, time: &SamplingTime) -> Tensor<'g> {
        let settlements = &self.calendar().settlements;
        Tensor::from_each(Settlement, settlements.len(), |settlement| {
            let is_awaited = self.awaits_settlement(time, settlement);
            self.model.age_indicator(|age| age != settlements[settlement].age || !is_awaited)
        })
    }

    pub(super) fn by_observation(&self, at_age: impl Fn(&SamplingTime) -> Tensor<'g>) -> Tensor<'g> {
        Tensor::concat(Observation, &self.times.iter().map(|time| time.of_own_sex(at_age(time))).collect::<Vec<_>>())
    }

    fn calendar(&self) -> &'g Calendar {
        &self.model.stock.calendar
    }

    fn fleet(&self) -> &'g Fleet {
        &self.model.stock.fleets[self.fleet_index]
    }

    pub(super) fn season(&self, time: &SamplingTime) -> usize {
        self.calendar().moment(time.month).season
    }

    pub(super) fn timing(&self, time: &SamplingTime) -> Timing {
        time.timing.unwrap_or(self.fleet().timing)
    }

    /// The fish within reach at the time or, with season timing, the season's fish-years.
    pub(super) fn available(&self, time: &SamplingTime) -> Tensor<'g> {
        let moment = self.calendar().moment(time.month);
        let season = &self.history.year(time.year).seasons[moment.season];
        let in_all_areas = match self.timing(time) {
            Timing::Month => {
                season.available_after(moment.elapsed + self.fleet().observation_filter.month_shift / 12.0)
            }
            Timing::Season => season.fished.fish_years,
        };
        in_all_areas.in_area(self.fleet().area)
    }

    /// The share of the selected fish that is counted. A fishery whose releases are data counts only what it keeps.
    fn counted(&self, time: &SamplingTime) -> Tensor<'g> {
        let fishery = self.model.stock.fishery_of(self.fleet_index);
        let Some(fishery) = fishery.filter(|fishery| fishery.catches.discards.is_some()) else {
            return self.model.age_indicator(|age| self.fleet().observation_filter.sees(age));
        };
        let at_age = &self.history.year(time.year).conditions.fleets[fishery.index];
        at_age.catch_per_selected_fish(CatchMeasure::retained(CatchUnits::Numbers), self.season(time))
    }

    /// Whether the season's numbers hold recruits of a settlement that is yet to come at the time.
    fn awaits_settlement(&self, time: &SamplingTime, settlement: usize) -> bool {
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
        let settlement = calendar.settlement_moment(settlement);
        moment.season == settlement.season && elapsed + TOLERANCE < settlement.elapsed
    }
}
