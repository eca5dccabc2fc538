//! The Hessian from differences of the exact gradient, and the steps that it gives.

use autodiff::Program;
use nalgebra::{Cholesky, DMatrix, DVector, Dyn};
use rayon::prelude::*;

use super::Optimiser;

/// A thread takes at least this many columns, since fewer are not worth a copy of the program.
pub const COLUMNS_AT_ONCE: usize = 16;
/// Near the cube root of the gradient's rounding error, which balances it against truncation error.
const RELATIVE_STEP: f64 = 1e-5;
/// No step is longer than this share of a coordinate's standard deviation given all the others. Catches that have taken
/// a stock low make that SD tiny for ln R0 and M, and the error of a longer step then outweighs their joint curvature.
const LONGEST_STEP_IN_SDS: f64 = 0.01;
/// Curvature below this is lost in the error of the Hessian.
const LEAST_CURVATURE: f64 = 1e-6;
/// The dampings that are tried in turn. Each is larger than the last, and so makes a smaller trust region.
const DAMPINGS: [f64; 8] = [1e-11, 1e-8, 1e-6, 1e-4, 1e-2, 1.0, 1e2, 1e4];

/// A Hessian, damped until it is positive definite: `H + damping diag(H)` (Marquardt 1963).
pub struct Curvature {
    diagonal: DVector<f64>,
    /// The coordinates that move together. Each of the others is at a bound, or is about to reach one, and moves by
    /// its own curvature alone (Bertsekas 1982).
    coupled: Vec<usize>,
    factor: Cholesky<f64, Dyn>,
}

impl Curvature {
    /// The Newton step against a gradient.
    pub(super) fn solve(&self, gradient: &DVector<f64>) -> DVector<f64> {
        let mut step = gradient.component_div(&self.diagonal);
        let together = self.factor.solve(&gradient.select_rows(&self.coupled));
        for (&place, &length) in self.coupled.iter().zip(&together) {
            step[place] = length;
        }
        step
    }
}

/// Two positions on either side of the optimiser's, along one coordinate.
pub struct Straddle {
    pub below: DVector<f64>,
    pub above: DVector<f64>,
    pub distance: f64,
}

impl Straddle {
    /// The change in the gradient between the two positions, over their distance.
    fn write_column(&self, program: &mut Program, column: &mut [f64]) {
        let mut gradient_below = vec![0.0; column.len()];
        program.value_and_gradient(self.below.as_slice(), &mut gradient_below);
        program.value_and_gradient(self.above.as_slice(), column);
        for (entry, slope_below) in column.iter_mut().zip(gradient_below) {
            *entry = (*entry - slope_below) / self.distance;
        }
    }
}

impl Optimiser<'_> {
    /// This Hessian under each damping that makes it positive definite, from the widest trust region to the narrowest.
    pub fn curvatures<'h>(&self, hessian: &'h DMatrix<f64>) -> impl Iterator<Item = Curvature> + use<'h> {
        let diagonal = hessian.diagonal().map(|curvature| curvature.abs().max(LEAST_CURVATURE));
        let is_clear = |&place: &usize| {
            let target = self.position[place] - self.gradient[place] / diagonal[place];
            !self.is_held(place) && self.bounds[place].contains(target)
        };
        let coupled: Vec<usize> = (0..self.position.len()).filter(is_clear).collect();
        DAMPINGS.into_iter().filter_map(move |damping| {
            let mut damped = hessian.select_rows(&coupled).select_columns(&coupled);
            for (row, &place) in coupled.iter().enumerate() {
                damped[(row, row)] += damping * diagonal[place].max(1.0);
            }
            Some(Curvature { diagonal: diagonal.clone(), coupled: coupled.clone(), factor: damped.cholesky()? })
        })
    }

    /// The ends of a central difference along a coordinate, within its bounds. `curvature` is the objective's along
    /// that coordinate, or 0 if it is not known.
    pub fn straddle(&self, place: usize, curvature: f64) -> Straddle {
        let centre = self.position[place];
        let bounds = self.bounds[place];
        let size = centre.abs().max(1.0);
        // Near a bound the objective may be infinite or steep, so the step shrinks with the distance from it.
        let rooms = [centre - bounds.lower, bounds.upper - centre];
        let room = rooms.into_iter().filter(|&room| room > 0.0).fold(f64::MAX, f64::min);
        let longest = LONGEST_STEP_IN_SDS / curvature.abs().sqrt();
        let step = (RELATIVE_STEP * size).min(0.01 * room).min(longest).max(1e-10 * size);
        let mut below = self.position.clone();
        let mut above = self.position.clone();
        below[place] = (centre - step).max(bounds.lower);
        above[place] = (centre + step).min(bounds.upper);
        let distance = above[place] - below[place];
        Straddle { below, above, distance }
    }

    /// Column `j` is `(gradient(x + h e_j) - gradient(x - h e_j)) / 2h`, and the matrix is then made symmetric. A column
    /// whose own curvature shows that `h` was too long is taken again.
    pub fn hessian(&mut self) -> DMatrix<f64> {
        let dimension = self.position.len();
        let mut hessian = DMatrix::zeros(dimension, dimension);
        let columns = hessian.as_mut_slice().par_chunks_mut(dimension.max(1)).enumerate().with_min_len(COLUMNS_AT_ONCE);
        let gradients = columns.map_with(self.program.clone(), |program, (place, column)| {
            let first = self.straddle(place, 0.0);
            first.write_column(program, column);
            let shorter = self.straddle(place, column[place]);
            if shorter.distance == first.distance {
                return 2;
            }
            shorter.write_column(program, column);
            4
        });
        self.evaluations += gradients.sum::<u64>();
        (&hessian + hessian.transpose()) * 0.5
    }
}

#[cfg(test)]
mod tests {
    use autodiff::Graph;
    use priors::Bounds;

    use super::*;

    #[test]
    fn a_thin_ridge_keeps_its_curvature_along_its_length() {
        // Across the ridge x = y + 8 the SD is 1e-4, and along it the curvature is 1.
        let graph = Graph::new();
        let x = graph.input(1);
        let y = graph.input(1);
        let across = 1e4 * (x - y - 8.0);
        let mut program = graph.compile(across.exp() - across + 0.5 * (y - 1.0).square(), &[]);
        let unbounded = Bounds { lower: f64::NEG_INFINITY, upper: f64::INFINITY };
        let hessian = Optimiser::new(&mut program, vec![unbounded; 2], vec![9.0, 1.0]).hessian();
        assert!((hessian[(0, 0)] / 1e8 - 1.0).abs() < 1e-4, "{hessian}");
        assert!((hessian.sum() - 1.0).abs() < 0.1, "{hessian}");
    }
}
