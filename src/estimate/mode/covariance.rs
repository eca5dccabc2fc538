//! The asymptotic covariance of the coordinates at a mode, which is the inverse of the Hessian.

use nalgebra::{DMatrix, DVector};

use crate::estimate::optimise::{Cholesky, Optimiser, SADDLE_CURVATURE};

/// Curvature below this is lost in the error of the Hessian, so it is raised to it.
const CURVATURE_FLOOR: f64 = 1e-8;
/// Curvature above this share of the floor is left as it is.
const FLOOR_MARGIN: f64 = 0.999;

/// A coordinate that a bound holds is taken as known.
pub struct Covariance<'a> {
    hessian: &'a DMatrix<f64>,
    /// The coordinates that no bound holds, in rising order.
    pub free: Vec<usize>,
    /// A matrix whose product with its transpose is the covariance of the free coordinates.
    pub root: DMatrix<f64>,
    /// The direction of most negative curvature in the free coordinates, if the Hessian is not that of a minimum.
    saddle: Option<DVector<f64>>,
}

impl<'a> Covariance<'a> {
    pub fn new(search: &Optimiser<'_>, hessian: &'a DMatrix<f64>) -> Self {
        let free = search.free();
        let (root, saddle) = covariance_root(hessian.select_rows(&free).select_columns(&free));
        Self { hessian, free, root, saddle }
    }

    /// Whether the Hessian has no clearly negative eigenvalue.
    pub fn is_minimum(&self) -> bool {
        self.saddle.is_none()
    }

    /// The direction along which the objective bends down most. It is all zeros at a minimum.
    pub fn downward(&self) -> DVector<f64> {
        match &self.saddle {
            Some(direction) => self.in_all_coordinates(direction),
            None => DVector::zeros(self.hessian.nrows()),
        }
    }

    /// A column of the [`root`](Self::root), with a part for every coordinate: a step of one standard deviation.
    pub fn direction(&self, column: usize) -> DVector<f64> {
        self.in_all_coordinates(&self.root.column(column).into_owned())
    }

    /// A coordinate's place among the free ones, unless a bound holds it.
    pub fn row(&self, coordinate: usize) -> Option<usize> {
        self.free.binary_search(&coordinate).ok()
    }

    /// The standard deviation of the free coordinate in this [`row`](Self::row).
    pub fn sd(&self, row: usize) -> f64 {
        self.root.row(row).norm()
    }

    /// The covariance of the free coordinate in this [`row`](Self::row) with every coordinate.
    pub fn with_all(&self, row: usize) -> DVector<f64> {
        self.in_all_coordinates(&(&self.root * self.root.row(row).transpose()))
    }

    /// The step that moves a held coordinate by 1, and the free ones by `-covariance H[free, held]`, which keeps them at
    /// their optimum.
    pub fn following(&self, held: usize) -> DVector<f64> {
        let ties = self.hessian.column(held).select_rows(&self.free);
        let mut direction = self.in_all_coordinates(&-(&self.root * self.root.tr_mul(&ties)));
        direction[held] = 1.0;
        direction
    }

    /// A vector of the free coordinates, with a 0 for each of the others.
    fn in_all_coordinates(&self, parts: &DVector<f64>) -> DVector<f64> {
        let mut all = DVector::zeros(self.hessian.nrows());
        for (&coordinate, &part) in self.free.iter().zip(parts) {
            all[coordinate] = part;
        }
        all
    }
}

/// A matrix whose product with its transpose is the covariance, and the direction of most negative curvature if the
/// Hessian is not that of a minimum.
fn covariance_root(mut hessian: DMatrix<f64>) -> (DMatrix<f64>, Option<DVector<f64>>) {
    if hessian.is_empty() || hessian.iter().any(|value| !value.is_finite()) {
        let undefined = hessian.diagonal().map(|curvature| f64::from(!curvature.is_finite()));
        return (hessian.map(|_| f64::NAN), (!hessian.is_empty()).then_some(undefined));
    }
    // A parameter that nothing depends on is an eigenvector by itself.
    for (place, mut column) in hessian.column_iter_mut().enumerate() {
        if column.iter().enumerate().all(|(row, &entry)| row == place || entry == 0.0)
            && column[place] > SADDLE_CURVATURE
        {
            column[place] = column[place].max(CURVATURE_FLOOR);
        }
    }
    // Where no other curvature needs raising, Cholesky factors are many times cheaper than eigenvectors.
    let identity = DMatrix::identity(hessian.nrows(), hessian.nrows());
    let is_above_floor = || Cholesky::new(&hessian - identity * (FLOOR_MARGIN * CURVATURE_FLOOR)).is_some();
    let root = || Cholesky::new(hessian.clone()).map(|factor| factor.root_of_inverse());
    if let (true, Some(root)) = rayon::join(is_above_floor, root) {
        return (root, None);
    }
    let eigen = hessian.symmetric_eigen();
    let scales = eigen.eigenvalues.map(|curvature| 1.0 / curvature.max(CURVATURE_FLOOR).sqrt());
    let (place, least) = eigen.eigenvalues.argmin();
    let saddle = (least <= SADDLE_CURVATURE).then(|| eigen.eigenvectors.column(place).into_owned());
    (eigen.eigenvectors * DMatrix::from_diagonal(&scales), saddle)
}
