//! Starting values moved at random as Stock Synthesis moves them, but by no more where a bound is distant.

use priors::{Bounds, normal_quantile};
use rand::RngExt;
use rand::rngs::ChaCha8Rng;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::stock::{Definition, Parameter, ParameterShape, Scale, Stock};

/// A parameter's bounds stand at this share of its normal distribution from either end.
const TAIL: f64 = 0.001;
/// A start that would pass a bound is put this share of the way from it to the old start.
const RESET: f64 = 0.1;
/// A logarithm's bound is distant beyond this, a factor of 160,000. Stock Synthesis's usual bounds lie within it.
const DISTANT_FOR_LOGARITHM: f64 = 12.0;
/// Any other bound is distant beyond this multiple of the start's size.
const DISTANT_MULTIPLE: f64 = 10.0;
/// Shares, rates and standard errors often start near 0, so none of their bounds within this is distant.
const DISTANT_FOR_POSITIVE: f64 = 2.0;
/// A missing bound stands this far from a logarithm, as Stock Synthesis's usual bounds on recruitment deviations do.
const USUAL_DISTANCE: f64 = 5.0;
/// For any other parameter it stands at this multiple of the start's size, if that is nearer.
const USUAL_MULTIPLE: f64 = 2.0;

/// The stock with every estimated value moved by up to `fraction`.
pub(super) fn jittered(stock: &Stock, fraction: f64, random: &mut ChaCha8Rng) -> Definition {
    let mut definition = stock.clone().into_definition();
    for (id, parameter) in stock.estimated() {
        let shift = |&value: &f64| {
            let start = parameter.scale.apply(value);
            let step = fraction * random.random_range(-1.0..=1.0);
            parameter.scale.undo(moved(start, span(parameter, start), step))
        };
        let values: Vec<f64> = parameter.values.iter().map(shift).collect();
        let mean = if parameter.sum_to_zero { values.iter().sum::<f64>() / values.len() as f64 } else { 0.0 };
        let range = parameter.range();
        definition.parameters[id].values =
            values.iter().map(|value| (value - mean).clamp(range.lower, range.upper)).collect();
    }
    definition
}

/// A value moved by `step` on the cumulative scale of a normal distribution that spans `range`:
/// new = middle + sigma Phi^-1(Phi((value - middle) / sigma) + step), as in Stock Synthesis 3.30.
pub(super) fn moved(value: f64, range: Bounds, step: f64) -> f64 {
    let middle = range.lower.midpoint(range.upper);
    let sigma = (range.upper - range.lower) / (-2.0 * normal_quantile(TAIL));
    match Normal::standard().cdf((value - middle) / sigma) + step {
        share if share < TAIL => range.lower + RESET * (value - range.lower),
        share if share > 1.0 - TAIL => range.upper - RESET * (range.upper - value),
        share => middle + sigma * normal_quantile(share),
    }
}

/// What the jitter of `start` spans, on the parameter's scale. Each end is the bound or, if that is missing or distant,
/// the prior's tail or, failing that too, a usual distance from the start.
pub(super) fn span(parameter: &Parameter, start: f64) -> Bounds {
    let is_near = |end: &f64| (end - start).abs() <= distant_beyond(parameter, start);
    let end = |bound: f64, share: f64| {
        let side = (share - 0.5).signum();
        let of_prior = (parameter.prior)
            .map(|prior| parameter.scale.apply(prior.scale.undo(prior.distribution.quantile(share))))
            .filter(|tail| (tail - start) * side > 0.0);
        [bound].into_iter().chain(of_prior).find(is_near).unwrap_or(start + side * usual_distance(parameter, start))
    };
    let range = parameter.scaled_range();
    Bounds { lower: end(range.lower, TAIL), upper: end(range.upper, 1.0 - TAIL) }
}

/// Whether it has a bound that the jitter takes as missing.
pub(super) fn has_distant_bound(parameter: &Parameter) -> bool {
    let range = parameter.scaled_range();
    parameter.values.iter().map(|&value| parameter.scale.apply(value)).any(|start| {
        let is_distant = |bound: f64| bound.is_finite() && (bound - start).abs() > distant_beyond(parameter, start);
        is_distant(range.lower) || is_distant(range.upper)
    })
}

fn distant_beyond(parameter: &Parameter, start: f64) -> f64 {
    if is_logarithmic(parameter, start) {
        return DISTANT_FOR_LOGARITHM;
    }
    // Selectivity's parameters are often ages, whose usual bounds are as wide as a logarithm's.
    let is_rate_or_share = parameter.range().lower >= 0.0 && !parameter.is_of_selectivity();
    let least = if is_rate_or_share { DISTANT_FOR_POSITIVE } else { DISTANT_FOR_LOGARITHM };
    least.max(DISTANT_MULTIPLE * start.abs())
}

fn usual_distance(parameter: &Parameter, start: f64) -> f64 {
    if is_logarithmic(parameter, start) { USUAL_DISTANCE } else { USUAL_DISTANCE.min(USUAL_MULTIPLE * start.abs()) }
}

/// Whether it is a logarithm, a logit or a deviation, whose size says nothing about how far it may move. A start of 0
/// says nothing either.
fn is_logarithmic(parameter: &Parameter, start: f64) -> bool {
    let is_such_a_key =
        |key: &str| key.starts_with("ln_") || key.contains("logit") || ["steps", "at_knot", "regime"].contains(&key);
    parameter.scale == Scale::Log
        || parameter.shape != ParameterShape::Scalar
        || start == 0.0
        || parameter.name.split('.').any(is_such_a_key)
}
