//! The search for a posterior's modes before it is sampled, and the weight of each.

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use crate::estimate::mode::{Effort, Optima, Optimum};
use crate::estimate::optimise::Cholesky;
use crate::model::{ObjectiveKind, ParameterMap, ParameterValues, Space};
use crate::stock::Stock;

/// A mode that lies 12 above the lowest has no weight beside it, even if it is far wider.
const EFFORT: Effort = Effort { random_starts: 24, highest_kept: 12.0 };
/// Added to each curvature, so that a flat direction has a width: at most 10 on a log or logit scale.
const LEAST_CURVATURE: f64 = 0.01;
/// A mode with a smaller share of the posterior is left out.
const LEAST_WEIGHT: f64 = 0.005;

/// A mode of the sampled density, as a run stores it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PosteriorMode {
    /// The mode's share of the posterior.
    pub(super) weight: f64,
    /// In [`Space::Bounded`].
    pub(super) position: Vec<f64>,
}

/// The modes that carry weight.
pub(super) struct Modes {
    /// The heaviest first.
    pub all: Vec<PosteriorMode>,
    pub heaviest: ParameterValues,
    /// The gradients that the search took.
    pub gradients: u64,
}

impl Modes {
    /// Searches from `first`, and from dispersed starts.
    pub fn find(stock: &Stock, purpose: ObjectiveKind, first: &ParameterValues) -> Self {
        let optima = Optima::new(stock, purpose, ParameterMap::across_catch_gaps(stock), EFFORT);
        let found = optima.find(first);
        let ln_masses: Vec<f64> = if found.len() > 1 { found.iter().map(ln_mass).collect() } else { vec![0.0] };
        let largest = ln_masses.iter().copied().fold(f64::MIN, f64::max);
        let total: f64 = ln_masses.iter().map(|ln_mass| (ln_mass - largest).exp()).sum();
        let weights = ln_masses.iter().map(|ln_mass| (ln_mass - largest).exp() / total);
        let mut weighed: Vec<(f64, ParameterValues)> =
            weights.zip(found.iter().map(|optimum| optima.point(optimum))).collect();
        weighed.retain(|(weight, _)| *weight >= LEAST_WEIGHT);
        weighed.sort_by(|(first, _), (second, _)| second.total_cmp(first));
        let bounded = ParameterMap::new(stock, Space::Bounded);
        let stored = |(weight, point): &(f64, ParameterValues)| PosteriorMode {
            weight: *weight,
            position: bounded.locate(stock, point),
        };
        Self {
            all: weighed.iter().map(stored).collect(),
            heaviest: weighed.first().map_or(first, |(_, point)| point).clone(),
            gradients: optima.gradients(),
        }
    }
}

/// `ln mass = ln density at the peak - ln det(H) / 2`, up to a constant (Tierney and Kadane 1986). A saddle has none.
fn ln_mass(optimum: &Optimum) -> f64 {
    let dimension = optimum.position.len();
    let factor = Cholesky::new(&optimum.hessian + DMatrix::identity(dimension, dimension) * LEAST_CURVATURE);
    factor.map_or(f64::NEG_INFINITY, |factor| -optimum.value - 0.5 * factor.ln_determinant())
}
