//! The change of coordinates that stands in for a dense metric.

use nalgebra::{DMatrix, DVector, Dyn, SymmetricEigen};

use serde::{Deserialize, Serialize};

use super::factor::Factor;
use super::flow::Flow;
use super::plateau::Histogram;
use super::sparse::Sparse;
use super::tuning::{CURVATURE_FLOOR, GREATEST_PRECISION_CHANGE, LARGEST_DENSE, LEAST_PRECISION_CHANGE};
use super::{Error, triangle::Triangle};

/// The map `position = centre + factor * whitened`, under which the density should be near a standard normal.
/// Warm-up may add a flow between that map and the density's coordinates.
///
/// It is where warm-up starts from: a poor one costs time, not correctness.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Whitening {
    centre: Vec<f64>,
    factor: Factor,
    /// The proposals for the coordinates that no linear map brings near a normal.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) plateaus: Vec<Histogram>,
    /// What lies between the linear map and the density's coordinates.
    #[serde(skip_serializing_if = "Flow::is_empty")]
    pub(super) flow: Flow,
}

#[derive(Deserialize)]
struct Unchecked {
    centre: Vec<f64>,
    factor: Factor,
    #[serde(default)]
    plateaus: Vec<Histogram>,
    #[serde(default)]
    flow: Flow,
}

impl TryFrom<Unchecked> for Whitening {
    type Error = &'static str;

    fn try_from(Unchecked { centre, factor, plateaus, flow }: Unchecked) -> Result<Self, Self::Error> {
        let are_sound =
            plateaus.iter().all(|histogram| histogram.is_sound(centre.len())) && flow.is_sound(centre.len());
        let linear = Self::new(centre, factor).filter(|_| are_sound);
        Ok(Self { plateaus, flow, ..linear.ok_or("the whitening is singular, or its parts do not fit together")? })
    }
}

impl Whitening {
    /// Unit scales around the origin.
    pub fn identity(dimension: usize) -> Self {
        Self {
            centre: vec![0.0; dimension],
            factor: Factor::Dense(Triangle::new(&DMatrix::identity(dimension, dimension))),
            plateaus: Vec::new(),
            flow: Flow::default(),
        }
    }

    pub(super) fn new(centre: Vec<f64>, factor: Factor) -> Option<Self> {
        let is_sound = match &factor {
            Factor::Dense(triangle) => {
                let matrix = triangle.to_matrix();
                matrix.iter().all(|entry| entry.is_finite()) && matrix.diagonal().iter().all(|&entry| entry != 0.0)
            }
            Factor::Sparse(sparse) => sparse.is_sound(),
        };
        let has_centre = centre.len() == factor.dimension() && centre.iter().all(|value| value.is_finite());
        (is_sound && has_centre).then_some(Self { centre, factor, plateaus: Vec::new(), flow: Flow::default() })
    }

    /// The normal approximation at `centre`, from the Hessian of the negative log density there.
    ///
    /// The Hessian may be singular, indefinite or slightly asymmetric. Its eigenvalues are taken by size, and floored
    /// at a value that suits parameters on a log or logit scale.
    pub fn from_hessian(centre: &[f64], hessian: &DMatrix<f64>) -> Result<Self, Error> {
        Self::from_hessian_in_order(centre, hessian, &Vec::from_iter(0..centre.len()))
    }

    /// The normal approximation of [`from_hessian`](Self::from_hessian), where each coordinate is tied mostly to its
    /// neighbours in `order`, and to a few at its end.
    ///
    /// In several hundred dimensions or more, ties that are too weak to matter are dropped, and warm-up learns only a
    /// correction of low rank. The cost of each step then grows in a line with the dimension.
    pub fn from_hessian_in_order(centre: &[f64], hessian: &DMatrix<f64>, order: &[usize]) -> Result<Self, Error> {
        let (rows, columns) = hessian.shape();
        if rows != centre.len() || columns != centre.len() {
            return Err(Error::HessianShape { rows, columns, centre: centre.len() });
        }
        if centre.is_empty() {
            return Err(Error::NoParameters);
        }
        if rows > LARGEST_DENSE && order.len() == rows && order.iter().all(|&place| place < rows) {
            let sparse = Sparse::new(hessian, order).ok_or(Error::HessianValues)?;
            return Self::new(centre.to_vec(), Factor::Sparse(sparse)).ok_or(Error::HessianValues);
        }
        let root = scaled_eigenvectors(hessian, |curvature| curvature.abs().max(CURVATURE_FLOOR).powf(-0.5));
        root.and_then(|root| Self::from_root(DVector::from_column_slice(centre), &root)).ok_or(Error::HessianValues)
    }

    /// The whitening for the covariance `root * root'`, unless that is singular or not finite.
    pub(super) fn from_root(centre: DVector<f64>, root: &DMatrix<f64>) -> Option<Self> {
        // QR gives the Cholesky factor, up to signs, without squaring the condition number.
        Self::new(centre.as_slice().to_vec(), Factor::Dense(Triangle::new(&root.transpose().qr().r().transpose())))
    }

