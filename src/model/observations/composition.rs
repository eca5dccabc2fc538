//! The proportions at age that the model predicts for a fleet's samples.

use std::collections::HashMap;

use autodiff::Array;

use super::bins::Bins;
use super::sampled::{self, SamplingTime};
use crate::model::{History, RecordedModel, Tensor};
use crate::stock::Dimension::{Age, Observation};
use crate::stock::{Composition, Compositions, Shape};

/// Keeps proportions finite when no fish is selected.
const EMPTY_SAMPLE_GUARD: f64 = 1e-15;
/// With no added constant, this is added to each prediction, so that a fish of an unselected age has a finite cost.
/// A floor would do the same, but has no slope to lead the optimiser off it.
pub const LEAST_PROPORTION: f64 = 1e-15;

/// One fleet's age compositions within a recorded history.
pub struct PredictedCompositions<'a, 'g> {
    pub model: &'a RecordedModel<'g>,
    pub history: &'a History<'g>,
    pub fleet_index: usize,
    pub settings: &'g Compositions,
}

impl<'g> PredictedCompositions<'_, 'g> {
    /// The proportion in each kept bin of some samples, end to end. With `x` fish read into a bin, `k` kept bins and the
    /// added constant `c`, as in Stock Synthesis (Methot and Wetzel 2013):
    ///
    /// `p = (x / sum of x + c) / (1 + k c)`
    pub fn proportions(&self, samples: &[&Composition]) -> Array<'g> {
        let added_constant = self.settings.added_constant;
        let bins: Vec<Bins> = samples.iter().map(|sample| Bins::new(self.settings, sample)).collect();
        let kept: Vec<Vec<usize>> = bins.iter().map(Bins::kept).collect();
        let columns = samples.iter().map(|sample| sample.amounts.len()).max().unwrap_or(1);

        let sampled = self.sampled(samples);
        let read = self.read_into_bins(sampled, samples, &bins, columns);
        let rescale: Vec<f64> = kept.iter().map(|kept| 1.0 / (1.0 + added_constant * kept.len() as f64)).collect();
        let rescale = self.model.graph.constant(&rescale);
        let totals = if self.settings.shares_before_ageing_error {
            sampled.values().row_sums(sampled.shape().stride(Observation))
        } else {
            read.row_sums(columns)
        };
        let scale = rescale / (totals + EMPTY_SAMPLE_GUARD);
        let proportions = read * scale.repeat_each(columns) + (added_constant * rescale).repeat_each(columns);

        let shape = Shape::along(Observation, samples.len()).with(Age, columns);
        let mut places = Vec::new();
        for (row, kept) in kept.iter().enumerate() {
            places.extend(kept.iter().map(|&column| shape.place(&[(Observation, row), (Age, column)])));
        }
        let proportions = proportions.gather(&places);
        if added_constant == 0.0 { proportions + LEAST_PROPORTION } else { proportions }
    }

    /// The [proportions](Self::proportions) of each of the fleet's samples, used or not.
    pub fn proportions_by_sample(&self) -> Vec<Array<'g>> {
        let samples: Vec<&Composition> = self.settings.observations.iter().collect();
        let mut rest = self.proportions(&samples);
        let mut by_sample = Vec::new();
        for sample in samples {
            let kept = Bins::new(self.settings, sample).kept().len();
            by_sample.push(rest.slice(0..kept));
            rest = rest.slice(kept..rest.len());
        }
        by_sample
    }

    /// `exp(ln_theta)`, which may be another fleet's. It is 1 without that parameter.
    pub fn theta(&self) -> Array<'g> {
        let holder = self.model.stock.fleets[self.settings.theta_from.unwrap_or(self.fleet_index)].compositions();
        match holder.and_then(|holder| holder.ln_theta) {
            Some(ln_theta) => self.model.values.natural(ln_theta).exp(),
            None => self.model.graph.scalar(1.0),
        }
    }

    /// The fish that each sample is taken from, by observation and at true age.
    fn sampled(&self, samples: &[&Composition]) -> Tensor<'g> {
        let in_weight = self.model.stock.fleets[self.fleet_index].observation_filter.compositions_in_weight;
        let times: Vec<SamplingTime> = samples.iter().map(|&sample| sample.into()).collect();
        let mut parts = Vec::new();
        for batch in sampled::batches(self.model, self.history, self.fleet_index, &times) {
            let numbers = batch.numbers();
            parts.push(if in_weight { numbers * batch.weight() } else { numbers });
        }
        Tensor::concat(Observation, &parts)
    }

    /// Each sample's fish times its ageing key, in a row of `columns`. Samples that are read alike share a key.
    fn read_into_bins(
        &self,
        sampled: Tensor<'g>,
        samples: &[&Composition],
        bins: &[Bins],
        columns: usize,
    ) -> Array<'g> {
        let mut keys = Vec::new();
        let mut known_keys = HashMap::new();
        let mut key_of_sample = Vec::new();
        for (sample, bins) in samples.iter().zip(bins) {
            let key = known_keys.entry((sample.ageing_error, bins)).or_insert_with(|| {
                keys.push(bins.ageing_key(self.model.stock, sample.ageing_error, columns));
                keys.len() - 1
            });
            key_of_sample.push(*key);
        }
        sampled.values().map_rows(sampled.shape().stride(Observation), &keys, &key_of_sample)
    }
}
