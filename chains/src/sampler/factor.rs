//! The linear part of a whitening, in either of its forms.

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use super::sparse::Sparse;
use super::triangle::Triangle;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Factor {
    Dense(Triangle),
    Sparse(Sparse),
}

impl Factor {
    pub fn dimension(&self) -> usize {
        match self {
            Self::Dense(triangle) => triangle.dimension(),
            Self::Sparse(sparse) => sparse.dimension(),
        }
    }

    /// Working space for the products.
    pub fn scratch(&self) -> Vec<f64> {
        match self {
            Self::Dense(triangle) => triangle.scratch(),
            Self::Sparse(sparse) => vec![0.0; sparse.dimension()],
        }
    }

    /// Sets `output` to this matrix, or with `TRANSPOSED` its transpose, times `input`.
    pub fn multiply<const TRANSPOSED: bool>(&self, input: &[f64], output: &mut [f64], scratch: &mut [f64]) {
        match self {
            Self::Dense(triangle) => triangle.multiply::<TRANSPOSED>(input, output, scratch),
            Self::Sparse(sparse) if TRANSPOSED => sparse.multiply_transposed(input, output),
            Self::Sparse(sparse) => sparse.multiply(input, output, scratch),
        }
    }

    /// This matrix, or with `TRANSPOSED` its transpose, times each column.
    pub fn times<const TRANSPOSED: bool>(&self, mut columns: DMatrix<f64>) -> DMatrix<f64> {
        let mut scratch = self.scratch();
        let mut input = vec![0.0; self.dimension()];
        for column in columns.as_mut_slice().chunks_mut(self.dimension()) {
            input.copy_from_slice(column);
            self.multiply::<TRANSPOSED>(&input, column, &mut scratch);
        }
        columns
    }

    /// The inverse of this matrix times each column.
    pub fn solve(&self, mut columns: DMatrix<f64>) -> DMatrix<f64> {
        match self {
            Self::Dense(triangle) => triangle.to_matrix().solve_lower_triangular_unchecked_mut(&mut columns),
            Self::Sparse(sparse) => {
                for column in columns.as_mut_slice().chunks_mut(self.dimension()) {
                    let original = column.to_vec();
                    sparse.solve(&original, column);
                }
            }
        }
        columns
    }

    pub fn dense(&self) -> Option<DMatrix<f64>> {
        if let Self::Dense(triangle) = self { Some(triangle.to_matrix()) } else { None }
    }
}
