//! The multinomial: each fish in a sample is drawn independently.

use autodiff::Array;
use rand::{Rng, RngExt};
use rand_distr::Binomial;
use statrs::function::gamma::ln_gamma;

use super::dirichlet_multinomial::DirichletMultinomial;
use super::{CompositionDistribution, CompositionErrors, FittedSample, Samples};
use crate::stock::Distribution;

pub struct Multinomial;

impl CompositionErrors {
    pub const MULTINOMIAL: Self = Self::new(&Multinomial, Vec::new());
}

impl Distribution for Multinomial {
    fn word(&self) -> &'static str {
        "multinomial"
    }
}

impl CompositionDistribution for Multinomial {
    /// Offset so that a perfect fit gives 0, as in Stock Synthesis (Methot and Wetzel 2013):
    ///
    /// `n sum of o ln((o + padding) / (p + padding))`
    fn misfit<'g>(&self, samples: &Samples<'g>) -> Array<'g> {
        let padding = samples.settings.padding;
        let padded = if padding > 0.0 { samples.predicted + padding } else { samples.predicted };
        perfect_fit(samples) - padded.ln().dot(samples.constant(&samples.counts()))
    }

    fn ln_constant(&self, samples: &Samples<'_>) -> f64 {
        ln_coefficient(samples) + perfect_fit(samples)
    }

    fn draw(&self, sample: &FittedSample<'_>, random: &mut dyn Rng) -> Vec<f64> {
        draw_counts(sample.predicted, sample.size, random)
    }

    fn with_theta(&self) -> Option<&'static dyn CompositionDistribution> {
        Some(&DirichletMultinomial)
    }

    fn uses_padding(&self) -> bool {
        true
    }

    fn rows_add_up(&self) -> bool {
        true
    }
}

/// `n sum of o ln(o + padding)`, over the bins with `o > 0`.
fn perfect_fit(samples: &Samples<'_>) -> f64 {
    let occupied = samples.counts().into_iter().zip(&samples.observed).filter(|&(_, &observed)| observed > 0.0);
    occupied.map(|(count, observed)| count * (observed + samples.settings.padding).ln()).sum()
}

/// The logarithm of the multinomial coefficient: `ln Gamma(n + 1) - sum of ln Gamma(n o + 1)`.
pub(super) fn ln_coefficient(samples: &Samples<'_>) -> f64 {
    let ln_factorials = |counts: &[f64]| counts.iter().map(|count| ln_gamma(count + 1.0)).sum::<f64>();
    ln_factorials(&samples.sizes) - ln_factorials(&samples.counts())
}

/// A multinomial sample of the nearest whole size, in proportion to `chances`. Each bin in turn takes a binomial share
/// of the fish that are left.
pub fn draw_counts(chances: &[f64], size: f64, random: &mut dyn Rng) -> Vec<f64> {
    let mut fish_left = size.round().max(1.0) as u64;
    let mut counts = Vec::with_capacity(chances.len());
    for (bin, chance) in chances.iter().enumerate() {
        let share = chance / chances[bin..].iter().sum::<f64>();
        let count = Binomial::new(fish_left, share.clamp(0.0, 1.0)).map_or(0, |binomial| random.sample(binomial));
        fish_left -= count;
        counts.push(count as f64);
    }
    counts
}
