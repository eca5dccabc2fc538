//! The robust normal likelihood of proportions (Fournier et al. 1990).

use autodiff::Array;
use rand::Rng;

use super::multinomial::Multinomial;
use super::{CompositionDistribution, CompositionErrors, FittedSample, Samples};
use crate::stock::data::distributions::declaration::{Distribution, Key, KeyValue};

/// Earlier phases of a fit are multinomial, since this likelihood is flat far from the data.
const FROM_PHASE: Key = Key { name: "robust_from", default: Some(1.0), value: KeyValue::Phase };
/// Added to each bin's density, so that an outlier's cost is bounded.
const DENSITY_FLOOR: f64 = 0.01;
/// Shared among the bins' variances, so that an empty bin has one.
const VARIANCE_FLOOR: f64 = 0.1;

pub struct Robust;

impl CompositionErrors {
    pub fn robust(from_phase: u32) -> Self {
        Self::new(&Robust, vec![from_phase.into()])
    }
}

impl Distribution for Robust {
    fn word(&self) -> &'static str {
        "robust"
    }

    fn keys(&self) -> &'static [Key] {
        &[FROM_PHASE]
    }
}

impl CompositionDistribution for Robust {
    /// With `v = 2 o (1 - o) + 0.1 / bins`:
    ///
    /// `sum of [ln(v) / 2 - ln(exp(-n (o - p)^2 / v) + 0.01)]`
    fn misfit<'g>(&self, samples: &Samples<'g>) -> Array<'g> {
        if f64::from(samples.phase) < samples.settings.errors.value(&FROM_PHASE) {
            return Multinomial.misfit(samples);
        }
        let variance = |observed: &f64| VARIANCE_FLOOR / samples.data_bins as f64 + 2.0 * observed * (1.0 - observed);
        let variances: Vec<f64> = samples.observed.iter().map(variance).collect();
        let rates: Vec<f64> = samples.size_by_bin().zip(&variances).map(|(size, variance)| -size / variance).collect();
        let squares = (samples.predicted - samples.constant(&samples.observed)).square();
        let densities = (squares * samples.constant(&rates)).exp();
        0.5 * variances.into_iter().map(f64::ln).sum::<f64>() - (densities + DENSITY_FLOOR).ln().sum()
    }

    /// The likelihood is no proper density, so a new sample is multinomial.
    fn draw(&self, sample: &FittedSample<'_>, random: &mut dyn Rng) -> Vec<f64> {
        Multinomial.draw(sample, random)
    }

    /// In its multinomial phases.
    fn uses_padding(&self) -> bool {
        true
    }
}
