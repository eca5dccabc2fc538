//! The fish that a fleet's observations see, in the bins of the data.
//!
//! With `n(a)` fish of each age, the age-length key `K`, selectivity at length `S`, and `B(l, b)` for what a fish of a
//! population bin adds to a bin of the data (Methot and Wetzel 2013):
//!
//! `x(b) = sum over a and l of n(a) K(l, a) S(l) B(l, b)`
//!
//! Either sum can come first. Many observations with one key and one selectivity share the sum over lengths.

use std::collections::BTreeMap;

use autodiff::Array;

use super::groups::in_groups;
use super::sampled::{Batch, SamplingTime};
use super::sampled_lengths::KeyTime;
use super::size_bins::{SizeBins, transposed};
use crate::model::Tensor;
use crate::stock::Dimension::{self, Age, GrowthPattern, Length, Observation, Settlement};
use crate::stock::{CatchPart, Sex, Sexes, Shape};

/// From so many observations, it pays to transpose a key that serves only their year.
const FEWEST_FOR_TRANSPOSE: usize = 4;
/// Fewer observations meet the key one at a time, so that the optimiser stacks them with those of other fleets.
const FEWEST_FOR_OWN_PRODUCT: usize = 8;

/// Observations for which this is the same have the same `K(l, a) S(l)`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    sex: Option<Sex>,
    key: KeyTime,
    /// The period and the part of the catch, if length has an effect.
    selectivity: Option<(usize, CatchPart)>,
}

/// The lengths that a batch of observations sees. Sexes count together, unless the observations name one.
struct BinnedLengths<'a, 'g> {
    batch: &'a Batch<'a, 'g>,
    /// The only growth pattern that counts, if not all do.
    pattern: Option<usize>,
    bins: &'a SizeBins<'g>,
}

