//! The lengths of the fish that a fleet's observations see.
//!
//! With `N(a)` fish within reach, the age-length key `K` and the selectivity `S` of a part of the catch, an observation
//! sees `N(a) S(a) K(l, a) S(l)` fish of each age and length (Methot and Wetzel 2013). That table is never formed. Each
//! of its sums is a matrix product with the key.

use autodiff::Array;

use super::sampled::{Batch, SamplingTime};
use crate::model::biology::size_at_age::through_key;
use crate::model::{RecordedModel, SizeAtAge, Tensor};
use crate::stock::Dimension::{GrowthPattern, Length, Sex};
use crate::stock::{Shape, Timing};

/// What tells one age-length key of a history from another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct KeyTime {
    growth_period: usize,
    season: usize,
    subseason: usize,
}

impl<'g> Batch<'_, 'g> {
    /// By observation, group and age: the sum, over the sampled fish, of a value that depends on length, such as their
    /// weight. `value` gives it in a season, by length and perhaps by sex.
    pub fn sum_over_lengths(&self, value: impl Fn(&SizeAtAge<'g>, usize) -> Tensor<'g>) -> Tensor<'g> {
        self.by_observation(|time| time.of_own_sex(self.available(time)) * self.per_available_fish(time, &value))
    }

    /// For each observation, the total of [`sum_over_lengths`](Self::sum_over_lengths) over all groups and ages.
    pub fn totals(&self, value: impl Fn(&SizeAtAge<'g>, usize) -> Tensor<'g>) -> Array<'g> {
        let total = |time| self.per_available_fish(time, &value).dot(time.of_own_sex(self.available(time)));
        self.model.graph.concat(&self.times.iter().map(total).collect::<Vec<_>>())
    }

    /// `S(a) sum over l of K(l, a) S(l) x(l)`, where `value` gives `x`.
    fn per_available_fish(
        &self,
        time: &SamplingTime,
        value: impl Fn(&SizeAtAge<'g>, usize) -> Tensor<'g>,
    ) -> Tensor<'g> {
        let at_length = self.seen_at_length(time) * self.model.as_observed(value(self.size(time), self.season(time)));
        self.seen_at_age(time) * self.through_key(time, at_length)
    }

    /// By group and age, the share of the fish whose length lets an observation see them: `sum over l of K(l, a) S(l)`.
    pub(super) fn seen_for_length(&self, time: &SamplingTime) -> Tensor<'g> {
        self.through_key(time, self.seen_at_length(time))
    }

    /// `sum over l of K(l, a) x(l)`, over an observation's lengths. It has only the observation's sex, if it names one.
    fn through_key(&self, time: &SamplingTime, at_length: Tensor<'g>) -> Tensor<'g> {
        let dimensions = &self.model.stock.dimensions;
        let range = time.lengths.and_then(|lengths| lengths.bins(&dimensions.length_bins));
        let range = range.unwrap_or(0..dimensions.length_bins.len());
        through_key(self.key(time), at_length, range, time.sex.map(|sex| sex as usize))
    }

    /// `S(l)`, by sex and length.
    pub(super) fn seen_at_length(&self, time: &SamplingTime) -> Tensor<'g> {
        let shape = self.by_sex_and_length();
        match self.model.part_selectivity(self.fleet_index, time.year, time.part).at_length {
            Some(selectivity) => selectivity.broadcast(shape),
            None => Tensor::filled(self.model.graph, shape, 1.0),
        }
    }

    fn by_sex_and_length(&self) -> Shape {
        self.model.stock.dimensions.shape(&[Sex, Length])
    }

    fn size(&self, time: &SamplingTime) -> &SizeAtAge<'g> {
        let size = self.history.year(time.year).conditions.size.as_ref();
        size.expect("a stock whose observations depend on length has sizes at age")
    }

    /// A sample of a whole season's catch has the lengths of mid-season.
    pub(super) fn key_time(&self, time: &SamplingTime) -> KeyTime {
        let size = self.size(time);
        let subseason = match self.timing(time) {
            Timing::Month => size.subseason_of(&self.model.stock.calendar, time.month),
            Timing::Season => size.mid_subseason(),
        };
        KeyTime { growth_period: size.period(), season: self.season(time), subseason }
    }

    pub(super) fn key(&self, time: &SamplingTime) -> Tensor<'g> {
        let at = self.key_time(time);
        self.size(time).key(at.season, at.subseason)
    }
}

impl<'g> RecordedModel<'g> {
    /// A size at length as observations take it: each growth pattern's own, or the first's for all.
    pub(super) fn as_observed(&self, at_length: Tensor<'g>) -> Tensor<'g> {
        if self.stock.compatibility.first_pattern_weights { at_length.at(GrowthPattern, 0) } else { at_length }
    }
}
