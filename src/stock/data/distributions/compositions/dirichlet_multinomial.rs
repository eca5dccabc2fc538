//! The Dirichlet-multinomial, whose parameter theta estimates the effective sample size (Thorson et al. 2017).
//!
//! Its concentration is `c = theta n` or, in the saturating form, `c = theta`.

use autodiff::Array;
use rand::{Rng, RngExt};
use rand_distr::Gamma;

use super::multinomial::{Multinomial, draw_counts, ln_coefficient};
use super::{CompositionDistribution, FittedSample, Samples};
use crate::stock::{Compositions, Distribution};

pub struct DirichletMultinomial;

impl Distribution for DirichletMultinomial {
    /// A model file chooses it by giving a multinomial `ln_theta`.
    fn word(&self) -> &'static str {
        Multinomial.word()
    }

    fn name(&self) -> &'static str {
        "Dirichlet-multinomial"
    }
}

impl CompositionDistribution for DirichletMultinomial {
    /// With `G = ln Gamma`:
    ///
    /// `G(n + c) - G(c) + sum of [G(c p) - G(n o + c p)] - G(n + 1) + sum of G(n o + 1)`
    fn misfit<'g>(&self, samples: &Samples<'g>) -> Array<'g> {
        let sizes = samples.constant(&samples.sizes);
        let counts = samples.constant(&samples.counts());
        let per_theta: Vec<f64> =
            samples.sizes.iter().map(|&size| concentration_per_theta(samples.settings, size)).collect();
        let per_theta = samples.constant(&per_theta);
        let concentration = samples.theta * per_theta;
        let shapes = samples.predicted * per_theta.gather(&samples.sample_of_bin) * samples.theta;
        let of_samples = ((sizes + concentration).ln_gamma() - concentration.ln_gamma()).sum();
        let of_bins = (shapes.ln_gamma() - (counts + shapes).ln_gamma()).sum();
        of_samples + of_bins - ln_coefficient(samples)
    }

    /// A multinomial sample whose chances are Dirichlet, with the shapes `c p`.
    fn draw(&self, sample: &FittedSample<'_>, random: &mut dyn Rng) -> Vec<f64> {
        let concentration = concentration(sample);
        let mut chances = Vec::with_capacity(sample.predicted.len());
        for predicted in sample.predicted {
            chances.push(Gamma::new(predicted * concentration, 1.0).map_or(0.0, |gamma| random.sample(gamma)));
        }
        // With very small shapes, every chance can round to 0.
        let has_chances = chances.iter().sum::<f64>() > 0.0;
        draw_counts(if has_chances { &chances } else { sample.predicted }, sample.size, random)
    }

    /// `n (1 + c) / (n + c)`
    fn effective_size(&self, sample: &FittedSample<'_>) -> f64 {
        let concentration = concentration(sample);
        sample.size * (1.0 + concentration) / (sample.size + concentration)
    }
}

fn concentration_per_theta(settings: &Compositions, size: f64) -> f64 {
    if settings.saturating { 1.0 } else { size }
}

fn concentration(sample: &FittedSample<'_>) -> f64 {
    sample.theta * concentration_per_theta(sample.settings, sample.size)
}
