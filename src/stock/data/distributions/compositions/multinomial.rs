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
    // Each place holds the chance of its bin and all later ones, until the bin's count is known.
    let mut counts = chances.to_vec();
    for bin in (1..counts.len()).rev() {
        counts[bin - 1] += counts[bin];
    }
    for (place, chance) in counts.iter_mut().zip(chances) {
        let count = draw_binomial(fish_left, (chance / *place).clamp(0.0, 1.0), random);
        fish_left -= count;
        *place = count as f64;
    }
    counts
}

/// A binomial count, or 0 if `chance` is NaN.
///
/// Most bins expect few fish. Their count is the first whose cumulative probability reaches a uniform number, with
/// `P(0) = (1 - p)^n` and `P(k) = P(k - 1) (n - k + 1) p / (k (1 - p))` (Kachitvichyanukul and Schmeiser 1988). Since
/// `P(0) >= 1 - n p`, most empty bins need no power.
fn draw_binomial(trials: u64, chance: f64, random: &mut dyn Rng) -> u64 {
    /// From this mean up, inversion takes too many steps.
    const LARGE_MEAN: f64 = 10.0;

    let mean = trials as f64 * chance;
    let is_rare = chance > 0.0 && chance <= 0.5 && mean < LARGE_MEAN;
    let Some(exponent) = i32::try_from(trials).ok().filter(|_| is_rare) else {
        return Binomial::new(trials, chance).map_or(0, |binomial| random.sample(binomial));
    };
    let uniform: f64 = random.random();
    if uniform <= 1.0 - mean {
        return 0;
    }
    let odds = chance / (1.0 - chance);
    let mut probability = (1.0 - chance).powi(exponent);
    let mut cumulative = probability;
    let mut count = 0;
    // Rounding can leave the whole sum just short of 1, so the search also ends where the terms vanish.
    while cumulative < uniform && count < trials && probability > f64::EPSILON {
        count += 1;
        probability *= odds * (trials - count + 1) as f64 / count as f64;
        cumulative += probability;
    }
    count
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::rngs::ChaCha8Rng;

    use super::*;

    #[test]
    fn a_binomial_count_is_that_of_rand_distr_from_the_same_random_numbers() {
        let mut ours = ChaCha8Rng::seed_from_u64(1);
        let mut theirs = ChaCha8Rng::seed_from_u64(1);
        for trials in [0, 1, 3, 19, 400, 100_000] {
            for chance in [0.0, 1e-20, 1e-5, 0.02, 0.3, 0.5, 0.9, 1.0] {
                let binomial = Binomial::new(trials, chance).unwrap();
                for _ in 0..500 {
                    assert_eq!(draw_binomial(trials, chance, &mut ours), theirs.sample(binomial), "{trials}, {chance}");
                }
            }
        }
    }
}
