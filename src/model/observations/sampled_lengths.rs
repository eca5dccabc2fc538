//! The lengths of the fish that a fleet's observations see.
//!
//! With `N(a)` fish within reach, the age-length key `K` and the selectivity `S` of a part of the catch, an observation
//! sees `N(a) S(a) K(l, a) S(l)` fish of each age and length (Methot and Wetzel 2013). That table is never formed. Each
//! of its sums is a matrix product with the key.

use std::collections::BTreeMap;

use autodiff::Array;

use super::sampled::{Batch, SamplingTime};
use crate::model::biology::size_at_age::through_key;
use crate::model::{RecordedModel, SizeAtAge, Tensor};
use crate::stock::Dimension::{Age, GrowthPattern, Length, Observation, Settlement, Sex};
use crate::stock::{Shape, Timing};

/// From so many observations with one key, it pays to transpose the key and multiply them all at once.
const FEWEST_FOR_ONE_PRODUCT: usize = 4;

/// What tells one age-length key of a history from another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct KeyTime {
    growth_period: usize,
    season: usize,
    subseason: usize,
}

impl<'g> Batch<'_, 'g> {
    /// By observation, sex and length: `S(l) sum over a of K(l, a) S(a) N(a)`, summed over the groups.
    pub fn at_length(&self) -> Tensor<'g> {
        self.at_length_of(None)
    }

    /// The same for one growth pattern, or else for all.
    pub fn at_length_of(&self, pattern: Option<usize>) -> Tensor<'g> {
        let mut by_key: BTreeMap<KeyTime, Vec<usize>> = BTreeMap::new();
        for (row, time) in self.times.iter().enumerate() {
            by_key.entry(self.key_time(time)).or_default().push(row);
        }
        let is_key_shared = !self.history.growth().varies();
        // For each observation, the fish of each sex.
        let mut sampled = vec![Vec::new(); self.times.len()];
        for rows in by_key.values() {
            let times: Vec<&SamplingTime> = rows.iter().map(|&row| &self.times[row]).collect();
            let key = self.key(times[0]);
            // Groups that share a key are summed before they meet it.
            let kept: Vec<_> = key.shape().dimensions().collect();
            let seen = |time: &&SamplingTime| {
                let fish = self.available(time) * self.seen_at_age(time);
                pattern.map_or(fish, |pattern| fish.at(GrowthPattern, pattern)).sum_keeping(&kept)
            };
            let at_age: Vec<Tensor> = times.iter().map(seen).collect();
            let key = pattern.map_or(key, |pattern| key.at(GrowthPattern, pattern));
            let groups = key.shape().without(Sex).without(Length).without(Age);
            let inhabited = self.inhabited(groups, pattern);
            for sex in 0..self.model.stock.dimensions.sexes {
                let of_group = |group: usize| {
                    let own = |values: Tensor<'g>| values.of_group(groups, group).select(Sex, sex);
                    (own(key), at_age.iter().map(|&fish| own(fish).values()).collect())
                };
                let by_group: Vec<_> = inhabited.iter().copied().map(of_group).collect();
                let spread = spread_over_lengths(&by_group, is_key_shared);
                for (&row, at_length) in rows.iter().zip(spread) {
                    sampled[row].push(at_length * self.seen_at_length(&self.times[row]).select(Sex, sex).values());
                }
            }
        }
        let shape = self.by_sex_and_length().with(Observation, self.times.len());
        Tensor::new(self.model.graph.concat(&sampled.concat()), shape)
    }

    /// The places among `groups` of those that may hold fish, and always at least one. `pattern` is that of all of them,
    /// if it is given.
    fn inhabited(&self, groups: Shape, pattern: Option<usize>) -> Vec<usize> {
        let stock = self.model.stock;
        let has_fish = |&place: &usize| {
            let is_of = |dimension, index| groups.size(dimension) == 1 || groups.index(place, dimension) == index;
            stock.dimensions.settler_groups().filter(|&group| stock.has_recruits(group)).any(|group| {
                let is_of_pattern = pattern.is_none_or(|pattern| pattern == group.growth_pattern);
                is_of_pattern && is_of(GrowthPattern, group.growth_pattern) && is_of(Settlement, group.settlement)
            })
        };
        let places: Vec<usize> = (0..groups.count()).filter(has_fish).collect();
        if places.is_empty() { vec![0] } else { places }
    }

    /// By observation, group and age: the sum, over the sampled fish, of a value that depends on length, such as their
    /// weight. `value` gives it in a season, by length and perhaps by sex.
    pub fn sum_over_lengths(&self, value: impl Fn(&SizeAtAge<'g>, usize) -> Tensor<'g>) -> Tensor<'g> {
        let per_fish = |time: &SamplingTime| {
            let at_length =
                self.seen_at_length(time) * self.model.as_observed(value(self.size(time), self.season(time)));
            self.seen_at_age(time) * self.through_key(time, at_length)
        };
        self.by_observation(|time| time.of_own_sex(self.available(time)) * per_fish(time))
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
    fn seen_at_length(&self, time: &SamplingTime) -> Tensor<'g> {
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
    fn key_time(&self, time: &SamplingTime) -> KeyTime {
        let size = self.size(time);
        let subseason = match self.timing(time) {
            Timing::Month => size.subseason_of(&self.model.stock.calendar, time.month),
            Timing::Season => size.mid_subseason(),
        };
        KeyTime { growth_period: size.period(), season: self.season(time), subseason }
    }

    fn key(&self, time: &SamplingTime) -> Tensor<'g> {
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

/// `sum over groups and a of K(l, a) n(a)`, for each of some observations. `groups` has the key of each group of one
/// sex, with its fish `n` at age in each observation. If all years share a key, its transpose serves other fleets too.
fn spread_over_lengths<'g>(groups: &[(Tensor<'g>, Vec<Array<'g>>)], is_key_shared: bool) -> Vec<Array<'g>> {
    let (first_key, first_fish) = &groups[0];
    let shape = first_key.shape();
    let ages = shape.size(Age);
    let rows = first_fish.len();
    let total = |product: &dyn Fn(Tensor<'g>, &[Array<'g>]) -> Array<'g>| {
        groups[1..].iter().fold(product(*first_key, first_fish), |sum, (key, fish)| sum + product(*key, fish))
    };
    if rows < FEWEST_FOR_ONE_PRODUCT && !is_key_shared {
        return (0..rows).map(|row| total(&|key, fish| key.values().matrix_product(fish[row], ages))).collect();
    }
    let mut by_age = Vec::new();
    for age in 0..ages {
        by_age.extend((0..shape.size(Length)).map(|length| shape.place(&[(Length, length), (Age, age)])));
    }
    let product = total(&|key, fish| key.graph().concat(fish).matrix_product(key.values().gather(&by_age), ages));
    let product = Tensor::new(product, shape.without(Age).with(Observation, rows));
    (0..rows).map(|row| product.select(Observation, row).values()).collect()
}
