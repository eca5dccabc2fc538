//! Learns a whitening from draws and their gradients.
//!
//! The linear map that brings a density closest to a standard normal in Fisher divergence has the covariance `S` that
//! solves `S cov(gradients) S = cov(draws)`: the geometric mean of the draws' covariance and the inverse of the
//! gradients'. On a normal density the sampling errors of the two cancel, so it needs far fewer draws than either.

use nalgebra::{DMatrix, DVector};

use super::factor::Factor;
use super::sparse::Sparse;
use super::tuning::{
    CORRECTION_RANK, COVER_MARGIN, GRADIENT_CLIP, LEAST_COVERED_EXCESS, METRIC_MIN_SITES,
    METRIC_PRIOR_SITES_PER_DIMENSION, MOST_COVERED, REMEMBERED_SITES, SITE_WORTH, SUBSPACE_ITERATIONS, WIDENING_POWER,
};
use super::whitening::{Whitening, scaled_eigenvectors};
use crate::quantile;

/// A position and the log density's gradient there, in one system of coordinates.
#[derive(Clone, Debug)]
pub struct Site {
    pub position: Vec<f64>,
    pub gradient: Vec<f64>,
}

/// An evenly thinned record of a chain's sites, of bounded size.
#[derive(Default)]
pub struct Memory {
    pub sites: Vec<Site>,
    offered: usize,
    halvings: u32,
}

impl Memory {
    pub fn offer(&mut self, site: &Site) {
        if self.offered.is_multiple_of(1 << self.halvings) {
            if self.sites.len() == REMEMBERED_SITES {
                self.sites = self.sites.drain(..).step_by(2).collect();
                self.halvings += 1;
            }
            self.sites.push(site.clone());
        }
        self.offered += 1;
    }
}

/// A better whitening than `current`, unless the sites are too few or too wild to give one. Each of the `narrowed`
/// coordinates gets the scale of its cliff.
pub fn learn(current: &Whitening, sites: &[Site], narrowed: &[usize]) -> Option<Whitening> {
    if sites.len() < METRIC_MIN_SITES {
        return None;
    }
    let mut positions = columns(sites, |site| &site.position);
    let gradients = columns(sites, |site| &site.gradient);
    for &coordinate in narrowed {
        narrow(&mut positions, &gradients, coordinate);
    }
    match current.factor() {
        Factor::Dense(triangle) => {
            let factor = triangle.to_matrix();
            let variances = positions.column_variance();
            let (positions, gradients) = rayon::join(|| current.whiten(positions), || factor.transpose() * gradients);
            let (shift, root) = fit(positions, &weights(&gradients), gradients)?;
            let centre = current.centre() + &factor * shift;
            Whitening::from_root(centre, &cover(factor * root, &variances))
        }
        Factor::Sparse(sparse) => correct(&sparse.plain(), positions, gradients),
    }
}

/// One part of each of one or more sites, as the columns of a matrix.
pub fn columns(sites: &[Site], part: fn(&Site) -> &[f64]) -> DMatrix<f64> {
    DMatrix::from_vec(sites[0].position.len(), sites.len(), Vec::from_iter(sites.iter().map(part)).concat())
}

/// Draws one coordinate's positions in towards their mean, until they spread as those of a normal density with the same
/// gradients would. The metric then suits its cliff, and not its plateau.
fn narrow(positions: &mut DMatrix<f64>, gradients: &DMatrix<f64>, coordinate: usize) {
    let mut values = positions.row_mut(coordinate);
    let mean = values.mean();
    let excess = (values.variance() * gradients.row(coordinate).variance()).sqrt().max(1.0);
    values.apply(|value| *value = mean + (*value - mean) / excess);
}

/// The centre, and a root of the covariance, from whitened positions and gradients.
fn fit(
    positions: DMatrix<f64>,
    weights: &DVector<f64>,
    gradients: DMatrix<f64>,
) -> Option<(DVector<f64>, DMatrix<f64>)> {
    let dimension = positions.nrows();
    let count = positions.ncols();
    let (positions, gradients) = rayon::join(|| moments(positions, weights), || moments(gradients, weights));
    let root = geometric_mean_root(&positions.scatter, gradients.scatter)?;
    let real_scatter = positions.scatter - imagined_scatter(dimension);
    let widened = widen(&root, real_scatter / weights.sum(), count)?;
    // The mean gradient corrects the mean's sampling error, but is trusted no further than the typical set's radius.
    let correction = &root * root.tr_mul(&gradients.mean).cap_magnitude((dimension as f64).sqrt());
    Some((positions.mean + correction, widened))
}

