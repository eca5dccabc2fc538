//! The statistics that are reported for each quantity.

use std::cell::OnceCell;

use statrs::function::beta::beta_reg;

use super::ranks::{Sorted, quantile};
use super::split::{Halves, mean, variance};

/// How well the chains have mixed in one quantity.
///
/// Every diagnostic is NaN if the draws are constant, are not all finite, or are too few (R-hat needs 4 in each chain,
/// the others 6). A quantile that ties with the maximum, as under a cap, is known exactly, and counts as if every draw
/// were independent. Chains of unequal length are compared over the length of the shortest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mixing {
    /// Rank-normalised split R-hat: the larger of those for location and for scale.
    pub rhat: f64,
    /// The effective sample size of the rank-normalised draws.
    pub ess_bulk: f64,
    /// The smaller of the effective sample sizes of the 5% and 95% quantiles.
    pub ess_tail: f64,
}

/// One quantity's posterior, from all its draws, with Monte Carlo standard errors and the diagnostics of [`Mixing`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Summary {
    pub mean: f64,
    pub sd: f64,
    pub q2_5: f64,
    pub q50: f64,
    pub q97_5: f64,
    pub mcse_mean: f64,
    pub mcse_q50: f64,
    pub ess_bulk: f64,
    pub ess_tail: f64,
    pub rhat: f64,
}

const UNDEFINED: Mixing = Mixing { rhat: f64::NAN, ess_bulk: f64::NAN, ess_tail: f64::NAN };

/// Summarises one quantity's draws, given by chain.
pub fn summarise(chains: &[&[f64]]) -> Summary {
    let values = chains.concat();
    let draws = Draws::new(chains);
    let draws = draws.as_ref();
    let Mixing { rhat, ess_bulk, ess_tail } = draws.map_or(UNDEFINED, Draws::mixing);
    let quantile_at = |probability: f64| match draws {
        Some(draws) => draws.sorted().quantile(probability),
        None => quantile(&values, probability),
    };
    let q2_5 = quantile_at(0.025);
    let q50 = quantile_at(0.5);
    let q97_5 = quantile_at(0.975);
    let sd = variance(&values).sqrt();
    let mcse_mean = draws.map_or(f64::NAN, |draws| sd / draws.ess_of(|value| value).sqrt());
    let mcse_q50 = draws.map_or(f64::NAN, |draws| draws.mcse_quantile(0.5));
    Summary { mean: mean(&values), sd, q2_5, q50, q97_5, mcse_mean, mcse_q50, ess_bulk, ess_tail, rhat }
}

/// The convergence diagnostics of [`summarise`] alone.
pub fn mixing(chains: &[&[f64]]) -> Mixing {
    Draws::new(chains).map_or(UNDEFINED, |draws| draws.mixing())
}

pub fn ess_mean(chains: &[&[f64]]) -> f64 {
    Draws::new(chains).map_or(f64::NAN, |draws| draws.ess_of(|value| value))
}

/// The Monte Carlo standard error of a quantile. NaN where [`Mixing`] is, or unless `0 <= probability < 1`.
pub fn mcse_quantile(chains: &[&[f64]], probability: f64) -> f64 {
    Draws::new(chains).map_or(f64::NAN, |draws| draws.mcse_quantile(probability))
}

/// The Monte Carlo standard error of the standard deviation, by the delta method. NaN where [`Mixing`] is.
///
/// `MCSE^2 = var(s) / ESS(s) / (4 mean(s))`, where `s` is the squared deviation of each draw from the mean.
pub fn mcse_sd(chains: &[&[f64]]) -> f64 {
    let Some(draws) = Draws::new(chains) else { return f64::NAN };
    let centre = mean(&draws.values);
    let square = |value: f64| (value - centre).powi(2);
    let squares: Vec<f64> = draws.values.iter().copied().map(square).collect();
    let spread_of_squares = variance(&squares) * (1.0 - 1.0 / squares.len() as f64);
    (spread_of_squares / draws.ess_of(square) / (4.0 * mean(&squares))).sqrt()
}

/// One chain's estimated Bayesian fraction of missing information (Betancourt 2016). Below 0.3, fresh momenta move the
/// chain too slowly between energy levels. NaN for a constant energy or fewer than two draws.
///
/// `E-BFMI = sum (E[n] - E[n - 1])^2 / sum (E[n] - mean E)^2`
///
/// ```
/// // Squared changes sum to 9, and squared deviations from the mean to 5.
/// assert!((chains::ebfmi(&[1.0, 3.0, 2.0, 4.0]) - 1.8).abs() < 1e-12);
/// ```
pub fn ebfmi(energy: &[f64]) -> f64 {
    let changes: f64 = energy.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum();
    changes / (variance(energy) * energy.len().saturating_sub(1) as f64)
}

