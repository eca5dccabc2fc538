//! The lengths of the fish that a fleet's observations see.
//!
//! With `N(a)` fish within reach, the age-length key `K` and the selectivity `S` of a part of the catch, an observation
//! sees `N(a) S(a) K(l, a) S(l)` fish of each age and length (Methot and Wetzel 2013). That table is never formed. Each
//! of its sums is a matrix product with the key.

use std::collections::BTreeMap;

use autodiff::Array;

use super::sampled::{Batch, SamplingTime};
use crate::model::{SizeAtAge, Tensor};
use crate::stock::Dimension::{Age, Length, Observation, Sex};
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
    /// By observation, sex and length: `S(l) sum over a of K(l, a) S(a) N(a)`.
    pub fn at_length(&self) -> Tensor<'g> {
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
            let at_age: Vec<Tensor> = times.iter().map(|time| self.available(time) * self.seen_at_age(time)).collect();
            for sex in 0..self.model.stock.dimensions.sexes {
                let of_sex: Vec<Array> = at_age.iter().map(|at_age| at_age.select(Sex, sex).values()).collect();
                let spread = spread_over_lengths(key.select(Sex, sex), &of_sex, is_key_shared);
                for (&row, at_length) in rows.iter().zip(spread) {
                    sampled[row].push(at_length * self.seen_at_length(&self.times[row]).select(Sex, sex).values());
                }
            }
        }
        let shape = self.by_sex_and_length().with(Observation, self.times.len());
        Tensor::new(self.model.graph.concat(&sampled.concat()), shape)
    }

    /// By observation, sex and age: the sum, over the sampled fish, of a value that depends on length, such as their
    /// weight. `value` gives it in a season, by length and perhaps by sex.
    pub fn sum_over_lengths(&self, value: impl Fn(&SizeAtAge<'g>, usize) -> Tensor<'g>) -> Tensor<'g> {
        let per_fish = |time: &SamplingTime| {
            let at_length = self.seen_at_length(time) * value(self.size(time), self.season(time));
            self.seen_at_age(time) * self.through_key(time, at_length)
        };
        self.by_observation(|time| time.of_own_sex(self.available(time)) * per_fish(time))
    }

    /// By sex and age, the share of the fish whose length lets an observation see them: `sum over l of K(l, a) S(l)`.
    pub(super) fn seen_for_length(&self, time: &SamplingTime) -> Tensor<'g> {
        self.through_key(time, self.seen_at_length(time))
    }

    /// `sum over l of K(l, a) x(l)`, over an observation's lengths. It has only the observation's sex, if it names one.
    fn through_key(&self, time: &SamplingTime, at_length: Tensor<'g>) -> Tensor<'g> {
        let dimensions = &self.model.stock.dimensions;
        let range = time.lengths.and_then(|lengths| lengths.bins(&dimensions.length_bins));
        let range = range.unwrap_or(0..dimensions.length_bins.len());
        let key = self.key(time);
        let of_sex = |sex: usize| {
            let weights = at_length.select(Sex, sex).range(Length, range.clone()).values();
            let key = key.select(Sex, sex).range(Length, range.clone()).values();
            Tensor::along(Age, weights.matrix_product(key, range.len()))
        };
        match time.sex {
            Some(sex) => of_sex(sex as usize),
            None => Tensor::concat(Sex, &(0..dimensions.sexes).map(of_sex).collect::<Vec<_>>()),
        }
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

/// `sum over a of K(l, a) n(a)`, for each of some arrays `n` at age. `key` is that of one sex. If all years share it,
/// its transpose serves other fleets too.
fn spread_over_lengths<'g>(key: Tensor<'g>, at_age: &[Array<'g>], is_key_shared: bool) -> Vec<Array<'g>> {
    let shape = key.shape();
    let ages = shape.size(Age);
    if at_age.len() < FEWEST_FOR_ONE_PRODUCT && !is_key_shared {
        return at_age.iter().map(|&numbers| key.values().matrix_product(numbers, ages)).collect();
    }
    let mut by_age = Vec::new();
    for age in 0..ages {
        by_age.extend((0..shape.size(Length)).map(|length| shape.place(&[(Length, length), (Age, age)])));
    }
    let product = key.graph().concat(at_age).matrix_product(key.values().gather(&by_age), ages);
    let product = Tensor::new(product, shape.without(Age).with(Observation, at_age.len()));
    (0..at_age.len()).map(|row| product.select(Observation, row).values()).collect()
}
