//! The mode, found phase by phase.

use std::collections::BTreeSet;

use priors::Bounds;

use super::optimise::Search;
use super::{Estimate, Evaluation, Uncertainty};
use crate::advice::{Policy, Scalar};
use crate::model::{Coordinates, Objective, Point, Purpose, Space, adopt_solved_rates};
use crate::stock::{Problem, Stock};

/// An early phase only has to bring the next one close.
const PHASE_TOLERANCE: f64 = 1e-3;
const PHASE_ITERATIONS: usize = 1500;
/// What Newton steps aim for.
pub(super) const TOLERANCE: f64 = 1e-7;
/// A fit whose largest slope is above this has not converged.
const ACCEPTED_GRADIENT: f64 = 1e-3;
/// A start on a bound is moved inside by this share of the range, since a prior may be infinite there.
const START_MARGIN: f64 = 1e-6;

/// A fitted model.
pub struct Mode {
    pub coordinates: Coordinates,
    pub position: Vec<f64>,
    pub evaluation: Evaluation,
    pub uncertainty: Uncertainty,
}

impl Mode {
    pub fn find(stock: &Stock, policy: &Policy) -> Result<Self, Problem> {
        Self::near(stock, policy, &through_phases(stock, Purpose::Mode)?)
    }

    /// From a point within reach of Newton steps.
    pub(super) fn near(stock: &Stock, policy: &Policy, point: &Point) -> Result<Self, Problem> {
        let coordinates = Coordinates::new(stock, Space::Boxed);
        let mut objective = Objective::new(stock, &coordinates, Purpose::Mode);
        let mut search = Search::new(objective.program(), coordinates.bounds(), coordinates.locate(stock, point));
        search.newton(TOLERANCE);
        let uncertainty = Uncertainty::new(stock, &coordinates, policy, &mut search);
        let position = search.position.as_slice().to_vec();
        let evaluation = Evaluation::at(stock, &coordinates, &position)?;
        Ok(Self { coordinates, position, evaluation, uncertainty })
    }

    /// The natural values of the parameters.
    pub fn point(&self, stock: &Stock) -> Point {
        self.coordinates.point(stock, &self.position)
    }

    pub fn estimate(&self, scalar: &Scalar) -> Option<&Estimate> {
        self.uncertainty.estimates.iter().find(|estimate| estimate.scalar == *scalar)
    }

    pub fn value(&self, scalar: &Scalar) -> Option<f64> {
        self.estimate(scalar)?.value
    }

    /// Every quantity, and the advice.
    pub fn estimates(&self, policy: &Policy) -> Vec<Estimate> {
        [self.uncertainty.estimates.clone(), Estimate::of_advice(&policy.at_mode(&self.uncertainty.basis))].concat()
    }

    /// How it failed to converge, if it did.
    pub fn fault(&self) -> Option<String> {
        let Evaluation { objective, max_gradient, .. } = self.evaluation;
        (!self.converged()).then(|| match self.uncertainty.is_minimum {
            true => format!("stalled at {objective:.3}, with a gradient of {max_gradient:.1e}"),
            false => format!("ended at {objective:.3}, which is not a minimum"),
        })
    }

    pub fn converged(&self) -> bool {
        self.evaluation.max_gradient <= ACCEPTED_GRADIENT && self.uncertainty.is_minimum
    }
}

/// Frees the parameters phase by phase, each search starting where the last one ended.
pub fn through_phases(stock: &Stock, purpose: Purpose) -> Result<Point, Problem> {
    Ok(counting_phases(stock, purpose)?.0)
}

/// The same, with the count of gradients.
pub(super) fn counting_phases(stock: &Stock, purpose: Purpose) -> Result<(Point, u64), Problem> {
    let (mut point, mut gradients) = (Point::start(stock), 0);
    let mut phases: BTreeSet<u32> = stock.estimated().filter_map(|(_, parameter)| parameter.phase).collect();
    // The last phase is the whole model, with its last weights.
    let whole = phases.pop_last().map(|_| u32::MAX);
    for phase in phases.into_iter().chain(whole) {
        let coordinates = Coordinates::for_phase(stock, Space::Boxed, phase, point.clone());
        let mut objective = Objective::new(stock, &coordinates, purpose);
        let bounds = coordinates.bounds();
        let start: Vec<f64> = coordinates.locate(stock, &point).into_iter().zip(&bounds).map(inside).collect();
        let mut search = Search::new(objective.program(), bounds, start.clone());
        if !search.is_finite() {
            return Err(not_finite(&mut objective, &start, "starting values"));
        }
        search.quasi_newton(PHASE_TOLERANCE, PHASE_ITERATIONS);
        gradients += search.evaluations;
        point = coordinates.point(stock, search.position.as_slice());
        adopt_solved_rates(stock, phase, purpose, &mut point);
    }
    Ok((point, gradients))
}

pub(super) fn inside((value, bounds): (f64, &Bounds)) -> f64 {
    let margin = START_MARGIN * if bounds.is_finite() { bounds.upper - bounds.lower } else { 1.0 };
    value.clamp(bounds.lower + margin, bounds.upper - margin)
}

/// Names the components that are to blame.
pub(super) fn not_finite(objective: &mut Objective, position: &[f64], place: &str) -> Problem {
    let components = objective.components(position);
    let broken: Vec<&str> = components.iter().filter(|(_, value)| !value.is_finite()).map(|(name, _)| *name).collect();
    let what = if broken.is_empty() { "its gradient".into() } else { broken.join(", ") };
    let help = if broken.iter().any(|name| name.contains("selectivity")) {
        "the penalties on selectivity take its logarithm, so leave out of their ages any that are not selected"
    } else {
        "try a larger ln_r0, and check that each value lies where its prior has a density"
    };
    Problem::new(format!("the objective is not finite at the {place}: {what}")).help(help)
}