impl<'g> BinnedLengths<'_, 'g> {
    /// `x(b)`, by observation and bin.
    fn amounts(&self) -> Tensor<'g> {
        let times = self.batch.times;
        let likenesses: Vec<Likeness> = times.iter().map(|time| self.likeness(time)).collect();
        let mut alike: BTreeMap<Likeness, usize> = BTreeMap::new();
        for &likeness in &likenesses {
            *alike.entry(likeness).or_default() += 1;
        }
        let shares_sum = |row: usize| self.pays_to_sum_lengths_first(&times[row], alike[&likenesses[row]]);
        let keys = (0..times.len()).map(|row| (times[row].sex, shares_sum(row).then_some(likenesses[row])));
        let amounts = in_groups(self.batch.model.graph, keys, |rows| {
            let times: Vec<SamplingTime> = rows.iter().map(|&row| times[row]).collect();
            if shares_sum(rows[0]) { self.summing_lengths_first(&times) } else { self.summing_ages_first(&times) }
        });
        Tensor::new(amounts, Shape::along(Observation, times.len()).with(Length, self.bins.count()))
    }

    fn likeness(&self, time: &SamplingTime) -> Likeness {
        let &Batch { model, fleet_index, .. } = self.batch;
        let at_length = model.part_selectivity(fleet_index, time.year, time.part).at_length;
        let selectivity = at_length.map(|_| (model.selectivity_period(fleet_index, time.year), time.part));
        Likeness { sex: time.sex, key: self.batch.key_time(time), selectivity }
    }

    /// Compares the work of the two orders, for some `observations` that are like the one at `time`.
    fn pays_to_sum_lengths_first(&self, time: &SamplingTime, observations: usize) -> bool {
        let dimensions = &self.batch.model.stock.dimensions;
        let groups = self.inhabited(self.groups(time)).len();
        let lengths = dimensions.length_bins.len();
        let classes = groups * dimensions.ages();
        let for_keys = groups * self.bins.work_on_key(lengths, dimensions.ages());
        let lengths_first = for_keys + observations * classes * self.bins.count();
        let ages_first = observations * (classes * lengths + self.bins.work_on_row(lengths));
        lengths_first < ages_first
    }

    /// `sum over a of n(a) (sum over l of K(l, a) S(l) B(l, b))`, for observations that are alike.
    fn summing_lengths_first(&self, times: &[SamplingTime]) -> Array<'g> {
        let graph = self.batch.model.graph;
        let sexes = self.sexes(&times[0]);
        let selectivity = self.batch.seen_at_length(&times[0]);
        let mut per_fish = Vec::new();
        for (key, sex) in self.of_each_group(self.key(&times[0]), &times[0], &sexes) {
            let selectivity = selectivity.select(Dimension::Sex, sex as usize).values();
            per_fish.push(self.bins.per_fish(key, selectivity, sex));
        }
        let per_fish = graph.concat(&per_fish);
        let fish: Vec<Array> = times.iter().flat_map(|time| self.fish(time, &sexes)).collect();
        graph.concat(&fish).matrix_product(per_fish, per_fish.len() / self.bins.count())
    }

    /// `sum over l of (sum over a of n(a) K(l, a)) S(l) B(l, b)`, for observations of the same sexes.
    fn summing_ages_first(&self, times: &[SamplingTime]) -> Array<'g> {
        let graph = self.batch.model.graph;
        let of_sex = |sex: Sex| {
            let selected = in_groups(graph, times.iter().map(|time| self.batch.key_time(time)), |rows| {
                let times: Vec<_> = rows.iter().map(|&row| SamplingTime { sex: Some(sex), ..times[row] }).collect();
                self.selected(self.spread_over_lengths(&times, sex), &times)
            });
            self.bins.fill(selected, sex)
        };
        graph.total(&self.sexes(&times[0]).into_iter().map(of_sex).collect::<Vec<_>>())
    }

    /// Fish by observation and length, times `S(l)`. Each observation names its sex.
    fn selected(&self, at_length: Tensor<'g>, times: &[SamplingTime]) -> Array<'g> {
        let mut parts = Vec::new();
        let mut rows = 0..0;
        for alike in times.chunk_by(|first, second| self.likeness(first) == self.likeness(second)) {
            rows = rows.end..rows.end + alike.len();
            let selectivity = alike[0].of_own_sex(self.batch.seen_at_length(&alike[0]));
            parts.push((at_length.range(Observation, rows.clone()) * selectivity).values());
        }
        at_length.graph().concat(&parts)
    }

    /// `sum over a of n(a) K(l, a)`, for each of some observations with one key. If all years share a key, its
    /// transpose serves other fleets too.
    fn spread_over_lengths(&self, times: &[SamplingTime], sex: Sex) -> Tensor<'g> {
        let graph = self.batch.model.graph;
        let dimensions = &self.batch.model.stock.dimensions;
        let keys = self.of_each_group(self.key(&times[0]), &times[0], &[sex]);
        let shape = dimensions.shape(&[Length]).with(Observation, times.len());
        if times.len() < FEWEST_FOR_TRANSPOSE && self.batch.history.growth().varies() {
            let of_time = |time: &SamplingTime| {
                let groups = keys.iter().zip(self.fish(time, &[sex]));
                let at_length = groups.map(|((key, _), fish)| key.values().matrix_product(fish, dimensions.ages()));
                graph.total(&at_length.collect::<Vec<_>>())
            };
            return Tensor::new(graph.concat(&times.iter().map(of_time).collect::<Vec<_>>()), shape);
        }
        let by_age = graph.concat(&keys.iter().map(|&(key, _)| transposed(key)).collect::<Vec<_>>());
        let spread = |times: &[SamplingTime]| {
            let fish: Vec<Array> = times.iter().flat_map(|time| self.fish(time, &[sex])).collect();
            graph.concat(&fish).matrix_product(by_age, keys.len() * dimensions.ages())
        };
        let together = if times.len() < FEWEST_FOR_OWN_PRODUCT { 1 } else { times.len() };
        Tensor::new(graph.concat(&times.chunks(together).map(spread).collect::<Vec<_>>()), shape)
    }

    /// `n(a)` for each group that has its own key, and then each sex. Groups that share a key are summed.
    fn fish(&self, time: &SamplingTime, sexes: &[Sex]) -> Vec<Array<'g>> {
        let fish = self.of_pattern(time.of_own_sex(self.batch.available(time)) * self.batch.seen_at_age(time));
        let fish = fish.sum_keeping(&self.key(time).shape().dimensions().collect::<Vec<_>>());
        self.of_each_group(fish, time, sexes).into_iter().map(|(fish, _)| fish.values()).collect()
    }

    /// Takes values apart by the groups that have their own key and may hold fish, and then by sex.
    fn of_each_group(&self, values: Tensor<'g>, time: &SamplingTime, sexes: &[Sex]) -> Vec<(Tensor<'g>, Sex)> {
        let groups = self.groups(time);
        let mut parts = Vec::new();
        for group in self.inhabited(groups) {
            let of_group = values.of_group(groups, group);
            parts.extend(sexes.iter().map(|&sex| (of_group.at(Dimension::Sex, sex as usize), sex)));
        }
        parts
    }

    /// The places among `groups` of those that may hold fish, and always at least one.
    fn inhabited(&self, groups: Shape) -> Vec<usize> {
        let stock = self.batch.model.stock;
        let has_fish = |&place: &usize| {
            let is_of = |dimension, index| groups.size(dimension) == 1 || groups.index(place, dimension) == index;
            stock.dimensions.settler_groups().filter(|&group| stock.has_recruits(group)).any(|group| {
                let is_of_pattern = self.pattern.is_none_or(|pattern| pattern == group.growth_pattern);
                is_of_pattern && is_of(GrowthPattern, group.growth_pattern) && is_of(Settlement, group.settlement)
            })
        };
        let places: Vec<usize> = (0..groups.count()).filter(has_fish).collect();
        if places.is_empty() { vec![0] } else { places }
    }

    /// Those of one sex that have their own key.
    fn groups(&self, time: &SamplingTime) -> Shape {
        self.key(time).shape().without(Dimension::Sex).without(Length).without(Age)
    }

    fn key(&self, time: &SamplingTime) -> Tensor<'g> {
        self.of_pattern(self.batch.key(time))
    }

    fn of_pattern(&self, values: Tensor<'g>) -> Tensor<'g> {
        self.pattern.map_or(values, |pattern| values.at(GrowthPattern, pattern))
    }

    fn sexes(&self, time: &SamplingTime) -> Vec<Sex> {
        time.sex.map_or(Sex::BOTH[..self.batch.model.stock.dimensions.sexes].to_vec(), |sex| vec![sex])
    }
}

impl<'g> Batch<'_, 'g> {
    /// `x(b)` by observation and bin, and by sex if the `sexes` are joint. If a growth `pattern` is given, only it counts.
    pub fn in_bins(&self, bins: &SizeBins<'g>, sexes: Sexes, pattern: Option<usize>) -> Tensor<'g> {
        let of_sex = |sex: Option<Sex>| {
            let times: Vec<SamplingTime> = self.times.iter().map(|&time| SamplingTime { sex, ..time }).collect();
            let batch = Batch::new(self.model, self.history, self.fleet_index, &times);
            BinnedLengths { batch: &batch, pattern, bins }.amounts()
        };
        match sexes {
            _ if self.model.stock.dimensions.sexes == 1 => of_sex(None),
            Sexes::Combined => of_sex(None),
            Sexes::Female => of_sex(Some(Sex::Female)),
            Sexes::Male => of_sex(Some(Sex::Male)),
            Sexes::Joint => Tensor::concat(Dimension::Sex, &Sex::BOTH.map(|sex| of_sex(Some(sex)))),
        }
    }
}
