//! Limited-memory BFGS (Liu and Nocedal 1989) over the coordinates that no bound holds.

use std::collections::VecDeque;

use nalgebra::DVector;

use super::Search;

/// How many past steps shape the next.
const MEMORY: usize = 25;
/// Once so many steps gain less than the first of these, Newton steps finish sooner. They cost more in many dimensions,
/// so past the second, the search goes on for longer.
const STALL: (f64, f64) = (0.01, 300.0);

/// A past step, and the change in the gradient over it.
struct Secant {
    step: DVector<f64>,
    change: DVector<f64>,
    curvature: f64,
}

impl Search<'_> {
    /// Searches until no slope exceeds `tolerance`, it stalls, or `iterations` have passed.
    pub fn quasi_newton(&mut self, tolerance: f64, iterations: usize) {
        let mut memory: VecDeque<Secant> = VecDeque::new();
        let (mut earlier, stall) = (f64::INFINITY, STALL.0 * (STALL.1 / self.position.len() as f64).min(1.0).powi(2));
        for iteration in 0..iterations {
            if iteration.is_multiple_of(MEMORY) && std::mem::replace(&mut earlier, self.value) - self.value < stall {
                return;
            }
            if self.max_gradient() <= tolerance {
                return;
            }
            let free = DVector::from_fn(self.position.len(), |place, _| f64::from(!self.is_held(place)));
            let direction =
                -scale_by_inverse_curvature(&memory, self.gradient.component_mul(&free)).component_mul(&free);
            let (position, gradient) = (self.position.clone(), self.gradient.clone());
            if !self.advance(&direction) {
                if memory.is_empty() {
                    return;
                }
                memory.clear();
                continue;
            }
            let (step, change) = (&self.position - position, (&self.gradient - gradient).component_mul(&free));
            let curvature = step.dot(&change);
            if curvature > 1e-10 * step.norm() * change.norm() {
                memory.truncate(MEMORY - 1);
                memory.push_front(Secant { step, change, curvature });
            } else {
                // The objective bends down here, so the remembered curvature would keep the steps too short.
                memory.clear();
            }
        }
    }
}

/// The two-loop recursion; the newest secant comes first.
fn scale_by_inverse_curvature(memory: &VecDeque<Secant>, mut vector: DVector<f64>) -> DVector<f64> {
    let mut weights = Vec::with_capacity(memory.len());
    for secant in memory {
        let weight = secant.step.dot(&vector) / secant.curvature;
        vector.axpy(-weight, &secant.change, 1.0);
        weights.push(weight);
    }
    vector *= memory.front().map_or(0.1 / vector.amax(), |newest| newest.curvature / newest.change.norm_squared());
    for (secant, weight) in memory.iter().zip(weights).rev() {
        let correction = weight - secant.change.dot(&vector) / secant.curvature;
        vector.axpy(correction, &secant.step, 1.0);
    }
    vector
}
