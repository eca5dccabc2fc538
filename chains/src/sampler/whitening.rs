//! The linear change of coordinates that stands in for a dense metric.

use nalgebra::{DMatrix, DVector, Dyn, SymmetricEigen};

use super::tuning::{CURVATURE_FLOOR, GUIDED_PRECISION};
use super::{Error, triangle::Triangle};

/// The map `position = centre + factor * whitened`, under which the density should be near a standard normal.
///
/// It is where warm-up starts from: a poor one costs time, not correctness.
#[derive(Clone, Debug)]
pub struct Whitening {
    centre: DVector<f64>,
    factor: Triangle,
}

impl Whitening {
    /// Unit scales around the origin.
    pub fn identity(dimension: usize) -> Self {
        Self { centre: DVector::zeros(dimension), factor: Triangle::new(&DMatrix::identity(dimension, dimension)) }
    }

    /// The normal approximation at `centre`, from the Hessian of the negative log density there.
    ///
    /// The Hessian may be singular, indefinite or slightly asymmetric. Its eigenvalues are taken by size, and floored
    /// at a value that suits parameters on a log or logit scale.
    pub fn from_hessian(centre: &[f64], hessian: &DMatrix<f64>) -> Result<Self, Error> {
        let (rows, columns) = hessian.shape();
        if rows != centre.len() || columns != centre.len() {
            return Err(Error::HessianShape { rows, columns, centre: centre.len() });
        }
        if centre.is_empty() {
            return Err(Error::NoParameters);
        }
        let root = scaled_eigenvectors(hessian, |curvature| curvature.abs().max(CURVATURE_FLOOR).powf(-0.5));
        root.and_then(|root| Self::from_root(DVector::from_column_slice(centre), &root)).ok_or(Error::HessianValues)
    }

    /// The whitening for the covariance `root * root'`, unless that is singular or not finite.
    pub(super) fn from_root(centre: DVector<f64>, root: &DMatrix<f64>) -> Option<Self> {
        // QR gives the Cholesky factor, up to signs, without squaring the condition number.
        let factor = Triangle::new(&root.transpose().qr().r().transpose());
        let stored = factor.to_matrix();
        let finite = centre.iter().chain(&stored).all(|value| value.is_finite());
        (finite && stored.diagonal().iter().all(|&value| value != 0.0)).then_some(Self { centre, factor })
    }

    /// The centre, and the rows of the factor up to its diagonal.
    pub fn to_parts(&self) -> (Vec<f64>, Vec<Vec<f64>>) {
        let factor = self.factor.to_matrix();
        let rows = (0..self.dimension()).map(|row| (0..=row).map(|column| factor[(row, column)]).collect());
        (self.centre.as_slice().to_vec(), rows.collect())
    }

    /// From [`to_parts`](Self::to_parts), unless they do not fit together.
    pub fn from_parts((centre, rows): &(Vec<f64>, Vec<Vec<f64>>)) -> Option<Self> {
        let fits = rows.len() == centre.len()
            && rows.iter().zip(1..).all(|(row, length)| row.len() == length && row[length - 1] != 0.0);
        let factor =
            || DMatrix::from_fn(rows.len(), rows.len(), |row, column| rows[row].get(column).copied().unwrap_or(0.0));
        fits.then(|| Self { centre: DVector::from_column_slice(centre), factor: Triangle::new(&factor()) })
    }

