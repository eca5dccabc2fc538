//! The small fits of the steps, by the model's own optimiser.

use autodiff::Program;
use nalgebra::DMatrix;
use priors::Bounds;

use crate::estimate::Optimiser;

const ITERATIONS: usize = 300;
const TOLERANCE: f64 = 1e-7;
/// A larger slope, for each 1,000 of the objective, has not converged.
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
        let mut search = Optimiser::new(program, bounds, start);
        if search.is_finite() {
            search.quasi_newton(TOLERANCE.sqrt(), ITERATIONS);
            search.newton(TOLERANCE);
        }
        let converged =
            search.is_finite() && search.max_gradient() <= ACCEPTED_GRADIENT * (1e-3 * search.value.abs()).max(1.0);
        let (position, value, free) = (search.position.as_slice().to_vec(), search.value, search.free());
        Self { position, value, hessian: search.hessian(), free, converged }
    }

    pub fn unbounded(program: &mut Program, start: Vec<f64>) -> Self {
        Self::of(program, vec![Bounds::NONE; start.len()], start)
    }

    /// NaN for a coordinate on a bound, and for all if the curvature is not that of a minimum.
    pub fn standard_errors(&self) -> Vec<f64> {
        let mut errors = vec![f64::NAN; self.position.len()];
        if let Some(factor) = self.hessian.select_rows(&self.free).select_columns(&self.free).cholesky() {
            self.free
                .iter()
                .zip(&factor.inverse().diagonal())
                .for_each(|(&place, variance)| errors[place] = variance.sqrt());
        }
        errors
    }
}
