//! A thin plate regression spline of one variable, whose penalty is the integral of its squared curvature.

use nalgebra::{DMatrix, DVector};

/// Of the basis, with its constant and its line.
const RANK: usize = 10;
const MOST_KNOTS: usize = 300;

pub(super) struct Spline {
    lowest: f64,
    range: f64,
    /// From 0 to 1.
    knots: Vec<f64>,
    /// From each curved column to the knots' coefficients.
    transform: DMatrix<f64>,
    /// On the square of each curved column's coefficient.
    pub penalties: Vec<f64>,
}

fn kernel(one: f64, other: f64) -> f64 {
    (one - other).abs().powi(3) / 12.0
}

impl Spline {
    /// Over three or more distinct values, in rising order.
    pub fn new(values: &[f64]) -> Self {
        let (lowest, range, count) = (values[0], values[values.len() - 1] - values[0], values.len().min(MOST_KNOTS));
        let knots: Vec<f64> =
            (0..count).map(|place| (values[place * (values.len() - 1) / (count - 1)] - lowest) / range).collect();
        let energy = DMatrix::from_fn(count, count, |row, column| kernel(knots[row], knots[column]));
        let eigen = energy.clone().symmetric_eigen();
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by(|&a, &b| eigen.eigenvalues[b].abs().total_cmp(&eigen.eigenvalues[a].abs()));
        let leading = eigen.eigenvectors.select_columns(&order[..RANK.min(count)]);

        // The coefficients must have no part along a constant or a line.
        let lines = leading.tr_mul(&DMatrix::from_fn(count, 2, |row, power| knots[row].powi(power as i32)));
        let within = (&lines * lines.transpose()).symmetric_eigen();
        let mut order: Vec<usize> = (0..leading.ncols()).collect();
        order.sort_by(|&a, &b| within.eigenvalues[a].total_cmp(&within.eigenvalues[b]));
        let allowed = leading * within.eigenvectors.select_columns(&order[..order.len() - 2]);

        // Turned so that the penalty is diagonal, and scaled so that each column varies by about 1.
        let penalty = allowed.tr_mul(&(&energy * &allowed)).symmetric_eigen();
        let mut transform = allowed * &penalty.eigenvectors;
        let sizes: Vec<f64> = (&energy * &transform).column_iter().map(|column| column.variance().sqrt()).collect();
        transform.column_iter_mut().zip(&sizes).for_each(|(mut column, size)| column /= *size);
        let penalties = penalty.eigenvalues.iter().zip(&sizes).map(|(own, size)| own.abs() / (size * size)).collect();
        Self { lowest, range, knots, transform, penalties }
    }

    /// The constant, the line, and then the curved columns. Past the ends, their sum goes on straight.
    pub fn basis(&self, value: f64) -> Vec<f64> {
        let place = (value - self.lowest) / self.range;
        let distances = DVector::from_iterator(self.knots.len(), self.knots.iter().map(|&knot| kernel(place, knot)));
        [&[1.0, 4.0 * (place - 0.5)], self.transform.tr_mul(&distances).as_slice()].concat()
    }
}
