//! The factor of a large whitening: a band from the Hessian, and a correction of low rank that warm-up learns.

use std::sync::Arc;

use nalgebra::{DMatrix, DVector, DVectorViewMut};
use serde::{Deserialize, Serialize};

use super::band::Band;
use super::tuning::CURVATURE_FLOOR;

/// The factor by which the Hessian's diagonal is raised again, while it is not definite.
const DAMPING_GROWTH: f64 = 4.0;
const MAX_DAMPINGS: i32 = 20;

/// Takes whitened coordinates through the stretches, the scales, the inverse of the band's transpose, and the order.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sparse {
    /// The coordinate at each place of the band.
    order: Vec<usize>,
    band: Arc<Band>,
    scales: Vec<f64>,
    /// Orthonormal directions, each with its factor.
    stretches: Vec<(Vec<f64>, f64)>,
}

impl Sparse {
    pub fn new(hessian: &DMatrix<f64>, order: &[usize]) -> Option<Self> {
        let (size, entry) = (order.len(), |row: usize, column: usize| hessian[(order[row], order[column])]);
        let damped = |times: i32| {
            let added =
                |row: usize, column: usize| f64::from(row == column) * CURVATURE_FLOOR * DAMPING_GROWTH.powi(times);
            DMatrix::from_fn(size, size, |row, column| {
                entry(row, column).midpoint(entry(column, row)) + added(row, column)
            })
            .cholesky()
        };
        let band = Arc::new(Band::new(&(0..MAX_DAMPINGS).find_map(damped)?.unpack()));
        Some(Self { order: order.to_vec(), band, scales: vec![1.0; size], stretches: Vec::new() })
            .filter(Self::is_sound)
    }

    /// With these scales, and the columns of `directions` stretched by `factors`, in place of its own.
    pub fn corrected(&self, scales: &DVector<f64>, directions: &DMatrix<f64>, factors: &[f64]) -> Self {
        let stretches =
            directions.column_iter().map(|own| own.iter().copied().collect()).zip(factors.iter().copied()).collect();
        Self { scales: scales.as_slice().to_vec(), stretches, ..self.clone() }
    }

    /// Without any correction.
    pub fn plain(&self) -> Self {
        Self { scales: vec![1.0; self.dimension()], stretches: Vec::new(), ..self.clone() }
    }

    pub fn dimension(&self) -> usize {
        self.order.len()
    }

    pub fn entries(&self) -> usize {
        self.band.entries() + (1 + self.stretches.len()) * self.dimension()
    }

    pub fn is_sound(&self) -> bool {
        let (size, mut sorted) = (self.dimension(), self.order.clone());
        sorted.sort_unstable();
        let lengths = self.stretches.iter().map(|own| own.0.len()).chain([self.band.dimension(), self.scales.len()]);
        let factors = self.stretches.iter().map(|own| &own.1).chain(&self.scales);
        let is_finite = self.stretches.iter().flat_map(|own| &own.0).all(|entry| entry.is_finite());
        sorted.into_iter().eq(0..size) && self.band.is_sound() && is_finite && { lengths }.all(|own| own == size) && {
            factors
        }
        .all(|own| own.is_normal())
    }

    fn stretch(&self, vector: &mut [f64], power: i32) {
        let mut vector = DVectorViewMut::from_slice(vector, self.dimension());
        for (direction, factor) in &self.stretches {
            let direction = nalgebra::DVectorView::from_slice(direction, direction.len());
            vector.axpy((factor.powi(power) - 1.0) * direction.dot(&vector), &direction, 1.0);
        }
    }

    fn scale(&self, vector: &mut [f64], power: i32) {
        vector.iter_mut().zip(&self.scales).for_each(|(value, scale)| *value *= scale.powi(power));
    }

    fn arrange(&self, own: &[f64], ordered: &mut [f64]) {
        ordered.iter_mut().zip(&self.order).for_each(|(value, &place)| *value = own[place]);
    }

    pub fn multiply(&self, whitened: &[f64], own: &mut [f64], scratch: &mut [f64]) {
        scratch.copy_from_slice(whitened);
        self.stretch(scratch, 1);
        self.scale(scratch, 1);
        self.band.solve_transposed(scratch);
        scratch.iter().zip(&self.order).for_each(|(&value, &place)| own[place] = value);
    }

    pub fn multiply_transposed(&self, own: &[f64], whitened: &mut [f64]) {
        self.arrange(own, whitened);
        self.band.solve(whitened);
        self.scale(whitened, 1);
        self.stretch(whitened, 1);
    }

    /// Undoes [`multiply`](Self::multiply).
    pub fn solve(&self, own: &[f64], whitened: &mut [f64]) {
        self.arrange(own, whitened);
        self.band.multiply_transposed(whitened);
        self.scale(whitened, -1);
        self.stretch(whitened, -1);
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
            (terms[(place, order[place])], terms[(place, 0)]) = (30.0, -6.0);
            (place > 0).then(|| terms[(place, order[place - 1])] = -24.0);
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
        let (whitened, slope, [mut own, mut back, mut pulled]) = (wave(2.0), wave(0.7), [(); 3].map(|()| wave(0.0)));
        sparse.multiply(whitened.as_slice(), own.as_mut_slice(), &mut [0.0; 40]);
        sparse.solve(own.as_slice(), back.as_mut_slice());
        sparse.multiply_transposed(slope.as_slice(), pulled.as_mut_slice());
        assert!((back - &whitened).amax() < 1e-10 && (pulled.dot(&whitened) - slope.dot(&own)).abs() < 1e-10);
    }
}
