//! The small fits of the steps, by the model's own optimiser.

use autodiff::Program;
use nalgebra::DMatrix;
use priors::Bounds;

use crate::estimate::Optimiser;

const ITERATIONS: usize = 300;
const TOLERANCE: f64 = 1e-7;
/// A fit with a larger gradient, for each 1,000 of its objective, has not converged.
const ACCEPTED_GRADIENT: f64 = 1e-3;

pub(super) struct Minimum {
    pub position: Vec<f64>,
    pub value: f64,
    pub hessian: DMatrix<f64>,
    /// The coordinates that no bound holds.
    pub free: Vec<usize>,
    pub converged: bool,
}

impl Minimum {
    pub fn of(program: &mut Program, bounds: Vec<Bounds>, start: Vec<f64>) -> Self {
        let mut optimiser = Optimiser::new(program, bounds, start);
        if optimiser.is_finite() {
            optimiser.quasi_newton(TOLERANCE.sqrt(), ITERATIONS);
            optimiser.newton(TOLERANCE);
        }
        let value = optimiser.value;
        let accepted_gradient = ACCEPTED_GRADIENT * (1e-3 * value.abs()).max(1.0);
        let converged = optimiser.is_finite() && optimiser.max_gradient() <= accepted_gradient;
        let position = optimiser.position.as_slice().to_vec();
        let free = optimiser.free();
        Self { position, value, hessian: optimiser.hessian(), free, converged }
    }

    pub fn unbounded(program: &mut Program, start: Vec<f64>) -> Self {
        Self::of(program, vec![Bounds::NONE; start.len()], start)
    }

    /// `sqrt(diag(H^-1))`, for the Hessian H of the free coordinates.
    ///
    /// It is NaN for a coordinate on a bound, and for all if the curvature is not that of a minimum.
    pub fn standard_errors(&self) -> Vec<f64> {
        let mut errors = vec![f64::NAN; self.position.len()];
        if let Some(factor) = self.hessian.select_rows(&self.free).select_columns(&self.free).cholesky() {
            for (&place, variance) in self.free.iter().zip(&factor.inverse().diagonal()) {
                errors[place] = variance.sqrt();
            }
        }
        errors
    }
}
