//! Finds the few directions in which a density is far from normal.
//!
//! In whitened coordinates `z`, a standard normal density has the gradient `-z`. So `z + gradient` is a site's
//! residual, and its mean square is the Fisher divergence from that normal.

use nalgebra::{DMatrix, DVector};

use super::Whitening;
use super::flow::Axis;
use super::metric::{Site, centred, columns, largest_variance_by_chance, weights, widest};
use super::tuning::{LEAST_RESIDUAL_VARIANCE, MOST_BENT_COORDINATES, MOST_BENT_DIRECTIONS};
use crate::quantile;

/// A direction adds nothing to the subspace if less than this share of it lies outside.
const LEAST_NEW_SHARE: f64 = 0.05;

pub struct Subspace {
    pub axes: Vec<Axis>,
    /// Directions in which the density is far from normal, the furthest first, each of length 1.
    pub bent: Vec<DVector<f64>>,
    /// The whitened sites within the subspace, one in each column.
    pub positions: DMatrix<f64>,
    pub gradients: DMatrix<f64>,
}

/// What a linear whitening leaves of some sites.
pub struct Residuals {
    pub linear: Whitening,
    /// The inverse of its factor.
    inverse: DMatrix<f64>,
    /// The whitened sites, one in each column.
    positions: DMatrix<f64>,
    gradients: DMatrix<f64>,
    /// About their mean, and weighted so that their squares sum to a variance.
    residuals: DMatrix<f64>,
    /// The variance of the residuals along each of the density's coordinates, when the others are held.
    pub by_coordinate: Vec<f64>,
}

impl Residuals {
    pub fn new(linear: Whitening, sites: &[Site]) -> Self {
        let factor = linear.factor();
        let dimension = linear.dimension();
        let inverse = factor.solve(DMatrix::identity(dimension, dimension));
        let (positions, gradients) = rayon::join(
            || linear.whiten(columns(sites, |site| &site.position)),
            || factor.times::<true>(columns(sites, |site| &site.gradient)),
        );
        let weights = weights(&gradients);
        let (_, residuals) = centred(&positions + &gradients, &weights);
        let residuals = residuals / weights.sum().sqrt();
        let along = residuals.transpose() * &inverse;
        let variance = |place: usize| along.column(place).norm_squared() / inverse.column(place).norm_squared();
        let by_coordinate = (0..dimension).map(variance).collect();
        Self { linear, inverse, positions, gradients, residuals, by_coordinate }
    }

    /// The standard deviation that the whitening expects of a coordinate, given all the others.
    pub fn conditional_sd(&self, coordinate: usize) -> f64 {
        1.0 / self.inverse.column(coordinate).norm()
    }

    /// The coordinates whose residuals have a variance above `least`, the largest first, and not too many.
    pub fn bent_coordinates(&self, least: f64) -> Vec<usize> {
        let variances = &self.by_coordinate;
        let mut places = Vec::from_iter((0..variances.len()).filter(|&place| variances[place] > least));
        places.sort_by(|&first, &second| variances[second].total_cmp(&variances[first]));
        places.truncate(MOST_BENT_COORDINATES);
        places
    }

    /// It holds the coordinates with the largest residuals, and then the residuals' principal directions. It is absent
    /// if the density is nearly normal.
    pub fn subspace(&self) -> Option<Subspace> {
        let Self { linear, inverse, positions, gradients, residuals, .. } = self;
        let factor = linear.factor();
        let dimension = linear.dimension();
        let unit = |place: usize| DMatrix::from_fn(dimension, 1, |row, _| f64::from(row == place));
        let mut bent: Vec<DVector<f64>> = self
            .bent_coordinates(LEAST_RESIDUAL_VARIANCE)
            .into_iter()
            .map(|place| factor.times::<true>(unit(place)).column(0).normalize())
            .collect();
        let mut basis = Vec::new();
        for direction in &bent {
            extend(&mut basis, direction);
        }
        let most = basis.len() + MOST_BENT_DIRECTIONS;
        // The largest variance that the residuals would have by chance, if they were spread over all directions alike.
        let spread = largest_variance_by_chance(dimension, positions.ncols());
        let least = LEAST_RESIDUAL_VARIANCE.max(spread * quantile(&self.by_coordinate, 0.5));
        for direction in widest(residuals, most).column_iter().map(|direction| direction.into_owned()) {
            if basis.len() < most && residuals.tr_mul(&direction).norm_squared() > least {
                extend(&mut basis, &direction);
                bent.push(direction);
            }
        }
        if basis.is_empty() {
            return None;
        }

        let basis = DMatrix::from_columns(&basis);
        let readings = inverse.transpose() * &basis;
        let directions = factor.times::<false>(basis.clone());
        let axis = |place: usize| Axis {
            reading: readings.column(place).iter().copied().collect(),
            offset: readings.column(place).dot(&linear.centre()),
            direction: directions.column(place).iter().copied().collect(),
        };
        let within = basis.transpose();
        Some(Subspace {
            axes: (0..basis.ncols()).map(axis).collect(),
            bent: bent.iter().map(|direction| (&within * direction).normalize()).collect(),
            positions: &within * positions,
            gradients: &within * gradients,
        })
    }
}

/// Adds what is new in a direction to an orthonormal basis, by the Gram-Schmidt process.
fn extend(basis: &mut Vec<DVector<f64>>, direction: &DVector<f64>) {
    let mut new = direction.clone();
    for known in basis.iter() {
        new -= known * known.dot(&new);
    }
    if new.norm() > LEAST_NEW_SHARE {
        basis.push(new.normalize());
    }
}
