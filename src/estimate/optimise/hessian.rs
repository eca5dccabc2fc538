//! The Hessian, from differences of the exact gradient.

use autodiff::Program;
use nalgebra::DMatrix;
use rayon::prelude::*;

use super::Optimiser;

/// A thread takes at least this many columns, since fewer are not worth a copy of the program.
pub const COLUMNS_AT_ONCE: usize = 4;
/// Near the cube root of the gradient's rounding error, which balances it against truncation error.
const RELATIVE_STEP: f64 = 1e-5;
/// No step is longer than this share of a coordinate's standard deviation given all the others. Catches that have taken
/// a stock low make that SD tiny for ln R0 and M, and the error of a longer step then outweighs their joint curvature.
const LONGEST_STEP_IN_SDS: f64 = 0.01;
/// A step is too long if the curvature changes along it by over this share, as at the knife's edge of a selectivity
/// curve. The square of that share is the column's error, and a ridge beside the edge magnifies it.
const LARGEST_BEND: f64 = 1e-3;
/// Such a step is cut until the curvature would change by this share, but to no less than [`SHORTEST_SHARE`] of itself.
const AIMED_BEND: f64 = 1e-4;
const SHORTEST_SHARE: f64 = 0.01;
/// No step is cut for a smaller error in a curvature than this.
const NEGLIGIBLE_ERROR: f64 = 1e-6;
/// Near the square root of the gradient's rounding error, as suits a difference to one side.
const ONE_SIDED_STEP: f64 = 1e-7;

impl Optimiser<'_> {
    /// Column `j` is `(gradient(x + h e_j) - gradient(x - h e_j)) / 2h`, and the matrix is then made symmetric. A column
    /// that shows that `h` was too long is taken again.
    pub fn hessian(&mut self) -> DMatrix<f64> {
        self.by_columns(|search, program, place, column| {
            let step = search.central_step(place);
            let bend = search.write_central_column(program, place, step, column);
            let curvature = column[place].abs();
            let is_bent = bend > LARGEST_BEND && bend * bend * curvature > NEGLIGIBLE_ERROR;
            let share = if is_bent { (AIMED_BEND / bend).max(SHORTEST_SHARE) } else { 1.0 };
            let shorter = (share * step).min(LONGEST_STEP_IN_SDS / curvature.sqrt()).max(search.shortest_step(place));
            if shorter == step {
                return 2;
            }
            search.write_central_column(program, place, shorter, column);
            4
        })
    }

    /// Near a bound the objective may be infinite or steep, so the step shrinks with the distance from it.
    fn central_step(&self, place: usize) -> f64 {
        let centre = self.position[place];
        let rooms = [centre - self.bounds[place].lower, self.bounds[place].upper - centre];
        let room = rooms.into_iter().filter(|&room| room > 0.0).fold(f64::MAX, f64::min);
        (RELATIVE_STEP * centre.abs().max(1.0)).min(0.01 * room).max(self.shortest_step(place))
    }

    /// Rounding error would swamp a shorter step.
    fn shortest_step(&self, place: usize) -> f64 {
        1e-10 * self.position[place].abs().max(1.0)
    }

    /// Writes the change in the gradient across a step to each side within the bounds, over its length. Returns the
    /// share by which the curvature on each side differs from their mean, which is NaN on a bound.
    fn write_central_column(&self, program: &mut Program, place: usize, step: f64, column: &mut [f64]) -> f64 {
        let centre = self.position[place];
        let below = (centre - step).max(self.bounds[place].lower);
        let above = (centre + step).min(self.bounds[place].upper);
        let mut gradient_below = vec![0.0; column.len()];
        self.gradient_with(program, place, below, &mut gradient_below);
        self.gradient_with(program, place, above, column);
        let curvature_below = (self.gradient[place] - gradient_below[place]) / (centre - below);
        let curvature_above = (column[place] - self.gradient[place]) / (above - centre);
        for (entry, slope_below) in column.iter_mut().zip(gradient_below) {
            *entry = (*entry - slope_below) / (above - below);
        }
        ((curvature_above - curvature_below) / (curvature_above + curvature_below)).abs()
    }

    /// Writes the gradient with one coordinate moved to `value`.
    fn gradient_with(&self, program: &mut Program, place: usize, value: f64, gradient: &mut [f64]) {
        let mut moved = self.position.clone();
        moved[place] = value;
        program.value_and_gradient(moved.as_slice(), gradient);
    }

    /// The symmetric part of a matrix whose columns are written on all threads. `write` gives its count of gradients.
    fn by_columns(&mut self, write: impl Fn(&Self, &mut Program, usize, &mut [f64]) -> u64 + Sync) -> DMatrix<f64> {
        let dimension = self.position.len();
        let mut matrix = DMatrix::zeros(dimension, dimension);
        let columns = matrix.as_mut_slice().par_chunks_mut(dimension.max(1)).enumerate().with_min_len(COLUMNS_AT_ONCE);
        let gradients =
            columns.map_with(self.program.clone(), |program, (place, column)| write(self, program, place, column));
        self.evaluations += gradients.sum::<u64>();
        (&matrix + matrix.transpose()) * 0.5
    }

    /// Column `j` is `(gradient(x + h e_j) - gradient(x)) / h`, with a step away from the nearer bound. It takes half
    /// the gradients of [`Self::hessian`], and is good enough to steer by.
    pub(super) fn one_sided_hessian(&mut self) -> DMatrix<f64> {
        self.by_columns(|search, program, place, column| {
            let centre = search.position[place];
            let bounds = search.bounds[place];
            let step = ONE_SIDED_STEP * centre.abs().max(1.0);
            let end = if bounds.upper - centre < centre - bounds.lower { centre - step } else { centre + step };
            search.gradient_with(program, place, end, column);
            for (entry, slope) in column.iter_mut().zip(&search.gradient) {
                *entry = (*entry - slope) / (end - centre);
            }
            1
        })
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

    #[test]
    fn a_knifes_edge_far_from_zero_keeps_its_curvature() {
        // The curvature is 1, and changes by a factor of e within 0.01 of x = 100.
        let graph = Graph::new();
        let across = 100.0 * (graph.input(1) - 100.0);
        let mut program = graph.compile(1e-4 * (across.exp() - across), &[]);
        let hessian = Optimiser::new(&mut program, vec![Bounds::NONE], vec![100.0]).hessian();
        assert!((hessian[(0, 0)] - 1.0).abs() < 1e-6, "{hessian}");
    }
}