/// Scales each of a band's whitened coordinates, and then fits within the few directions in which the draws or their
/// gradients spread the most.
fn correct(plain: &Sparse, positions: DMatrix<f64>, gradients: DMatrix<f64>) -> Option<Whitening> {
    let band = Factor::Sparse(plain.clone());
    let centre = positions.column_mean();
    let gradients = band.times::<true>(gradients);
    let weights = weights(&gradients);
    let (_, mut positions) = centred(band.solve(positions), &weights);
    let (_, mut gradients) = centred(gradients, &weights);
    let squares =
        |columns: &DMatrix<f64>| columns.map(|value| value * value).column_sum().add_scalar(METRIC_MIN_SITES as f64);
    let scales = squares(&positions).component_div(&squares(&gradients)).map(|ratio| ratio.powf(0.25));
    for mut column in positions.column_iter_mut() {
        column.component_div_assign(&scales);
    }
    for mut column in gradients.column_iter_mut() {
        column.component_mul_assign(&scales);
    }
    let (wide, steep) =
        rayon::join(|| widest(&positions, CORRECTION_RANK / 2), || widest(&gradients, CORRECTION_RANK / 2));
    let basis = DMatrix::from_columns(&wide.column_iter().chain(steep.column_iter()).collect::<Vec<_>>()).qr().q();
    let scatter = |columns: &DMatrix<f64>| with_imagined_draws(basis.transpose() * columns);
    let root = geometric_mean_root(&scatter(&positions), scatter(&gradients))?;
    let mut directions = basis * scaled_eigenvectors(&(&root * root.transpose()), f64::sqrt)?;
    let factors: Vec<f64> = directions.column_iter_mut().map(|mut direction| direction.normalize_mut()).collect();
    Whitening::new(centre.as_slice().to_vec(), Factor::Sparse(plain.corrected(&scales, &directions, &factors)))
}

/// About the leading principal directions of some columns, by subspace iteration.
pub fn widest(columns: &DMatrix<f64>, count: usize) -> DMatrix<f64> {
    let rank = count.min(columns.ncols()).min(columns.nrows());
    let rows = columns.transpose();
    let spaced = columns.select_columns(&Vec::from_iter((0..rank).map(|place| place * columns.ncols() / rank)));
    (0..SUBSPACE_ITERATIONS).fold(spaced, |basis, _| (columns * (&rows * basis)).qr().q())
}

/// Widens `root` along the directions in which the draws spread further than it says, by more than chance explains.
///
/// Along a plateau that ends in a cliff, the gradients are dominated by the cliff, and the geometric mean is too narrow
/// for a trajectory to cross the plateau.
fn widen(root: &DMatrix<f64>, covariance: DMatrix<f64>, sites: usize) -> Option<DMatrix<f64>> {
    let lu = root.clone().lu();
    let whitened = lu.solve(&lu.solve(&covariance)?.transpose())?;
    let by_chance = largest_variance_by_chance(root.nrows(), sites);
    Some(root * scaled_eigenvectors(&whitened, |variance| (variance / by_chance).max(1.0).powf(WIDENING_POWER))?)
}

/// The largest variance in any direction that so many sites of a standard normal give (Marchenko and Pastur 1967).
pub fn largest_variance_by_chance(dimension: usize, sites: usize) -> f64 {
    (1.0 + (dimension as f64 / (SITE_WORTH * sites as f64)).sqrt()).powi(2)
}

/// Widens `root` along the few coordinates whose `variances` it falls furthest short of, one after another.
///
/// The slowest coordinate decides when a run ends. The variance of one coordinate is also known far better than that of
/// the widest direction, so this finds what [`widen`] must put down to chance.
fn cover(mut root: DMatrix<f64>, variances: &DVector<f64>) -> DMatrix<f64> {
    for _ in 0..MOST_COVERED {
        let (coordinate, excess) = variances.component_div(&root.component_mul(&root).column_sum()).argmax();
        if excess < LEAST_COVERED_EXCESS {
            break;
        }
        let direction = root.row(coordinate).transpose().normalize();
        let column = &root * &direction;
        root.ger(COVER_MARGIN * excess.sqrt() - 1.0, &column, &direction, 1.0);
    }
    root
}

/// Weights that stop a few huge gradients from setting the metric. They apply to positions too, so that the sampling
/// errors still cancel.
pub fn weights(gradients: &DMatrix<f64>) -> DVector<f64> {
    let lengths: Vec<f64> = gradients.column_iter().map(|gradient| gradient.norm()).collect();
    let limit = GRADIENT_CLIP * quantile(&lengths, 0.5);
    DVector::from_vec(lengths).map(|length| if length > limit { (limit / length).powi(2) } else { 1.0 })
}

