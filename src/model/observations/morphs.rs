//! The share of each growth pattern in the fish that a fleet retains.

use autodiff::Array;

use super::sampled::{Batch, SamplingTime};
use crate::model::likelihood::morphs::misfit;
use crate::model::{History, Predictions, RecordedModel};
use crate::stock::Dimension::GrowthPattern;
use crate::stock::{CatchPart, MorphComposition, MorphCompositions, Stock};

/// `(p + c) / (1 + n c)`, where `p` is each of the `n` growth patterns' share of the retained numbers.
pub fn expected_shares<'g>(
    model: &RecordedModel<'g>,
    history: &History<'g>,
    morphs: &MorphCompositions,
    sample: &MorphComposition,
) -> Array<'g> {
    let times = [SamplingTime::new(sample.year, sample.month, sample.timing, CatchPart::Retained)];
    let numbers = Batch::new(model, history, sample.fleet, &times).numbers().sum_keeping(&[GrowthPattern]).values();
    let rescale = 1.0 + morphs.added_constant * numbers.len() as f64;
    (numbers / numbers.sum() + morphs.added_constant) / rescale
}

/// The fit to one sample, used or not.
#[derive(Clone, Debug)]
pub struct MorphPrediction<V = Vec<f64>> {
    /// For each growth pattern.
    pub shares: V,
    /// One value: the weighted log density, which is 0 if the sample is unused.
    pub ln_likelihood: V,
}

impl<'g> MorphPrediction<Array<'g>> {
    pub(super) fn record(model: &RecordedModel<'g>, history: &History<'g>) -> Vec<Self> {
        let of_sample = |MorphSample { settings, seen, .. }| {
            let shares = expected_shares(model, history, settings, seen);
            Self { shares, ln_likelihood: -misfit(model, settings, seen, shares) }
        };
        MorphSample::all(model.stock).into_iter().map(of_sample).collect()
    }
}

impl<V> MorphPrediction<V> {
    pub(super) fn map<W>(&self, convert: &mut impl FnMut(&V) -> W) -> MorphPrediction<W> {
        MorphPrediction { shares: convert(&self.shares), ln_likelihood: convert(&self.ln_likelihood) }
    }
}

/// One morph composition, and where its prediction is.
#[derive(Clone, Copy)]
pub struct MorphSample<'a> {
    pub settings: &'a MorphCompositions,
    pub seen: &'a MorphComposition,
    row: usize,
}

impl<'a> MorphSample<'a> {
    pub fn all(stock: &'a Stock) -> Vec<Self> {
        let Some(settings) = &stock.morph_compositions else { return Vec::new() };
        settings.observations.iter().enumerate().map(|(row, seen)| Self { settings, seen, row }).collect()
    }

    /// Whether it has a part in the posterior.
    pub fn counts(&self) -> bool {
        self.seen.used && self.seen.sample_size > 0.0 && self.settings.weight.last > 0.0
    }

    pub fn observed(&self) -> Vec<f64> {
        self.settings.shares(&self.seen.amounts)
    }

    pub fn predicted<'p>(&self, fitted: &'p Predictions) -> &'p [f64] {
        &fitted.morphs[self.row].shares
    }

    pub fn ln_likelihood(&self, fitted: &Predictions) -> f64 {
        fitted.morphs[self.row].ln_likelihood[0]
    }

    /// Pearson's, for each growth pattern: `(o - p) / sqrt(p (1 - p) / N)`.
    pub fn residuals(&self, fitted: &Predictions) -> Vec<f64> {
        let residual = |(observed, &share): (f64, &f64)| {
            (observed - share) / (share * (1.0 - share) / self.seen.sample_size).sqrt()
        };
        self.observed().into_iter().zip(self.predicted(fitted)).map(residual).collect()
    }
}
