//! Cholesky factors by blocks, and solves with SIMD.
//!
//! nalgebra's take one column at a time, without SIMD. With hundreds of coordinates they cost more than the gradients.

use nalgebra::{DMatrix, DMatrixView, DVector};

/// So many columns are taken one by one. All else is done by matrix products.
const BLOCK: usize = 16;

/// The lower triangular `L` with `L L' = A`.
pub struct Cholesky {
    lower: DMatrix<f64>,
}

impl Cholesky {
    /// Absent unless the matrix is finite and positive definite. Only its lower triangle counts.
    pub fn new(mut matrix: DMatrix<f64>) -> Option<Self> {
        let size = matrix.nrows();
        for first in (0..size).step_by(BLOCK) {
            let end = (first + BLOCK).min(size);
            let (earlier, mut block) = matrix.columns_range_pair_mut(..first, first..end);
            let across = earlier.rows_range(first..end).transpose();
            block.rows_range_mut(first..).gemm(-1.0, &earlier.rows_range(first..), &across, 1.0);
            for place in first..end {
                let (earlier, rest) = matrix.as_mut_slice().split_at_mut(place * size);
                let column = &mut rest[place..size];
                for other in earlier.chunks_exact(size).skip(first) {
                    add_multiple(column, -other[place], &other[place..]);
                }
                let scale = 1.0 / column[0].sqrt();
                if !scale.is_normal() {
                    return None;
                }
                for entry in column {
                    *entry *= scale;
                }
            }
        }
        matrix.fill_upper_triangle(0.0, 1);
        Some(Self { lower: matrix })
    }

    /// `L^-1 vector`
    pub(super) fn solve(&self, mut vector: DVector<f64>) -> DVector<f64> {
        let entries = vector.as_mut_slice();
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                for (place, column) in self.columns() {
                    let solved = entries[place] / column[place];
                    entries[place] = solved;
                    add_multiple(&mut entries[place + 1..], -solved, &column[place + 1..]);
                }
            },
        );
        vector
    }

    /// `L'^-1 vector`
    pub(super) fn solve_transposed(&self, mut vector: DVector<f64>) -> DVector<f64> {
        let entries = vector.as_mut_slice();
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                for (place, column) in self.columns().rev() {
                    let known = dot(&column[place + 1..], &entries[place + 1..]);
                    entries[place] = (entries[place] - known) / column[place];
                }
            },
        );
        vector
    }

    /// `L'^-1`, whose product with its transpose is `A^-1`.
    pub fn root_of_inverse(&self) -> DMatrix<f64> {
        invert_lower(self.lower.as_view()).transpose()
    }

    /// `ln det A`
    pub fn ln_determinant(&self) -> f64 {
        2.0 * self.lower.diagonal().map(f64::ln).sum()
    }

    #[inline(always)]
    fn columns(&self) -> impl DoubleEndedIterator<Item = (usize, &[f64])> {
        self.lower.as_slice().chunks_exact(self.lower.nrows().max(1)).enumerate()
    }
}

/// `[P 0; Q R]^-1 = [P^-1 0; -R^-1 Q P^-1 R^-1]`
fn invert_lower(lower: DMatrixView<'_, f64>) -> DMatrix<f64> {
    let size = lower.nrows();
    let mut inverse = DMatrix::identity(size, size);
    if size <= BLOCK {
        lower.solve_lower_triangular_unchecked_mut(&mut inverse);
        return inverse;
    }
    let half = size / 2;
    let first = invert_lower(lower.view_range(..half, ..half));
    let last = invert_lower(lower.view_range(half.., half..));
    inverse.view_range_mut(half.., ..half).gemm(-1.0, &last, &(lower.view_range(half.., ..half) * &first), 0.0);
    inverse.view_range_mut(..half, ..half).copy_from(&first);
    inverse.view_range_mut(half.., half..).copy_from(&last);
    inverse
}

/// `sum += factor term`
#[inline(always)]
pub(super) fn add_multiple(sum: &mut [f64], factor: f64, term: &[f64]) {
    for (sum, term) in sum.iter_mut().zip(term) {
        *sum += factor * term;
    }
}

/// In eight running sums, which the compiler keeps in SIMD registers.
#[inline(always)]
pub(super) fn dot(first: &[f64], second: &[f64]) -> f64 {
    let (first_chunks, first_rest) = first.as_chunks::<8>();
    let (second_chunks, second_rest) = second.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for (first, second) in first_chunks.iter().zip(second_chunks) {
        for lane in 0..8 {
            sums[lane] += first[lane] * second[lane];
        }
    }
    let rest: f64 = first_rest.iter().zip(second_rest).map(|(first, second)| first * second).sum();
    sums.iter().sum::<f64>() + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The correlations of an autoregressive series.
    fn correlations(size: usize) -> DMatrix<f64> {
        DMatrix::from_fn(size, size, |row, column| 0.8_f64.powi(row.abs_diff(column) as i32))
    }

    #[test]
    fn factors_of_every_size_about_a_block_agree_with_nalgebras() {
        for size in [1, 2, 15, 16, 17, 37, 70] {
            let matrix = correlations(size);
            let expected = matrix.clone().cholesky().unwrap();
            let found = Cholesky::new(matrix).unwrap();
            let vector = DVector::from_fn(size, |place, _| (place as f64).cos());
            assert!((found.solve_transposed(found.solve(vector.clone())) - expected.solve(&vector)).amax() < 1e-12);
            let root = found.root_of_inverse();
            assert!((&root * root.transpose() - expected.inverse()).amax() < 1e-12);
            // Each value after the first keeps 1 - 0.8^2 of its variance.
            assert!((found.ln_determinant() - (size - 1) as f64 * 0.36_f64.ln()).abs() < 1e-11);
        }
    }

    #[test]
    fn a_matrix_that_is_not_finite_and_positive_definite_has_no_factor() {
        for (cell, entry) in [((30, 30), 0.0), ((30, 2), 1.5), ((36, 36), f64::INFINITY), ((20, 3), f64::NAN)] {
            let mut matrix = correlations(37);
            matrix[cell] = entry;
            assert!(Cholesky::new(matrix).is_none(), "{entry}");
        }
    }
}
