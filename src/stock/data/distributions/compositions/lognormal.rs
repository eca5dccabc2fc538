//! Independent lognormal errors on each proportion, whatever the sample size.

use std::f64::consts::TAU;

use autodiff::Array;
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use super::{CompositionDistribution, FittedSample, Samples};
use crate::stock::data::distributions::declaration::{Distribution, Key, KeyValue};
use crate::stock::{Allowed, Compositions};

const LOG_SD: Key = Key { name: "log_sd", default: None, value: KeyValue::Number(Allowed::Positive) };

pub struct Lognormal;

impl Distribution for Lognormal {
    fn word(&self) -> &'static str {
        "lognormal"
    }

    fn keys(&self) -> &'static [Key] {
        &[LOG_SD]
    }
}

impl CompositionDistribution for Lognormal {
    /// `sample_size_multiplier sum of ln(o / p)^2 / (2 log_sd^2)`, over the bins with `o > 0`.
    fn misfit<'g>(&self, samples: &Samples<'g>) -> Array<'g> {
        let settings = samples.settings;
        let occupied: Vec<usize> = (0..samples.observed.len()).filter(|&bin| samples.observed[bin] > 0.0).collect();
        let ln_observed: Vec<f64> = occupied.iter().map(|&bin| samples.observed[bin].ln()).collect();
        let residuals = samples.predicted.gather(&occupied).ln() - samples.constant(&ln_observed);
        let precision = settings.sample_size_multiplier / settings.errors.value(&LOG_SD).powi(2);
        0.5 * residuals.square().sum() * precision
    }

    /// `-sum of ln(sqrt(2 pi) sd o)`, over the bins with `o > 0`.
    fn ln_constant(&self, samples: &Samples<'_>) -> f64 {
        let sd = sd(samples.settings);
        let occupied = samples.observed.iter().filter(|&&observed| observed > 0.0);
        -occupied.map(|observed| 0.5 * TAU.ln() + (sd * observed).ln()).sum::<f64>()
    }

    fn draw(&self, sample: &FittedSample<'_>, random: &mut dyn Rng) -> Vec<f64> {
        let sd = sd(sample.settings);
        let count = |predicted: &f64| sample.size * predicted * (sd * random.sample::<f64, _>(StandardNormal)).exp();
        sample.predicted.iter().map(count).collect()
    }

    fn uses_sample_size(&self) -> bool {
        false
    }
}

/// The SD of `ln o`. The multiplier of sample sizes divides the variance, so that reweighting applies here too.
fn sd(settings: &Compositions) -> f64 {
    settings.errors.value(&LOG_SD) / settings.sample_size_multiplier.sqrt()
}