    /// Moves a normal approximation as warm-up moved that of a like density, from `before` to `after`. Each of `pairs`
    /// is one of its coordinates, and the other density's for the same thing.
    pub fn guided_by(&self, before: &Self, after: &Self, pairs: &[(usize, usize)]) -> Self {
        let (dimension, factor) = (self.dimension(), self.factor.to_matrix());
        let (mut centre, mut spread) = (self.centre.clone(), DMatrix::zeros(before.dimension(), dimension));
        for &(own, theirs) in pairs {
            centre[own] += after.centre[theirs] - before.centre[theirs];
            spread.set_row(theirs, &factor.row(own));
        }
        // Each precision, in these whitened coordinates.
        let [old, learned] = [before, after].map(|theirs| {
            let mut whitened = spread.clone();
            theirs.factor.to_matrix().solve_lower_triangular_unchecked_mut(&mut whitened);
            whitened.tr_mul(&whitened)
        });
        let precision = DMatrix::identity(dimension, dimension) + learned - old;
        let root = scaled_eigenvectors(&precision, |own| own.clamp(GUIDED_PRECISION.0, GUIDED_PRECISION.1).powf(-0.5));
        root.and_then(|root| Self::from_root(centre, &(factor * root))).unwrap_or_else(|| self.clone())
    }

    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.centre.len()
    }

    /// The standard deviation that it expects of one coordinate.
    pub fn sd(&self, coordinate: usize) -> f64 {
        self.factor().to_matrix().row(coordinate).norm()
    }

    pub(super) fn centre(&self) -> &DVector<f64> {
        &self.centre
    }

    pub(super) fn factor(&self) -> &Triangle {
        &self.factor
    }

    /// The whitened coordinates of each column of `positions`.
    pub(super) fn whiten(&self, mut positions: DMatrix<f64>) -> DMatrix<f64> {
        for mut position in positions.column_iter_mut() {
            position -= &self.centre;
        }
        self.factor.to_matrix().solve_lower_triangular_unchecked_mut(&mut positions);
        positions
    }
}

/// The eigenvectors of a matrix's symmetric part, each multiplied by `scale` of its eigenvalue.
pub(super) fn scaled_eigenvectors(matrix: &DMatrix<f64>, scale: impl Fn(f64) -> f64) -> Option<DMatrix<f64>> {
    /// LAPACK's allowance for the same algorithm.
    const ITERATIONS_PER_EIGENVALUE: usize = 30;

    if !matrix.iter().all(|value| value.is_finite()) {
        return None;
    }
    let symmetric = (matrix + matrix.transpose()) / 2.0;
    let mut eigen =
        SymmetricEigen::<f64, Dyn>::try_new(symmetric, f64::EPSILON, ITERATIONS_PER_EIGENVALUE * matrix.nrows())?;
    for (mut vector, &value) in eigen.eigenvectors.column_iter_mut().zip(&eigen.eigenvalues) {
        vector *= scale(value);
    }
    Some(eigen.eigenvectors)
}

#[cfg(test)]
mod tests {
    use nalgebra::dmatrix;

    use super::*;

    fn covariance(hessian: &DMatrix<f64>) -> DMatrix<f64> {
        let factor = Whitening::from_hessian(&[0.0, 0.0], hessian).unwrap().factor.to_matrix();
        &factor * factor.transpose()
    }

    #[test]
    fn a_definite_hessian_is_inverted() {
        assert!((covariance(&dmatrix![2.0, 1.0; 1.0, 3.0]) - dmatrix![0.6, -0.2; -0.2, 0.4]).amax() < 1e-5);
    }

    #[test]
    fn zero_curvature_is_floored_and_negative_curvature_is_mirrored() {
        let expected = dmatrix![1.0 / CURVATURE_FLOOR, 0.0; 0.0, 0.01];
        assert!((covariance(&dmatrix![0.0, 0.0; 0.0, -100.0]) - expected).amax() < 1e-5);
    }

    #[test]
    fn a_guide_passes_on_what_warm_up_changed_and_leaves_new_coordinates_alone() {
        let one = |centre: f64, precision: f64| Whitening::from_hessian(&[centre], &dmatrix![precision]).unwrap();
        let own = Whitening::from_hessian(&[5.0, 1.0], &dmatrix![9.0, 0.0; 0.0, 6.0]).unwrap();
        let guided =
            Whitening::from_parts(&own.guided_by(&one(0.0, 4.0), &one(0.5, 2.0), &[(1, 0)]).to_parts()).unwrap();
        assert_eq!(guided.centre.as_slice(), [5.0, 1.5]);
        assert!((guided.sd(0) - 1.0 / 3.0).abs() < 1e-6 && (guided.sd(1) - 0.5).abs() < 1e-6);
    }

    #[test]
    fn a_misshapen_or_non_finite_hessian_is_refused() {
        assert!(matches!(Whitening::from_hessian(&[0.0], &dmatrix![1.0, 0.0]), Err(Error::HessianShape { .. })));
        assert!(matches!(Whitening::from_hessian(&[0.0], &dmatrix![f64::NAN]), Err(Error::HessianValues)));
        assert!(matches!(Whitening::from_hessian(&[f64::NAN], &dmatrix![1.0]), Err(Error::HessianValues)));
    }
}
