//! Limited-memory BFGS (Liu and Nocedal 1989) over the coordinates that no bound holds.

use std::collections::VecDeque;

use nalgebra::DVector;

use super::{Curvature, Optimiser};

/// How many past steps shape the next.
const MEMORY: usize = 25;
/// Once [`MEMORY`] steps gain less than this, Newton steps finish sooner.
const STALLED_GAIN: f64 = 0.01;
/// A Hessian costs more in many dimensions, so past this many the search goes on for longer.
const CHEAP_DIMENSION: f64 = 300.0;

/// A past step, and the change in the gradient over it.
struct Secant {
    step: DVector<f64>,
    change: DVector<f64>,
    /// `step . change`.
    curvature: f64,
}

impl Optimiser<'_> {
    /// Searches until no slope exceeds `tolerance`, it stalls, or `iterations` have passed.
    pub fn quasi_newton(&mut self, tolerance: f64, iterations: usize) {
        let least_gain = STALLED_GAIN * (CHEAP_DIMENSION / self.position.len() as f64).min(1.0).powi(2);
        let mut earlier = f64::INFINITY;
        self.descend(None, tolerance, |iteration, search| {
            let is_due = iteration.is_multiple_of(MEMORY);
            iteration >= iterations
                || (is_due && std::mem::replace(&mut earlier, search.value) - search.value < least_gain)
        });
    }

    /// Searches until no slope exceeds `tolerance`, nothing better is found, or `is_done` says so of the count of steps
    /// and the search. The curvature of a nearby point saves most of the steps.
    pub fn descend(
        &mut self,
        curvature: Option<&Curvature>,
        tolerance: f64,
        mut is_done: impl FnMut(usize, &Self) -> bool,
    ) {
        let mut memory: VecDeque<Secant> = VecDeque::new();
        for iteration in 0.. {
            if self.max_gradient() <= tolerance || is_done(iteration, self) {
                return;
            }
            let free = DVector::from_fn(self.position.len(), |place, _| f64::from(!self.is_held(place)));
            let direction = -scale_by_inverse_curvature(&memory, curvature, self.free_gradient()).component_mul(&free);
            let position = self.position.clone();
            let gradient = self.gradient.clone();
            if !self.advance(&direction) {
                if memory.is_empty() {
                    return;
                }
                memory.clear();
                continue;
            }
            let step = &self.position - position;
            let change = (&self.gradient - gradient).component_mul(&free);
            let along = step.dot(&change);
            if along > 1e-10 * step.norm() * change.norm() {
                memory.truncate(MEMORY - 1);
                memory.push_front(Secant { step, change, curvature: along });
            } else {
                // The objective bends down here, so the remembered curvature would keep the steps too short.
                memory.clear();
            }
        }
    }
}

/// The two-loop recursion (Nocedal 1980). The newest secant comes first in `memory`.
fn scale_by_inverse_curvature(
    memory: &VecDeque<Secant>,
    known: Option<&Curvature>,
    mut vector: DVector<f64>,
) -> DVector<f64> {
    let mut weights = Vec::with_capacity(memory.len());
    for secant in memory {
        let weight = secant.step.dot(&vector) / secant.curvature;
        vector.axpy(-weight, &secant.change, 1.0);
        weights.push(weight);
    }
    vector = match (known, memory.front()) {
        (Some(curvature), None) => curvature.solve(&vector),
        (Some(curvature), Some(newest)) => {
            curvature.solve(&vector) * (newest.curvature / newest.change.dot(&curvature.solve(&newest.change)))
        }
        (None, Some(newest)) => vector * (newest.curvature / newest.change.norm_squared()),
        (None, None) => &vector * (0.1 / vector.amax()),
    };
    for (secant, weight) in memory.iter().zip(weights).rev() {
        let correction = weight - secant.change.dot(&vector) / secant.curvature;
        vector.axpy(correction, &secant.step, 1.0);
    }
    vector
}
