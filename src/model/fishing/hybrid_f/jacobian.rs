//! How the catches of one group respond to its Fs.

use pulp::Simd;

use super::layout::Gear;
use crate::model::fishing::blocks::Block;

/// By target, then by the target whose F moves.
pub type Matrix<const G: usize> = [[f64; G]; G];

#[inline(always)]
pub fn dot<const G: usize>(left: &[f64; G], right: &[f64; G]) -> f64 {
    (1..G).fold(left[0] * right[0], |sum, place| sum + left[place] * right[place])
}

/// The running sums over ages of `D(f, g) = sum over a of S(f) w(f) S(g) (-N dl/dZ)`.
pub struct Declines<S: Simd, const G: usize>([[Block<S>; G]; G]);

impl<S: Simd, const G: usize> Declines<S, G> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self([[Block::all(simd, 0.0); G]; G])
    }

    /// `decline` is `-N dl/dZ`.
    #[inline(always)]
    pub fn add(&mut self, gear: &Gear<S, G>, decline: Block<S>) {
        for (sums, &yields) in self.0.iter_mut().zip(&gear.yields) {
            let lost = yields * decline;
            for (sum, &selectivity) in sums.iter_mut().zip(&gear.selectivity) {
                *sum = sum.plus(lost, selectivity);
            }
        }
    }

    #[inline(always)]
    pub fn total(self) -> Matrix<G> {
        let mut matrix = [[0.0; G]; G];
        for (row, sums) in matrix.iter_mut().zip(self.0) {
            *row = Block::sums(sums);
        }
        matrix
    }
}

/// The LU factors of a matrix, with the pivots inverted. An elasticity below 1 makes the scaled matrix diagonally
/// dominant, so no rows are exchanged.
pub struct Factors<const G: usize>(Matrix<G>);

impl<const G: usize> Factors<G> {
    /// Of `J(f, g) = [f = g] diagonal(f) - weights(f) D(f, g)`.
    #[inline(always)]
    pub fn new(diagonal: [f64; G], weights: [f64; G], declines: &Matrix<G>) -> Self {
        let mut matrix = [[0.0; G]; G];
        for row in 0..G {
            matrix[row] = declines[row].map(|decline| -weights[row] * decline);
            matrix[row][row] += diagonal[row];
        }
        for pivot in 0..G {
            matrix[pivot][pivot] = 1.0 / matrix[pivot][pivot];
            let above = matrix[pivot];
            for row in &mut matrix[pivot + 1..] {
                row[pivot] *= above[pivot];
                for column in pivot + 1..G {
                    row[column] -= row[pivot] * above[column];
                }
            }
        }
        Self(matrix)
    }

    /// Solves with the matrix, or with its transpose.
    #[inline(always)]
    pub fn solve<const TRANSPOSED: bool>(&self, mut vector: [f64; G]) -> [f64; G] {
        let entry = |row: usize, column: usize| if TRANSPOSED { self.0[column][row] } else { self.0[row][column] };
        for row in 0..G {
            for column in 0..row {
                vector[row] -= entry(row, column) * vector[column];
            }
            vector[row] *= if TRANSPOSED { entry(row, row) } else { 1.0 };
        }
        for row in (0..G).rev() {
            for column in row + 1..G {
                vector[row] -= entry(row, column) * vector[column];
            }
            vector[row] *= if TRANSPOSED { 1.0 } else { entry(row, row) };
        }
        vector
    }
}
