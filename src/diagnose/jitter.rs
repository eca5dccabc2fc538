//! Fits from other starting values, and with the parameters freed in other orders.

use std::collections::BTreeSet;

use priors::{Bounds, normal_quantile};
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, Normal};

use super::edit;
use super::trial::{Attempt, Base, Fit, Refit, Trial};
use crate::stock::{Definition, Parameter, Scale, Stock};

/// A parameter's bounds stand at this share of its normal distribution from either end.
const TAIL: f64 = 0.001;
/// A start that would pass a bound is put this share of the way from it to the old start.
const RESET: f64 = 0.1;
/// Objectives that differ by less belong to one optimum.
pub const SAME_OPTIMUM: f64 = 0.01;
const SHUFFLED_ORDERS: u64 = 2;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Jitter {
    pub fraction: f64,
    pub seed: u64,
    /// Of each jittered fit; absent if it failed.
    pub objectives: Vec<Option<f64>>,
    pub base: Fit,
    pub runs: Vec<Trial>,
    pub phase_orders: Vec<Trial>,
}

impl Jitter {
    /// Also gives the stock started from the best fit, if that is better than the base.
    pub fn new(base: &Base, runs: usize, fraction: f64, seed: u64) -> (Self, Option<Stock>) {
        let random = |stream: u64| {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            random.set_stream(stream);
            random
        };
        let moved = |run: usize| (format!("jitter {run}"), jittered(&base.stock, fraction, &mut random(run as u64)));
        let starts: Vec<_> = (1..=runs).map(moved).chain(phase_orders(&base.stock, &mut random(0))).collect();
        let attempts: Vec<(String, Attempt)> =
            starts.into_par_iter().with_max_len(1).map(|(name, start)| (name, Refit::attempt(start))).collect();
        let better = attempts
            .iter()
            .flat_map(|(_, attempt)| attempt)
            .filter(|fit| fit.objective() < base.objective() - SAME_OPTIMUM);
        let best = better.min_by(|a, b| a.objective().total_cmp(&b.objective()));
        let mut trials: Vec<Trial> = attempts.iter().map(|(name, attempt)| Trial::new(name, attempt)).collect();
        let phase_orders = trials.split_off(runs);
        let objectives = trials.iter().map(Trial::objective).collect();
        let found = Self { fraction, seed, objectives, base: base.into(), runs: trials, phase_orders };
        (found, best.and_then(|best| Stock::new(edit::started_from(&base.stock, best)).ok()))
    }
}

/// A value moved by `step` on the cumulative scale of a normal distribution that spans `range`.
pub(super) fn moved(value: f64, range: Bounds, step: f64) -> f64 {
    let (middle, sigma) =
        (range.lower.midpoint(range.upper), (range.upper - range.lower) / (-2.0 * normal_quantile(TAIL)));
    match Normal::standard().cdf((value - middle) / sigma) + step {
        share if share < TAIL => range.lower + RESET * (value - range.lower),
        share if share > 1.0 - TAIL => range.upper - RESET * (range.upper - value),
        share => middle + sigma * normal_quantile(share),
    }
}

/// On the parameter's own scale. A missing bound is taken from its prior, or else set about `value`.
fn span(parameter: &Parameter, value: f64) -> Bounds {
    let sd = if parameter.scale == Scale::Log || value == 0.0 { 1.0 } else { (value.abs() / 3.0).min(1.0) };
    let end = |bound: f64, share: f64| {
        let of_prior =
            parameter.prior.map(|prior| parameter.scale.apply(prior.scale.undo(prior.distribution.quantile(share))));
        let about = value + sd * normal_quantile(share);
        // A prior's quantile will do only if it lies on the right side of the start.
        let of_prior = of_prior.filter(|end| end.is_finite() && (end - value) * (share - 0.5) > 0.0);
        if bound.is_finite() { bound } else { of_prior.unwrap_or(about) }
    };
    let range = parameter.scaled_range();
    Bounds { lower: end(range.lower, TAIL), upper: end(range.upper, 1.0 - TAIL) }
}

fn jittered(stock: &Stock, fraction: f64, random: &mut ChaCha8Rng) -> Definition {
    let mut definition = stock.clone().into_definition();
    for (id, own) in stock.estimated() {
        let mut shift = |&value: &f64| {
            let scaled = own.scale.apply(value);
            own.scale.undo(moved(scaled, span(own, scaled), fraction * random.random_range(-1.0..=1.0)))
        };
        let (values, range): (Vec<f64>, _) = (own.values.iter().map(&mut shift).collect(), own.range());
        let mean = if own.sum_to_zero { values.iter().sum::<f64>() / values.len() as f64 } else { 0.0 };
        definition.parameters[id].values =
            values.iter().map(|value| (value - mean).clamp(range.lower, range.upper)).collect();
    }
    definition
}

/// Whether a parameter sets the size of the population.
fn sets_scale(parameter: &Parameter) -> bool {
    let kinds = [
        "ln_r0",
        "regime",
        "catchability",
        "recruitment_deviations",
        "initial_numbers",
        "initial_f",
        "f_walk",
        "f_mean",
        "mean_recruitment",
    ];
    parameter.name.split('.').next().is_some_and(|kind| kinds.contains(&kind))
}

/// Those that differ from the model's own order and from each other.
fn phase_orders(stock: &Stock, random: &mut ChaCha8Rng) -> Vec<(String, Definition)> {
    let phases: Vec<u32> =
        BTreeSet::from_iter(stock.estimated().filter_map(|(_, own)| own.phase)).into_iter().collect();
    let rank = |own: &Parameter| phases.iter().take_while(|&&phase| Some(phase) < own.phase).count();
    let by = |phase: &dyn Fn(&Parameter) -> u32| stock.estimated().map(|(_, own)| phase(own)).collect::<Vec<_>>();
    let mut orders = vec![
        ("all at once".to_owned(), by(&|_| 1)),
        ("scale first".to_owned(), by(&|own| if sets_scale(own) { 1 } else { 2 })),
        ("phases reversed".to_owned(), by(&|own| phases[phases.len() - 1 - rank(own)])),
    ];
    for _ in 0..SHUFFLED_ORDERS {
        let mut order = phases.clone();
        order.shuffle(random);
        let words: Vec<String> = order.iter().map(u32::to_string).collect();
        let place = |own: &Parameter| order.iter().take_while(|&&phase| Some(phase) != own.phase).count();
        orders.push((format!("phases {}", words.join(" ")), by(&|own| phases[place(own)])));
    }
    let mut seen = BTreeSet::from([by(&|own| phases[rank(own)])]);
    let rephased = |(name, order): (String, Vec<u32>)| {
        let mut definition = stock.clone().into_definition();
        stock.estimated().zip(order).for_each(|((id, _), phase)| definition.parameters[id].phase = Some(phase));
        (name, definition)
    };
    orders.into_iter().filter(|(_, order)| seen.insert(order.clone())).map(rephased).collect()
}