    /// Whether it keeps every tie between its coordinates.
    pub fn is_dense(&self) -> bool {
        matches!(self.factor, Factor::Dense(_))
    }

    /// How many numbers each product with it reads.
    pub fn entries(&self) -> usize {
        match &self.factor {
            Factor::Dense(_) => self.dimension() * (self.dimension() + 1) / 2,
            Factor::Sparse(sparse) => sparse.entries(),
        }
    }

    /// Moves a normal approximation as warm-up moved that of a similar density, from `before` to `after`. Each of
    /// `pairs` is one of its coordinates, and the other density's for the same thing. It takes over any flow.
    /// Unless all three whitenings are dense, it stays as it is.
    pub fn guided_by(&self, before: &Self, after: &Self, pairs: &[(usize, usize)]) -> Self {
        self.moved_as(before, after, pairs).unwrap_or_else(|| self.clone())
    }

    /// In these whitened coordinates, the new precision is `I + precision after - precision before`.
    fn moved_as(&self, before: &Self, after: &Self, pairs: &[(usize, usize)]) -> Option<Self> {
        let factor = self.factor.dense()?;
        let factor_before = before.factor.dense()?;
        let factor_after = after.factor.dense()?;
        let dimension = self.dimension();
        let mut centre = self.centre();
        let mut spread = DMatrix::zeros(before.dimension(), dimension);
        for &(coordinate, other_coordinate) in pairs {
            centre[coordinate] += after.centre[other_coordinate] - before.centre[other_coordinate];
            spread.set_row(other_coordinate, &factor.row(coordinate));
        }
        let precision_under = |other_factor: DMatrix<f64>| {
            let mut whitened = spread.clone();
            other_factor.solve_lower_triangular_unchecked_mut(&mut whitened);
            whitened.tr_mul(&whitened)
        };
        let precision =
            DMatrix::identity(dimension, dimension) + precision_under(factor_after) - precision_under(factor_before);
        let scale = |change: f64| change.clamp(LEAST_PRECISION_CHANGE, GREATEST_PRECISION_CHANGE).powf(-0.5);
        let mut moved = Self::from_root(centre, &(factor * scaled_eigenvectors(&precision, scale)?))?;
        if !after.flow.is_empty() {
            moved.flow = after.flow.moved(pairs, &after.centre, &moved.centre).unwrap_or_default();
        }
        Some(moved)
    }

    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.centre.len()
    }

    /// The standard deviation that it expects of one coordinate.
    pub fn sd(&self, coordinate: usize) -> f64 {
        self.factor.times::<true>(DMatrix::from_fn(self.dimension(), 1, |row, _| f64::from(row == coordinate))).norm()
    }

    /// The standard deviation that it expects of each coordinate, given all the others.
    pub(super) fn conditional_sds(&self) -> Vec<f64> {
        let inverse = self.factor.solve(DMatrix::identity(self.dimension(), self.dimension()));
        inverse.column_iter().map(|column| 1.0 / column.norm()).collect()
    }

    /// The position about which it whitens.
    pub fn location(&self) -> &[f64] {
        &self.centre
    }

    pub(super) fn centre(&self) -> DVector<f64> {
        DVector::from_column_slice(&self.centre)
    }

    pub(super) fn factor(&self) -> &Factor {
        &self.factor
    }

    /// The position at some whitened coordinates, before the flow bends it.
    pub(super) fn place(&self, whitened: &[f64], position: &mut [f64], scratch: &mut [f64]) {
        self.factor.multiply::<false>(whitened, position, scratch);
        for (value, centre) in position.iter_mut().zip(&self.centre) {
            *value += centre;
        }
    }

    pub(super) fn whiten_one(&self, position: &[f64]) -> Vec<f64> {
        let mut straightened = DMatrix::from_column_slice(position.len(), 1, position);
        self.flow.straighten(straightened.as_mut_slice());
        self.whiten(straightened).data.into()
    }

    /// The whitened coordinates of each column of `positions`, by the linear map alone.
    pub(super) fn whiten(&self, mut positions: DMatrix<f64>) -> DMatrix<f64> {
        let centre = self.centre();
        for mut position in positions.column_iter_mut() {
            position -= &centre;
        }
        self.factor.solve(positions)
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
        let factor = Whitening::from_hessian(&[0.0, 0.0], hessian).unwrap().factor.dense().unwrap();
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
    fn an_earlier_run_passes_on_what_warm_up_changed_and_leaves_new_coordinates_alone() {
        let one = |centre: f64, precision: f64| Whitening::from_hessian(&[centre], &dmatrix![precision]).unwrap();
        let at_mode = Whitening::from_hessian(&[5.0, 1.0], &dmatrix![9.0, 0.0; 0.0, 6.0]).unwrap();
        let guided = at_mode.guided_by(&one(0.0, 4.0), &one(0.5, 2.0), &[(1, 0)]);
        let guided: Whitening = serde_json::from_str(&serde_json::to_string(&guided).unwrap()).unwrap();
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
