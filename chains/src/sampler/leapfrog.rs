//! One step of a trajectory, which is cut into shorter leapfrog steps where the density bends sharply.
//!
//! This is the step of WALNUTS (Bou-Rabee, Carpenter, Kleppe and Liu 2025). It takes 1, 2, 4 or more leapfrog steps:
//! the fewest over which the energy stays within a tolerance. The draws are exact only if the way back would be cut
//! likewise, so a step that a coarser cut could undo is refused.

use super::target::{State, Target};
use super::tuning::{ENERGY_TOLERANCE, MOST_HALVINGS};
use super::vector::{add, dot};
use super::{Density, Whitening};

/// A point of a trajectory.
#[derive(Clone)]
pub struct Point {
    pub state: State,
    /// In whitened coordinates.
    pub momentum: Vec<f64>,
}

impl Point {
    /// The Hamiltonian, by which the points of a trajectory are weighed.
    pub fn energy(&self) -> f64 {
        0.5 * dot(&self.momentum, &self.momentum) - self.state.lp - self.state.ln_jacobian
    }

    /// The energy that exact dynamics would keep.
    pub fn conserved_energy(&self) -> f64 {
        self.energy() + self.state.beyond_gradient
    }
}

/// How a step ended.
pub enum Step {
    /// In one leapfrog step.
    Whole(Point),
    /// In several shorter ones.
    Cut(Point),
    /// The way back would be cut differently.
    Irreversible,
    /// Even the shortest steps reach a point that the density rejects.
    Rejected,
}

pub struct Integrator<'a, D> {
    pub target: &'a mut Target<D>,
    pub whitening: &'a Whitening,
}

impl<D: Density> Integrator<'_, D> {
    /// A negative `length` goes back in time.
    pub fn step(&mut self, from: &Point, length: f64) -> Step {
        for halvings in 0..=MOST_HALVINGS {
            let tolerance = if halvings == MOST_HALVINGS { f64::INFINITY } else { ENERGY_TOLERANCE };
            let Some(end) = self.leapfrog(from, length, halvings, tolerance) else { continue };
            if halvings == 0 {
                return Step::Whole(end);
            }
            let mut coarser = (0..halvings).rev();
            let is_undone = coarser.any(|fewer| self.leapfrog(&end, -length, fewer, ENERGY_TOLERANCE).is_some());
            return if is_undone { Step::Irreversible } else { Step::Cut(end) };
        }
        Step::Rejected
    }

    /// Covers `length` in `2^halvings` leapfrog steps, unless the energy ranges over more than `tolerance` on the way.
    fn leapfrog(&mut self, from: &Point, length: f64, halvings: u32, tolerance: f64) -> Option<Point> {
        let count = 1_u32 << halvings;
        let step_size = length / f64::from(count);
        let mut point = from.clone();
        let mut lowest = from.conserved_energy();
        let mut highest = lowest;
        for _ in 0..count {
            add(&mut point.momentum, 0.5 * step_size, &point.state.whitened.gradient);
            add(&mut point.state.whitened.position, step_size, &point.momentum);
            self.target.evaluate(self.whitening, &mut point.state);
            add(&mut point.momentum, 0.5 * step_size, &point.state.whitened.gradient);
            // A gradient that is not finite shows in the momentum.
            let energy = point.conserved_energy();
            lowest = lowest.min(energy);
            highest = highest.max(energy);
            if !energy.is_finite() || highest - lowest > tolerance {
                return None;
            }
        }
        Some(point)
    }
}
