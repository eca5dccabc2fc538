//! The Hessian from differences of the exact gradient, and damped Newton steps with it.

use nalgebra::{DMatrix, DVector};

use rayon::prelude::*;

use super::Search;

/// Fewer are not worth a copy of the program.
pub const COLUMNS_AT_ONCE: usize = 16;
const MAX_STEPS: usize = 60;
/// Near the cube root of the gradient's rounding error, which balances it against truncation error.
const RELATIVE_STEP: f64 = 1e-5;
/// Added to the Hessian's diagonal, in turn, until a step succeeds.
const DAMPINGS: [f64; 8] = [1e-9, 1e-6, 1e-4, 1e-2, 1.0, 1e2, 1e4, 1e7];

impl Search<'_> {
    /// Steps until no slope exceeds `tolerance`, or nothing better is found.
    pub fn newton(&mut self, tolerance: f64) {
        for _ in 0..MAX_STEPS {
            if self.max_gradient() <= tolerance {
                return;
            }
            let free = self.free();
            let hessian = self.hessian().select_rows(&free).select_columns(&free);
            if !DAMPINGS.iter().any(|&damping| self.damped_step(&free, &hessian, damping)) {
                return;
            }
        }
    }

    fn damped_step(&mut self, free: &[usize], hessian: &DMatrix<f64>, damping: f64) -> bool {
        let damped = hessian + DMatrix::identity(free.len(), free.len()) * damping;
        let Some(factor) = damped.cholesky() else { return false };
        let step = factor.solve(&self.gradient.select_rows(free));
        let mut direction = DVector::zeros(self.position.len());
        free.iter().zip(&step).for_each(|(&place, &step)| direction[place] = -step);
        self.advance(&direction)
    }

    /// The coordinates that no bound holds.
    pub fn free(&self) -> Vec<usize> {
        (0..self.position.len()).filter(|&place| !self.is_held(place)).collect()
    }

    /// Two positions on either side along a coordinate, within its bounds, and the distance between them.
    pub fn straddle(&self, place: usize) -> ([DVector<f64>; 2], f64) {
        let (at, bounds) = (self.position[place], self.bounds[place]);
        // Near a bound the objective may be infinite or steep, so the step shrinks with the distance from it.
        let room =
            [at - bounds.lower, bounds.upper - at].into_iter().filter(|&room| room > 0.0).fold(f64::MAX, f64::min);
        let step = (RELATIVE_STEP * at.abs().max(1.0)).min(0.01 * room).max(1e-10 * at.abs().max(1.0));
        let mut ends = [self.position.clone(), self.position.clone()];
        (ends[0][place], ends[1][place]) = ((at - step).max(bounds.lower), (at + step).min(bounds.upper));
        let distance = ends[1][place] - ends[0][place];
        (ends, distance)
    }

    pub fn hessian(&mut self) -> DMatrix<f64> {
        let dimension = self.position.len();
        let mut hessian = DMatrix::zeros(dimension, dimension);
        let columns = hessian.as_mut_slice().par_chunks_mut(dimension.max(1)).enumerate().with_min_len(COLUMNS_AT_ONCE);
        columns.for_each_with(self.program.clone(), |program, (place, column)| {
            let (([below, above], distance), mut lower) = (self.straddle(place), vec![0.0; dimension]);
            program.value_and_gradient(below.as_slice(), &mut lower);
            program.value_and_gradient(above.as_slice(), column);
            column.iter_mut().zip(lower).for_each(|(upper, lower)| *upper = (*upper - lower) / distance);
        });
        self.evaluations += 2 * dimension as u64;
        (&hessian + hessian.transpose()) * 0.5
    }
}