/// Draws for which diagnostics are defined.
struct Draws {
    /// The half-chains, and after them the draws in none: the middle of an odd chain, the end of a longer one.
    values: Vec<f64>,
    half_length: usize,
    in_halves: usize,
    sorted: OnceCell<Sorted>,
}

impl Draws {
    fn new(chains: &[&[f64]]) -> Option<Self> {
        let length = chains.iter().map(|chain| chain.len()).min()?;
        let half_length = length / 2;
        let second_half = length - half_length;
        let halves = chains.iter().flat_map(|chain| [&chain[..half_length], &chain[second_half..length]]);
        let rest = chains.iter().flat_map(|chain| [&chain[half_length..second_half], &chain[length..]]);
        let values = halves.chain(rest).collect::<Vec<_>>().concat();
        if half_length < 2 || !values.iter().all(|value| value.is_finite()) {
            return None;
        }
        let varies = values.iter().any(|&value| value != values[0]);
        varies.then_some(Self {
            values,
            half_length,
            in_halves: 2 * half_length * chains.len(),
            sorted: OnceCell::new(),
        })
    }

    /// The effective sample size of a mean needs no ranks, so the draws are sorted only on demand.
    fn sorted(&self) -> &Sorted {
        self.sorted.get_or_init(|| Sorted::new(&self.values))
    }

    fn mixing(&self) -> Mixing {
        let normalised = |sorted: &Sorted| Halves::new(sorted.normal_scores(self.in_halves), self.half_length);
        let bulk = normalised(self.sorted());
        let folded = self.sorted().folded();
        // Draws of two values can all lie equally far from their median, and then have no scale to compare.
        let has_scale = folded.value(0) < folded.value(self.values.len() - 1);
        Mixing {
            rhat: if has_scale { worse(f64::max, bulk.rhat(), normalised(&folded).rhat()) } else { bulk.rhat() },
            ess_bulk: bulk.ess(),
            ess_tail: worse(f64::min, self.ess_quantile(0.05), self.ess_quantile(0.95)),
        }
    }

    /// The effective sample size of the mean of a function of the draws.
    fn ess_of(&self, function: impl Fn(f64) -> f64) -> f64 {
        Halves::new(self.values[..self.in_halves].iter().copied().map(function).collect(), self.half_length).ess()
    }

    fn ess_quantile(&self, probability: f64) -> f64 {
        let quantile = self.sorted().quantile(probability);
        if self.half_length >= 3 && probability < 1.0 && quantile == self.sorted().value(self.values.len() - 1) {
            return self.in_halves as f64;
        }
        self.ess_of(|value| f64::from(value <= quantile))
    }

    /// Half the distance between the draws that lie one standard error either side of the quantile, when the share of
    /// the posterior below the estimate is taken to be `Beta(ESS p + 1, ESS (1 - p) + 1)` (Vehtari et al. 2021).
    fn mcse_quantile(&self, probability: f64) -> f64 {
        /// The normal probability below minus one standard deviation, to the digits that R's `posterior` uses.
        const BELOW_MINUS_SIGMA: f64 = 0.1586553;
        /// The normal probability below plus one standard deviation, to the digits that R's `posterior` uses.
        const BELOW_PLUS_SIGMA: f64 = 0.8413447;

        let ess = self.ess_quantile(probability);
        let count = self.values.len();
        if ess.is_nan() {
            return f64::NAN;
        }
        let alpha = ess * probability + 1.0;
        let beta = ess * (1.0 - probability) + 1.0;
        let rank_at = |level: f64| first_rank(count, |rank| beta_reg(alpha, beta, rank as f64 / count as f64) >= level);
        let lower = rank_at(BELOW_MINUS_SIGMA);
        let upper = rank_at(BELOW_PLUS_SIGMA);
        (self.sorted().value(upper - 1) - self.sorted().value(lower.saturating_sub(2))) / 2.0
    }
}

/// Picks one of two diagnostics, unless either is undefined.
fn worse(pick: fn(f64, f64) -> f64, first: f64, second: f64) -> f64 {
    if first.is_nan() || second.is_nan() { f64::NAN } else { pick(first, second) }
}

/// The first rank from 1 to `count` at which a rising condition is reached, by bisection.
fn first_rank(count: usize, reached: impl Fn(usize) -> bool) -> usize {
    let mut low = 1;
    let mut high = count;
    while low < high {
        let middle = low.midpoint(high);
        if reached(middle) { high = middle } else { low = middle + 1 }
    }
    low
}
