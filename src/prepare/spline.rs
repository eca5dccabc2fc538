//! A thin plate regression spline of one variable (Wood 2003):
//!
//! `f(x) = a + b x + sum over knots k of d(k) |x - x(k)|^3 / 12`
//!
//! Its penalty is the integral of its squared curvature, `d' E d`, where E holds the radial function between knots.

use nalgebra::{DMatrix, DVector};

/// The number of basis functions, with the constant and the line. This is mgcv's default.
const RANK: usize = 10;
const MOST_KNOTS: usize = 300;

pub(super) struct Spline {
    lowest: f64,
    range: f64,
    /// Scaled to run from 0 to 1.
    knots: Vec<f64>,
    /// Takes the coefficients of the curved basis functions to the coefficients d of the knots.
    transform: DMatrix<f64>,
    /// The penalty on the square of each curved basis function's coefficient.
    pub penalties: Vec<f64>,
}

/// The radial function of a thin plate spline in one dimension.
fn radial(position: f64, knot: f64) -> f64 {
    (position - knot).abs().powi(3) / 12.0
}

/// The eigenvectors of E whose eigenvalues are largest in size, which give its best approximation of low rank.
fn leading_eigenvectors(energy: &DMatrix<f64>) -> DMatrix<f64> {
    let eigen = energy.clone().symmetric_eigen();
    let mut order: Vec<usize> = (0..energy.ncols()).collect();
    order.sort_by(|&first, &second| eigen.eigenvalues[second].abs().total_cmp(&eigen.eigenvalues[first].abs()));
    eigen.eigenvectors.select_columns(&order[..RANK.min(energy.ncols())])
}

/// The combinations of `columns` that meet the spline's two constraints: `sum d(k) = 0` and `sum d(k) x(k) = 0`.
fn orthogonal_to_lines(columns: DMatrix<f64>, knots: &[f64]) -> DMatrix<f64> {
    let constant_and_line = DMatrix::from_fn(knots.len(), 2, |knot, power| knots[knot].powi(power as i32));
    let constraints = columns.tr_mul(&constant_and_line);
    let eigen = (&constraints * constraints.transpose()).symmetric_eigen();
    let mut order: Vec<usize> = (0..columns.ncols()).collect();
    order.sort_by(|&first, &second| eigen.eigenvalues[first].total_cmp(&eigen.eigenvalues[second]));
    columns * eigen.eigenvectors.select_columns(&order[..order.len() - 2])
}

impl Spline {
    /// A spline over three or more distinct values, in rising order.
    pub fn new(values: &[f64]) -> Self {
        let lowest = values[0];
        let range = values[values.len() - 1] - lowest;
        let count = values.len().min(MOST_KNOTS);
        let knots: Vec<f64> =
            (0..count).map(|knot| (values[knot * (values.len() - 1) / (count - 1)] - lowest) / range).collect();
        let energy = DMatrix::from_fn(count, count, |row, column| radial(knots[row], knots[column]));
        let curved = orthogonal_to_lines(leading_eigenvectors(&energy), &knots);

        // The basis is rotated so that the penalty is diagonal, and scaled so that each function varies by about 1.
        let penalty = curved.tr_mul(&(&energy * &curved)).symmetric_eigen();
        let mut transform = curved * &penalty.eigenvectors;
        let sds: Vec<f64> = (&energy * &transform).column_iter().map(|column| column.variance().sqrt()).collect();
        for (mut column, &sd) in transform.column_iter_mut().zip(&sds) {
            column /= sd;
        }
        let penalties =
            penalty.eigenvalues.iter().zip(&sds).map(|(eigenvalue, sd)| eigenvalue.abs() / (sd * sd)).collect();
        Self { lowest, range, knots, transform, penalties }
    }

    /// The basis functions at a value: the constant, the line, and then the curved ones.
    /// Beyond the outermost knots, the spline goes on in a straight line.
    pub fn basis(&self, value: f64) -> Vec<f64> {
        let position = (value - self.lowest) / self.range;
        let radials = DVector::from_iterator(self.knots.len(), self.knots.iter().map(|&knot| radial(position, knot)));
        [&[1.0, 4.0 * (position - 0.5)], self.transform.tr_mul(&radials).as_slice()].concat()
    }
}