/// The weighted mean of the columns, and the columns about it, each times the root of its weight.
pub fn centred(mut columns: DMatrix<f64>, weights: &DVector<f64>) -> (DVector<f64>, DMatrix<f64>) {
    let mean = &columns * weights / weights.sum();
    for (mut column, weight) in columns.column_iter_mut().zip(weights) {
        column -= &mean;
        column *= weight.sqrt();
    }
    (mean, columns)
}

struct Moments {
    mean: DVector<f64>,
    /// The sum of the outer products of the deviations from the mean, imagined draws included.
    scatter: DMatrix<f64>,
}

fn moments(columns: DMatrix<f64>, weights: &DVector<f64>) -> Moments {
    let (mean, columns) = centred(columns, weights);
    Moments { mean, scatter: with_imagined_draws(columns) }
}

/// The scatter matrix of centred columns, plus that of some imagined standard normal draws. Those keep the current
/// whitening in directions of which the real draws say little.
fn with_imagined_draws(columns: DMatrix<f64>) -> DMatrix<f64> {
    &columns * columns.transpose() + imagined_scatter(columns.nrows())
}

fn imagined_scatter(dimension: usize) -> DMatrix<f64> {
    DMatrix::from_diagonal_element(dimension, dimension, METRIC_PRIOR_SITES_PER_DIMENSION * dimension as f64)
}

/// A square root of the `S` that solves `S gradients S = positions`.
///
/// With `gradients = R R'`, `S` is `inverse(R') sqrt(R' positions R) inverse(R)`.
pub fn geometric_mean_root(positions: &DMatrix<f64>, gradients: DMatrix<f64>) -> Option<DMatrix<f64>> {
    let lower = gradients.cholesky()?.unpack();
    let inner = scaled_eigenvectors(&(lower.transpose() * positions * &lower), |value| value.powf(0.25))?;
    lower.tr_solve_lower_triangular(&inner)
}

#[cfg(test)]
mod tests {
    use nalgebra::{dmatrix, dvector};

    use super::*;

    /// Points within `reach` of 0, not distributed as the normal density whose gradients they carry.
    fn sites(count: usize, reach: f64, mean: &DVector<f64>, precision: &DMatrix<f64>) -> Vec<Site> {
        let site = |index: usize| {
            let position = DVector::from_fn(mean.len(), |row, _| reach * ((index * (row + 1)) as f64).sin());
            let gradient = precision * (mean - &position);
            Site { position: position.as_slice().to_vec(), gradient: gradient.as_slice().to_vec() }
        };
        (1..=count).map(site).collect()
    }

    fn learned(sites: &[Site]) -> (DVector<f64>, DMatrix<f64>) {
        let whitening = learn(&Whitening::identity(sites[0].position.len()), sites, &[]).unwrap();
        let factor = whitening.factor().dense().unwrap();
        (whitening.centre(), &factor * factor.transpose())
    }

    #[test]
    fn a_normal_density_is_recovered_despite_one_huge_gradient() {
        let mut sites = sites(2000, 0.7, &dvector![0.3, -0.2], &dmatrix![2.0, 1.0; 1.0, 3.0]);
        sites[7].gradient[0] = 1e12;
        let (centre, covariance) = learned(&sites);
        assert!((centre - dvector![0.3, -0.2]).amax() < 0.01);
        assert!((covariance - dmatrix![0.6, -0.2; -0.2, 0.4]).amax() < 0.01);
    }

    #[test]
    fn fewer_draws_than_dimensions_leave_a_right_whitening_alone() {
        let identity = DMatrix::identity(60, 60);
        assert!((learned(&sites(25, 0.7, &DVector::zeros(60), &identity)).1 - identity).amax() < 1e-5);
    }

    #[test]
    fn draws_that_spread_further_than_their_gradients_say_widen_the_metric() {
        // A sine of amplitude 3 has a variance of 4.5, and chance explains a factor of (1 + sqrt(1 / 1000))^2.
        let (_, covariance) = learned(&sites(2500, 3.0, &dvector![0.0], &dmatrix![1.0]));
        assert!((covariance[0] - (4.5_f64 / 1.06425).powf(2.0 * WIDENING_POWER)).abs() < 0.01, "{covariance}");
    }

    #[test]
    fn memory_thins_evenly() {
        let mut memory = Memory::default();
        for index in 0..3 * REMEMBERED_SITES {
            memory.offer(&Site { position: vec![index as f64], gradient: vec![] });
        }
        let kept = memory.sites.iter().map(|site| site.position[0] as usize);
        assert!(kept.eq((0..3 * REMEMBERED_SITES).step_by(4)));
    }
}
