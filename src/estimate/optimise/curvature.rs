//! A Hessian made positive definite, and the Newton steps that it gives while some coordinates are held.

use nalgebra::{DMatrix, DVector};

use super::optimiser::longest_move;
use super::{Cholesky, Optimiser};

/// Curvature below this is lost in the error of the Hessian.
const LEAST_CURVATURE: f64 = 1e-6;
/// The dampings that are tried in turn, as shares of each coordinate's own curvature.
const DAMPINGS: [f64; 10] = [1e-11, 1e-8, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1.0, 1e2];

/// A Hessian, damped until it is positive definite: `H + damping diag(H)` (Marquardt 1963). It is kept as
/// `S^-1 L L' S^-1`, for a diagonal `S` and a triangular `L`.
pub struct Curvature {
    /// The diagonal of `S`: each coordinate's standard deviation, given all the others.
    scales: DVector<f64>,
    /// Absent if no damping is enough. Each coordinate then moves by its own curvature alone.
    factor: Option<Cholesky>,
}

impl Curvature {
    /// The curvature along each coordinate.
    pub(super) fn diagonal(&self) -> DVector<f64> {
        self.scales.map(|scale| scale.powi(-2))
    }
}

impl Optimiser<'_> {
    /// The curvature by which to step from here, with `added` to that along each coordinate.
    ///
    /// Each also gains `|slope| / longest move`, which keeps a flat coordinate's step within reach, and is 0 at an
    /// optimum. A coordinate that a bound holds, or soon will, moves by its own curvature alone (Bertsekas 1982).
    pub fn curvature(&self, hessian: &DMatrix<f64>, added: f64) -> Curvature {
        let dimension = self.position.len();
        let entry = |row: usize, column: usize| Some(hessian[(row, column)]).filter(|entry| entry.is_finite());
        let mut scales = DVector::zeros(dimension);
        let mut is_coupled = vec![false; dimension];
        for place in 0..dimension {
            let at = self.position[place];
            let slope = self.gradient[place];
            let own = entry(place, place).map_or(0.0, f64::abs);
            let curvature = (own + slope.abs() / longest_move(at)).max(LEAST_CURVATURE) + added;
            scales[place] = 1.0 / curvature.sqrt();
            is_coupled[place] = !self.is_held(place) && self.bounds[place].contains(at - slope / curvature);
        }
        let scaled = DMatrix::from_fn(dimension, dimension, |row, column| {
            let tie = entry(row, column).filter(|_| is_coupled[row] && is_coupled[column]);
            tie.map_or(0.0, |tie| tie * scales[row] * scales[column])
        });
        let factor = DAMPINGS.into_iter().find_map(|damping| {
            let mut damped = scaled.clone();
            damped.fill_diagonal(1.0 + damping);
            Cholesky::new(damped)
        });
        Curvature { scales, factor }
    }
}

/// A [`Curvature`] with some coordinates held still. Holding one more costs a solve, and no new factor.
pub(super) struct Restricted<'a> {
    curvature: &'a Curvature,
    held: Vec<usize>,
    /// Orthonormal, with the span of `L^-1 e_i` for the held coordinates `i`, in their order.
    basis: Vec<DVector<f64>>,
}

impl<'a> Restricted<'a> {
    pub fn new(curvature: &'a Curvature) -> Self {
        Self { curvature, held: Vec::new(), basis: Vec::new() }
    }

    /// Holds these coordinates, and frees all others.
    pub fn hold(&mut self, held: &[usize]) {
        let kept = self.held.iter().take_while(|place| held.contains(place)).count();
        self.held.truncate(kept);
        self.basis.truncate(kept);
        for &place in held {
            if !self.held.contains(&place) {
                let mut unit = DVector::zeros(self.curvature.scales.len());
                unit[place] = 1.0;
                self.basis.push(self.whiten(&unit).normalize());
                self.held.push(place);
            }
        }
    }

    /// `L^-1 S gradient`, less its part along the held coordinates.
    pub fn whiten(&self, gradient: &DVector<f64>) -> DVector<f64> {
        let mut whitened = gradient.component_mul(&self.curvature.scales);
        if let Some(factor) = &self.curvature.factor {
            whitened = factor.solve(whitened);
        }
        for direction in &self.basis {
            whitened.axpy(-direction.dot(&whitened), direction, 1.0);
        }
        whitened
    }

    /// `H^-1 gradient`, over the coordinates that are not held.
    pub fn solve(&self, gradient: &DVector<f64>) -> DVector<f64> {
        let mut step = self.whiten(gradient);
        if let Some(factor) = &self.curvature.factor {
            step = factor.solve_transposed(step);
        }
        step.component_mul(&self.curvature.scales)
    }
}

#[cfg(test)]
mod tests {
    use autodiff::Graph;
    use nalgebra::{dmatrix, dvector};
    use priors::Bounds;

    use super::*;

    #[test]
    fn held_coordinates_leave_the_newton_step_of_the_others() {
        let graph = Graph::new();
        let mut program = graph.compile(graph.input(3).square().sum(), &[]);
        let search = Optimiser::new(&mut program, vec![Bounds::NONE; 3], vec![0.0; 3]);
        let curvature = search.curvature(&dmatrix![4.0, 1.0, 2.0; 1.0, 3.0, 1.0; 2.0, 1.0, 5.0], 0.0);
        let mut restricted = Restricted::new(&curvature);
        let gradient = dvector![8.0, 5.0, 12.0];
        // Each is the solution of the rows and columns that are not held.
        for (held, step) in [
            (&[1][..], dvector![1.0, 0.0, 2.0]),
            (&[1, 2], dvector![2.0, 0.0, 0.0]),
            (&[2], dvector![19.0 / 11.0, 12.0 / 11.0, 0.0]),
        ] {
            restricted.hold(held);
            assert!((restricted.solve(&gradient) - step).amax() < 1e-9, "{held:?}");
        }
    }
}
