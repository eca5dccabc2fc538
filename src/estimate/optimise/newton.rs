//! Damped Newton steps. A Hessian costs a gradient for each coordinate, so each one also preconditions the quasi-Newton
//! steps that follow it.

use nalgebra::{DMatrix, DVector};

use super::{Cholesky, Curvature, Optimiser, Preconditioner};

const MAX_HESSIANS: usize = 40;
/// Quasi-Newton steps after each Hessian: this many, and one more for every two coordinates.
const PRECONDITIONED_STEPS: usize = 50;
/// The search has stalled once this many Hessians in a row have lowered neither the objective nor its slope.
const IDLE_HESSIANS: usize = 2;
/// A smaller fall in the objective is no progress.
const LEAST_FALL: f64 = 1e-6;
/// Curvature more negative than this is real: the point is a saddle.
pub const SADDLE_CURVATURE: f64 = -1e-3;

impl Optimiser<'_> {
    /// If the search is at a saddle, steps down from it along the direction of most negative curvature. Says whether
    /// it moved.
    pub fn leave_saddle(&mut self, hessian: &DMatrix<f64>) -> bool {
        let free = self.free();
        let within = hessian.select_rows(&free).select_columns(&free);
        let raised = &within - DMatrix::identity(free.len(), free.len()) * SADDLE_CURVATURE;
        if within.iter().any(|entry| !entry.is_finite()) || Cholesky::new(raised).is_some() {
            return false;
        }
        let eigen = within.symmetric_eigen();
        let mut direction = DVector::zeros(self.position.len());
        for (&place, &part) in free.iter().zip(&eigen.eigenvectors.column(eigen.eigenvalues.imin())) {
            direction[place] = part;
        }
        self.advance(&direction) || self.advance(&-direction)
    }

    /// Steps until no slope exceeds `tolerance`, or nothing better is found.
    pub fn newton(&mut self, tolerance: f64) {
        self.newton_until(tolerance, |_| false);
    }

    /// As [`Self::newton`], but also ends when `is_done` says so.
    pub fn newton_until(&mut self, tolerance: f64, is_done: impl Fn(&Self) -> bool) {
        let mut idle = 0;
        for _ in 0..MAX_HESSIANS {
            let value = self.value;
            let slope = self.max_gradient();
            if slope <= tolerance || idle == IDLE_HESSIANS || is_done(self) {
                return;
            }
            // After a Hessian that led nowhere, the next is the more accurate kind.
            let hessian = if idle == 0 { self.one_sided_hessian() } else { self.hessian() };
            self.step_by(&self.curvature(&hessian, 0.0), tolerance, &is_done);
            let has_gained = value - self.value > LEAST_FALL || self.max_gradient() < 0.5 * slope;
            idle = if has_gained { 0 } else { idle + 1 };
        }
    }

    /// The steps that follow one Hessian. Of points that only rounding error tells apart, it ends at the least steep.
    fn step_by(&mut self, curvature: &Curvature, tolerance: f64, is_done: impl Fn(&Self) -> bool) {
        let most_steps = PRECONDITIONED_STEPS + self.position.len() / 2;
        let mut best = Visited::new(self);
        let mut step = 0;
        self.descend(Preconditioner::Near(curvature), tolerance, |search| {
            if !best.is_better_than(search) {
                best = Visited::new(search);
            }
            step += 1;
            step > most_steps || is_done(search)
        });
        if best.is_better_than(self) {
            self.position = best.position;
            self.value = best.value;
            self.gradient = best.gradient;
        }
    }
}

/// Where a search has stood.
struct Visited {
    position: DVector<f64>,
    value: f64,
    gradient: DVector<f64>,
    max_gradient: f64,
}

impl Visited {
    fn new(search: &Optimiser<'_>) -> Self {
        Self {
            position: search.position.clone(),
            value: search.value,
            gradient: search.gradient.clone(),
            max_gradient: search.max_gradient(),
        }
    }

    fn is_better_than(&self, search: &Optimiser<'_>) -> bool {
        search.is_level_with(self.value) && self.max_gradient < search.max_gradient()
    }
}
