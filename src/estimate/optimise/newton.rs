//! Newton steps in a trust region. A Hessian costs two gradients for each coordinate, so each one also
//! preconditions the quasi-Newton steps that follow it.

use nalgebra::{DMatrix, DVector};

use super::Optimiser;

const MAX_HESSIANS: usize = 40;
/// Quasi-Newton steps after each Hessian: this many, and one more for each coordinate.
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
        if within.iter().any(|entry| !entry.is_finite()) || raised.cholesky().is_some() {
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
        let mut idle = 0;
        for _ in 0..MAX_HESSIANS {
            let value = self.value;
            let slope = self.max_gradient();
            if slope <= tolerance || idle == IDLE_HESSIANS {
                return;
            }
            let hessian = self.hessian();
            let mut curvatures = self.curvatures(&hessian);
            let Some(curvature) = curvatures.find(|curvature| self.advance(&-curvature.solve(&self.free_gradient())))
            else {
                return;
            };
            let steps = PRECONDITIONED_STEPS + self.position.len();
            self.descend(Some(&curvature), tolerance, |step, _| step >= steps);
            let has_gained = value - self.value > LEAST_FALL || self.max_gradient() < 0.5 * slope;
            idle = if has_gained { 0 } else { idle + 1 };
        }
    }
}
