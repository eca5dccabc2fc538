//! What a distribution of compositions gives, and what it is given.

use autodiff::Array;
use rand::Rng;

use crate::stock::{Compositions, Distribution, Errors};

pub type CompositionErrors = Errors<dyn CompositionDistribution>;

pub trait CompositionDistribution: Distribution {
    /// The samples' term in the objective: their negative log density, plus [`ln_constant`](Self::ln_constant).
    fn misfit<'g>(&self, samples: &Samples<'g>) -> Array<'g>;

    /// The part of the log density that the objective leaves out. No parameter moves it.
    fn ln_constant(&self, _samples: &Samples<'_>) -> f64 {
        0.0
    }

    /// The count in each bin of a new sample.
    fn draw(&self, sample: &FittedSample<'_>, random: &mut dyn Rng) -> Vec<f64>;

    /// The size of a multinomial sample with the same variance.
    fn effective_size(&self, sample: &FittedSample<'_>) -> f64 {
        sample.size
    }

    /// Each bin's residual at a sample size `n`. The default is Pearson's, `(o - p) / sqrt(p (1 - p) / n)`.
    fn residuals(&self, sample: &FittedSample<'_>, size: f64) -> Vec<f64> {
        let pearson = |(observed, predicted): (&f64, &f64)| {
            (observed - predicted) / (predicted * (1.0 - predicted) / size).sqrt()
        };
        sample.observed.iter().zip(sample.predicted).map(pearson).collect()
    }

    /// The distribution that applies where the fleet has the parameter `ln_theta`, or `None` if it may not have it.
    fn with_theta(&self) -> Option<&'static dyn CompositionDistribution> {
        None
    }

    /// Whether the density depends on each row's sample size.
    fn uses_sample_size(&self) -> bool {
        true
    }

    /// Whether the density depends on the fleet's `padding`.
    fn uses_padding(&self) -> bool {
        false
    }

    /// Whether the density of several rows with one prediction is that of their sum, up to a constant.
    fn rows_add_up(&self) -> bool {
        false
    }
}

/// Some of a fleet's samples, beside their recorded predictions. The bins of all samples lie end to end.
pub struct Samples<'g> {
    pub settings: &'g Compositions,
    /// The size `n` of each sample, after the multiplier.
    pub sizes: Vec<f64>,
    /// The sample that each bin belongs to, as a place in `sizes`.
    pub sample_of_bin: Vec<usize>,
    /// The observed proportion `o` in each bin.
    pub observed: Vec<f64>,
    /// The predicted proportion `p` in each bin, which is above 0.
    pub predicted: Array<'g>,
    /// `exp(ln_theta)`, or 1 if the fleet has no such parameter.
    pub theta: Array<'g>,
    /// The number of the data's bins, before any are merged.
    pub data_bins: usize,
    /// The phase of the fit.
    pub phase: u32,
}

impl<'g> Samples<'g> {
    /// The sample size `n` that goes with each bin.
    pub fn size_by_bin(&self) -> impl Iterator<Item = f64> {
        self.sample_of_bin.iter().map(|&sample| self.sizes[sample])
    }

    /// The observed count `n o` in each bin.
    pub fn counts(&self) -> Vec<f64> {
        self.observed.iter().zip(self.size_by_bin()).map(|(observed, size)| observed * size).collect()
    }

    /// Data as an array on the graph of the predictions.
    pub fn constant(&self, values: &[f64]) -> Array<'g> {
        self.predicted.graph().constant(values)
    }
}

/// One sample, beside its prediction at one set of parameter values.
pub struct FittedSample<'a> {
    pub settings: &'a Compositions,
    /// The sample size `n`, after the multiplier.
    pub size: f64,
    /// The observed proportion `o` in each bin.
    pub observed: &'a [f64],
    /// The predicted proportion `p` in each bin.
    pub predicted: &'a [f64],
    /// `exp(ln_theta)`, or 1 if the fleet has no such parameter.
    pub theta: f64,
}
