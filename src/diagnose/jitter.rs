//! Fits from other starting values, and with the parameters freed in other orders.

use std::collections::BTreeSet;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::edit;
use super::jittered_start::{has_distant_bound, jittered};
use super::trial::{Attempt, Base, Fit, Refit, Trial};
use crate::stock::{Definition, Parameter, Stock};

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
    /// The parameters with a bound too far from their start to set the size of their jitter.
    #[serde(default)]
    pub distant_bounds: Vec<String>,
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
        let estimated = base.stock.estimated().map(|(_, parameter)| parameter);
        let distant_bounds = estimated
            .filter(|parameter| has_distant_bound(parameter))
            .map(|parameter| parameter.name.clone())
            .collect();
        let found = Self { fraction, seed, objectives, base: base.into(), runs: trials, phase_orders, distant_bounds };
        (found, best.and_then(|best| Stock::new(edit::started_from(&base.stock, best)).ok()))
    }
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
    kinds.contains(&parameter.section())
}

/// Other orders of the phases, each different from the model's order and from the rest.
fn phase_orders(stock: &Stock, random: &mut ChaCha8Rng) -> Vec<(String, Definition)> {
    let phases: Vec<u32> =
        BTreeSet::from_iter(stock.estimated().filter_map(|(_, parameter)| parameter.phase)).into_iter().collect();
    let rank = |parameter: &Parameter| phases.iter().take_while(|&&phase| Some(phase) < parameter.phase).count();
    let by = |phase: &dyn Fn(&Parameter) -> u32| {
        stock.estimated().map(|(_, parameter)| phase(parameter)).collect::<Vec<_>>()
    };
    let mut orders = vec![
        ("all at once".to_owned(), by(&|_| 1)),
        ("scale first".to_owned(), by(&|parameter| if sets_scale(parameter) { 1 } else { 2 })),
        ("phases reversed".to_owned(), by(&|parameter| phases[phases.len() - 1 - rank(parameter)])),
    ];
    for _ in 0..SHUFFLED_ORDERS {
        let mut order = phases.clone();
        order.shuffle(random);
        let words: Vec<String> = order.iter().map(u32::to_string).collect();
        let place = |parameter: &Parameter| order.iter().take_while(|&&phase| Some(phase) != parameter.phase).count();
        orders.push((format!("phases {}", words.join(" ")), by(&|parameter| phases[place(parameter)])));
    }
    let mut seen = BTreeSet::from([by(&|parameter| phases[rank(parameter)])]);
    let mut starts = Vec::new();
    for (name, order) in orders {
        if !seen.insert(order.clone()) {
            continue;
        }
        let mut definition = stock.clone().into_definition();
        for ((id, _), phase) in stock.estimated().zip(order) {
            definition.parameters[id].phase = Some(phase);
        }
        starts.push((name, definition));
    }
    starts
}
