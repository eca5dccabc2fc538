//! The factor of a large whitening: a band from the Hessian, and a correction of low rank that warm-up learns.

use std::sync::Arc;

use nalgebra::{DMatrix, DVector, DVectorViewMut};
use serde::{Deserialize, Serialize};

use super::band::Band;
use super::tuning::CURVATURE_FLOOR;

/// The factor by which the Hessian's diagonal is raised again, while it is not definite.
const DAMPING_GROWTH: f64 = 4.0;
const MAX_DAMPINGS: i32 = 20;

/// Takes whitened coordinates through the corrections, the scales, the inverse of the band's transpose, and the order.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sparse {
    /// The coordinate at each place of the band.
    order: Vec<usize>,
    band: Arc<Band>,
    scales: Vec<f64>,
    /// Orthonormal directions, each with the factor by which it is lengthened.
    #[serde(rename = "stretches")]
    corrections: Vec<(Vec<f64>, f64)>,
}

impl Sparse {
    pub fn new(hessian: &DMatrix<f64>, order: &[usize]) -> Option<Self> {
        let size = order.len();
        let entry = |row: usize, column: usize| hessian[(order[row], order[column])];
        let damped_factor = |times: i32| {
            let damping = CURVATURE_FLOOR * DAMPING_GROWTH.powi(times);
            let damped =
                |row, column| entry(row, column).midpoint(entry(column, row)) + f64::from(row == column) * damping;
            DMatrix::from_fn(size, size, damped).cholesky()
        };
        let band = Arc::new(Band::new(&(0..MAX_DAMPINGS).find_map(damped_factor)?.unpack()));
        let sparse = Self { order: order.to_vec(), band, scales: vec![1.0; size], corrections: Vec::new() };
        sparse.is_sound().then_some(sparse)
    }

    /// With these scales, and the columns of `directions` lengthened by `factors`, in place of any earlier correction.
    pub fn corrected(&self, scales: &DVector<f64>, directions: &DMatrix<f64>, factors: &[f64]) -> Self {
        let corrections = directions
            .column_iter()
            .map(|direction| direction.iter().copied().collect())
            .zip(factors.iter().copied())
            .collect();
        Self { scales: scales.as_slice().to_vec(), corrections, ..self.clone() }
    }

    /// Without any correction.
    pub fn plain(&self) -> Self {
        Self { scales: vec![1.0; self.dimension()], corrections: Vec::new(), ..self.clone() }
    }

    pub fn dimension(&self) -> usize {
        self.order.len()
    }

    pub fn entries(&self) -> usize {
        self.band.entries() + (1 + self.corrections.len()) * self.dimension()
    }

    pub fn is_sound(&self) -> bool {
        let size = self.dimension();
        let mut sorted = self.order.clone();
        sorted.sort_unstable();
        let is_permutation = sorted.into_iter().eq(0..size);
        let is_band_sound = self.band.dimension() == size && self.band.is_sound();
        let are_scales_sound = self.scales.len() == size && self.scales.iter().all(|scale| scale.is_normal());
        let are_corrections_sound = self.corrections.iter().all(|(direction, factor)| {
            direction.len() == size && direction.iter().all(|entry| entry.is_finite()) && factor.is_normal()
        });
        is_permutation && is_band_sound && are_scales_sound && are_corrections_sound
    }

    /// `v + (factor^power - 1) (d . v) d`, for each direction `d` in turn.
    fn correct(&self, vector: &mut [f64], power: i32) {
        let mut vector = DVectorViewMut::from_slice(vector, self.dimension());
        for (direction, factor) in &self.corrections {
            let direction = nalgebra::DVectorView::from_slice(direction, direction.len());
            vector.axpy((factor.powi(power) - 1.0) * direction.dot(&vector), &direction, 1.0);
        }
    }

    fn scale(&self, vector: &mut [f64], power: i32) {
        for (value, scale) in vector.iter_mut().zip(&self.scales) {
            *value *= scale.powi(power);
        }
    }

    fn arrange(&self, original: &[f64], ordered: &mut [f64]) {
        for (value, &place) in ordered.iter_mut().zip(&self.order) {
            *value = original[place];
        }
    }

    pub fn multiply(&self, whitened: &[f64], original: &mut [f64], scratch: &mut [f64]) {
        scratch.copy_from_slice(whitened);
        self.correct(scratch, 1);
        self.scale(scratch, 1);
        self.band.solve_transposed(scratch);
        for (&value, &place) in scratch.iter().zip(&self.order) {
            original[place] = value;
        }
    }

    pub fn multiply_transposed(&self, original: &[f64], whitened: &mut [f64]) {
        self.arrange(original, whitened);
        self.band.solve(whitened);
        self.scale(whitened, 1);
        self.correct(whitened, 1);
    }

    /// Undoes [`multiply`](Self::multiply).
    pub fn solve(&self, original: &[f64], whitened: &mut [f64]) {
        self.arrange(original, whitened);
        self.band.multiply_transposed(whitened);
        self.scale(whitened, -1);
        self.correct(whitened, -1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An autoregression at every second coordinate and then the others, whose mean is coordinate 0.
    fn precision(size: usize) -> (DMatrix<f64>, Vec<usize>) {
        let order: Vec<usize> = (1..size).step_by(2).chain((2..size).step_by(2)).chain([0]).collect();
        let mut terms = DMatrix::zeros(size, size);
        for place in 0..size - 1 {
            terms[(place, order[place])] = 30.0;
            terms[(place, 0)] = -6.0;
            if place > 0 {
                terms[(place, order[place - 1])] = -24.0;
            }
        }
        terms[(size - 1, 0)] = 10.0;
        (terms.tr_mul(&terms), order)
    }

    #[test]
    fn a_series_with_a_common_mean_is_whitened_by_entries_in_proportion_to_its_length() {
        let (hessian, order) = precision(200);
        let sparse = Sparse::new(&hessian, &order).unwrap();
        assert!(sparse.entries() < 5 * 200, "{}", sparse.entries());
        let mut factor = DMatrix::zeros(200, 200);
        for (mut column, unit) in factor.column_iter_mut().zip(DMatrix::identity(200, 200).column_iter()) {
            sparse.multiply(unit.as_slice(), column.as_mut_slice(), &mut [0.0; 200]);
        }
        let eigenvalues = (factor.transpose() * hessian * factor).symmetric_eigenvalues();
        assert!(eigenvalues.min() > 0.6 && eigenvalues.max() < 1.4, "{eigenvalues}");
    }

    #[test]
    fn the_transpose_and_the_inverse_are_those_of_the_product() {
        let (hessian, order) = precision(40);
        let wave = |rate: f64| DVector::from_fn(40, |row, _| (rate * row as f64).sin());
        let directions = DMatrix::from_columns(&[wave(0.3), wave(0.9)]).qr().q();
        let sparse =
            Sparse::new(&hessian, &order).unwrap().corrected(&wave(1.0).map(f64::exp), &directions, &[3.0, 0.5]);
        let whitened = wave(2.0);
        let slope = wave(0.7);
        let mut original = wave(0.0);
        let mut back = wave(0.0);
        let mut pulled = wave(0.0);
        sparse.multiply(whitened.as_slice(), original.as_mut_slice(), &mut [0.0; 40]);
        sparse.solve(original.as_slice(), back.as_mut_slice());
        sparse.multiply_transposed(slope.as_slice(), pulled.as_mut_slice());
        assert!((back - &whitened).amax() < 1e-10 && (pulled.dot(&whitened) - slope.dot(&original)).abs() < 1e-10);
    }
}
