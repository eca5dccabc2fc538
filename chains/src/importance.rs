//! Pareto-smoothed importance sampling (Vehtari, Simpson, Gelman, Yao and Gabry 2024), and leave-one-out
//! cross-validation by it (Vehtari, Gelman and Gabry 2017).

use crate::diagnostics::ess_mean;

/// No distribution is fitted to a shorter tail.
const SHORTEST_TAIL: usize = 5;
/// The tail's shape is drawn towards 0.5 as if by this many draws.
const SHAPE_PRIOR_DRAWS: f64 = 10.0;

/// Weights that make draws from one distribution stand for another.
#[derive(Clone, Debug)]
pub struct Importance {
    /// One for each draw, chain after chain. They sum to 1.
    weights: Vec<f64>,
    /// The shape of the weights' upper tail. Above 0.7 they cannot be trusted. Infinite if it could not be estimated.
    pub pareto_k: f64,
}

impl Importance {
    /// From the logarithms of the ratios of the two densities, up to a constant, given by chain.
    pub fn new(ln_ratios: &[&[f64]]) -> Self {
        let all = ln_ratios.concat();
        let negated: Vec<f64> = all.iter().map(|ln| -ln).collect();
        Self::of_ratios(exponentials(&all), &by_chain(&exponentials(&negated), ln_ratios))
    }

    /// `weights` are the ratios, chain after chain, and `inverses` their reciprocals. The largest of each is 1.
    fn of_ratios(mut weights: Vec<f64>, inverses: &[&[f64]]) -> Self {
        let effective = ess_mean(inverses);
        let count = weights.len() as f64;
        let efficiency = if effective.is_finite() { effective / count } else { 1.0 };
        // The tail holds min(S / 5, 3 sqrt(S / efficiency)) of the S draws.
        let tail = (0.2 * count).min(3.0 * (count / efficiency).sqrt()).ceil() as usize;
        let pareto_k = if tail < SHORTEST_TAIL { f64::INFINITY } else { smooth(&mut weights, tail) };
        let total: f64 = weights.iter().sum();
        for weight in &mut weights {
            *weight /= total;
        }
        Self { weights, pareto_k }
    }

    /// The weighted median of one value for each draw, chain after chain.
    pub fn median(&self, values: &[f64]) -> f64 {
        let mut pairs: Vec<(f64, f64)> = values.iter().copied().zip(self.weights.iter().copied()).collect();
        pairs.sort_by(|(first, _), (second, _)| first.total_cmp(second));
        // Each value stands at the middle of its own weight, with straight lines between.
        let mut below = 0.0;
        let mut before = None;
        for (value, weight) in pairs {
            let share = below + 0.5 * weight;
            if share >= 0.5 {
                return before.map_or(value, |(last, last_share)| {
                    last + (value - last) * (0.5 - last_share) / (share - last_share)
                });
            }
            below += weight;
            before = Some((value, share));
        }
        f64::NAN
    }
}

fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NEG_INFINITY, f64::max)
}

/// The exponential of each value, scaled so that the largest gives 1.
fn exponentials(values: &[f64]) -> Vec<f64> {
    let top = largest(values);
    values.iter().map(|value| (value - top).exp()).collect()
}

/// Values, chain after chain, cut to the lengths of `chains`.
fn by_chain<'a>(mut values: &'a [f64], chains: &[&[f64]]) -> Vec<&'a [f64]> {
    chains.iter().filter_map(|chain| values.split_off(..chain.len())).collect()
}

/// Puts the quantiles of a generalised Pareto distribution in place of the `tail` largest weights, which are at most 1.
/// Returns its shape.
fn smooth(weights: &mut [f64], tail: usize) -> f64 {
    let mut order: Vec<usize> = (0..weights.len()).collect();
    let rising = |&first: &usize, &second: &usize| weights[first].total_cmp(&weights[second]).then(first.cmp(&second));
    let (_, &mut below_tail, upper) = order.select_nth_unstable_by(weights.len() - tail - 1, rising);
    upper.sort_unstable_by(rising);
    let threshold = weights[below_tail];
    let (shape, scale) = fit_pareto(&upper.iter().map(|&draw| weights[draw] - threshold).collect::<Vec<_>>());
    let shape = (shape * tail as f64 + 0.5 * SHAPE_PRIOR_DRAWS) / (tail as f64 + SHAPE_PRIOR_DRAWS);
    if !shape.is_finite() {
        return f64::INFINITY;
    }
    for (rank, &draw) in upper.iter().enumerate() {
        let above = 1.0 - (rank as f64 + 0.5) / tail as f64;
        weights[draw] = (threshold + scale * (-shape * above.ln()).exp_m1() / shape).min(1.0);
    }
    shape
}

/// The shape and scale for excesses in rising order, by the posterior mean of their ratio (Zhang and Stephens 2009).
fn fit_pareto(excesses: &[f64]) -> (f64, f64) {
    let count = excesses.len() as f64;
    let shape_at = |ratio: f64| excesses.iter().map(|excess| (ratio * excess).ln_1p()).sum::<f64>() / count;
    let points = 30 + count.sqrt() as usize;
    let quartile = excesses[(count / 4.0).round() as usize - 1];
    let spread = |point: usize| ((points as f64 / (point as f64 + 0.5)).sqrt() - 1.0) / (3.0 * quartile);
    let ratios: Vec<f64> = (0..points).map(|point| spread(point) - 1.0 / excesses[excesses.len() - 1]).collect();
    let profile = |&ratio: &f64| {
        let shape = shape_at(ratio);
        count * ((ratio / shape).ln() - shape - 1.0)
    };
    let ln_likelihoods: Vec<f64> = ratios.iter().map(profile).collect();
    let weights = exponentials(&ln_likelihoods);
    let ratio =
        ratios.iter().zip(&weights).map(|(ratio, weight)| ratio * weight).sum::<f64>() / weights.iter().sum::<f64>();
    (shape_at(ratio), shape_at(ratio) / ratio)
}

/// How well the other observations predict one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LeftOut {
    /// The logarithm of the observation's predictive density, given the others alone.
    pub elpd: f64,
    /// The observation's share of the effective number of parameters: its log predictive density given all the
    /// observations, less `elpd`.
    pub parameters: f64,
    /// The shape of the upper tail of the weights. Above 0.7, `elpd` cannot be trusted.
    pub pareto_k: f64,
}

/// From one observation's log-likelihood in each draw, by chain:
///
/// `elpd = ln sum(w p)`, where `p` is the likelihood and `w` the smoothed, normalised `1 / p` (Vehtari, Gelman and
/// Gabry 2017).
pub fn leave_out(ln_likelihood: &[&[f64]]) -> LeftOut {
    let all = ln_likelihood.concat();
    let top = largest(&all);
    let scaled = exponentials(&all);
    let negated: Vec<f64> = all.iter().map(|ln| -ln).collect();
    let Importance { weights, pareto_k } =
        Importance::of_ratios(exponentials(&negated), &by_chain(&scaled, ln_likelihood));
    let elpd = top + scaled.iter().zip(&weights).map(|(density, weight)| density * weight).sum::<f64>().ln();
    let fitted = top + (scaled.iter().sum::<f64>() / scaled.len() as f64).ln();
    LeftOut { elpd, parameters: fitted - elpd, pareto_k }
}
