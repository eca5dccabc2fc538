//! Log weight at age as a growth curve plus a Gaussian Markov random field over age, year and cohort, with a constant
//! conditional variance (Cheng et al. 2023):
//!
//! `x(y, a) = r_year x(y - 1, a) + r_age x(y, a - 1) + r_cohort x(y - 1, a - 1) + e`, with `e ~ Normal(0, sd)`
//!
//! The field is integrated out exactly. With its cells in order of year and then age, its precision is a band matrix.

use autodiff::{Array, Graph, Program};
use nalgebra::DVector;
use priors::Bounds;
use serde::Serialize;

use super::band_matrix::{Band, Square};
use super::minimum::Minimum;
use crate::stock::Dimension::{Age, Year};
use crate::stock::Shape;

/// The most years times ages, since the predictions need a dense Cholesky factor.
pub(super) const MOST_CELLS: usize = 2500;
pub(super) const LEAST_SAMPLED: usize = 20;
const CORRELATION_BOUNDS: Bounds = Bounds { lower: -0.999, upper: 0.999 };
const START_CORRELATION: f64 = 0.2;
const SD_BOUNDS: Bounds = Bounds { lower: 1e-4, upper: 10.0 };
const START_SD: f64 = 0.1;
const GROWTH_RATE_BOUNDS: Bounds = Bounds { lower: 0.0, upper: 5.0 };
const START_GROWTH_RATE: f64 = 0.3;

/// The years and ages back to each term of an innovation e: the cell, and its neighbours by year, age and cohort.
const LAGS: [(usize, usize); 4] = [(0, 0), (1, 0), (0, 1), (1, 1)];

// The places of the parameters. The log weights of the youngest and the oldest age follow them.
const YEAR_CORRELATION: usize = 0;
const AGE_CORRELATION: usize = 1;
const COHORT_CORRELATION: usize = 2;
const LN_SD: usize = 3;
const GROWTH_RATE: usize = 4;

// The places of the outputs of the marginal likelihood's program.
const PRECISION: usize = 0;
const WEIGHTED_RESIDUALS: usize = 1;
const GROWTH_CURVE: usize = 2;

/// The logarithm of an observed mean weight.
#[derive(Clone, Copy)]
pub(super) struct LogWeight {
    pub value: f64,
    pub variance: f64,
}

/// A fitted field. Each pair is an estimate and its standard error.
#[derive(Serialize)]
pub(super) struct RandomField {
    /// The partial correlation with the year before, at the same age.
    pub year_correlation: [f64; 2],
    /// The partial correlation with the age before, in the same year.
    pub age_correlation: [f64; 2],
    /// The partial correlation with the same cohort, a year before.
    pub cohort_correlation: [f64; 2],
    /// The SD of a cell, given its three neighbours.
    pub sd: [f64; 2],
    pub growth_rate: [f64; 2],
    pub log_likelihood: f64,
    pub converged: bool,
    /// The conditional median of weight, by year and then age.
    #[serde(skip)]
    pub weights: Vec<Vec<f64>>,
    /// The conditional SD of log weight, by year and then age.
    #[serde(skip)]
    pub log_sds: Vec<Vec<f64>>,
}

/// The band of the field's precision, which reaches from a cell back to its cohort's previous year.
fn band_of(shape: Shape) -> Band {
    Band { size: shape.count(), width: shape.place(&[(Year, 1), (Age, 1)]) + 1 }
}

/// `Q = A' A`, where each row of A gives one cell's `e / sd`. `coefficients` are that row's, in the order of [`LAGS`].
fn field_precision(coefficients: Array<'_>, shape: Shape) -> Array<'_> {
    let band = band_of(shape);
    let products = Square { side: LAGS.len() };
    let mut entries = vec![Vec::new(); band.entries()];
    for cell in 0..shape.count() {
        let year = shape.index(cell, Year);
        let age = shape.index(cell, Age);
        let mut terms = Vec::new();
        for (coefficient, (years_back, ages_back)) in LAGS.into_iter().enumerate() {
            if year >= years_back && age >= ages_back {
                terms.push((coefficient, shape.place(&[(Year, year - years_back), (Age, age - ages_back)])));
            }
        }
        for &(first, row) in &terms {
            for &(second, column) in terms.iter().filter(|&&(_, column)| column <= row) {
                entries[band.place(row, column)].push((products.place(first, second), 1.0));
            }
        }
    }
    (coefficients.repeat_each(LAGS.len()) * coefficients.tile(LAGS.len())).linear(&entries)
}

/// Log weight at age, where the cube root of weight follows a von Bertalanffy curve from age 0 to the oldest age A:
///
/// `w(a)^(1/3) = w(0)^(1/3) + (w(A)^(1/3) - w(0)^(1/3)) (1 - exp(-k a)) / (1 - exp(-k A))`
fn growth_curve<'g>(growth_rate: Array<'g>, ln_end_weights: Array<'g>, ages: usize) -> Array<'g> {
    let age: Vec<f64> = (0..ages).map(|age| age as f64).collect();
    let age = growth_rate.graph().constant(&age);
    let end_roots = (ln_end_weights / 3.0).exp();
    let growth = age * (-growth_rate * age).exprel();
    3.0 * (end_roots.at(0) + (end_roots.at(1) - end_roots.at(0)) * growth / growth.at(ages - 1)).ln()
}

/// Minus the log of the marginal likelihood. For the residuals r from the growth curve, with the precisions D:
///
/// `(ln |Q + D| - r' D (Q + D)^-1 D r + r' D r + sum of ln(2 pi / D)) / 2 + cells x ln sd`
///
/// D is 0 for a cell that was not sampled.
fn marginal_likelihood(observed: &[Option<LogWeight>], shape: Shape) -> Program {
    let graph = Graph::new();
    let correlations = graph.input(3);
    let sd = graph.input(1).exp();
    let growth_rate = graph.input(1);
    let ln_end_weights = graph.input(2);
    let curve = growth_curve(growth_rate, ln_end_weights, shape.size(Age)).tile(shape.size(Year));

    let values: Vec<f64> = observed.iter().map(|cell| cell.map_or(0.0, |weight| weight.value)).collect();
    let precisions: Vec<f64> = observed.iter().map(|cell| cell.map_or(0.0, |weight| 1.0 / weight.variance)).collect();
    let band = band_of(shape);
    let coefficients = graph.concat(&[graph.scalar(1.0), -correlations]) / sd;
    let precision = field_precision(coefficients, shape) + graph.constant(&band.diagonal(&precisions));
    let residuals = graph.constant(&values) - curve;
    let weighted_residuals = residuals * graph.constant(&precisions);
    let constant: f64 = observed.iter().flatten().map(|weight| (std::f64::consts::TAU * weight.variance).ln()).sum();
    let integral = band.ln_determinant_less_quadratic(precision, weighted_residuals);
    let objective = 0.5 * (integral + residuals.dot(weighted_residuals) + constant) + shape.count() as f64 * sd.ln();
    graph.compile(objective, &[precision, weighted_residuals, curve])
}

fn minimise(program: &mut Program, observed: &[Option<LogWeight>]) -> Minimum {
    let log_weights = || observed.iter().flatten().map(|weight| weight.value);
    let ln_sd_bounds = Bounds { lower: SD_BOUNDS.lower.ln(), upper: SD_BOUNDS.upper.ln() };
    let parameters = [
        (CORRELATION_BOUNDS, START_CORRELATION),
        (CORRELATION_BOUNDS, START_CORRELATION),
        (CORRELATION_BOUNDS, START_CORRELATION),
        (ln_sd_bounds, START_SD.ln()),
        (GROWTH_RATE_BOUNDS, START_GROWTH_RATE),
        (Bounds::NONE, log_weights().fold(f64::MAX, f64::min)),
        (Bounds::NONE, log_weights().fold(f64::MIN, f64::max)),
    ];
    let (bounds, start) = parameters.into_iter().unzip();
    Minimum::of(program, bounds, start)
}

impl RandomField {
    /// Fits observations by year and then age, with two or more ages. It is absent if the fit gives no predictions.
    ///
    /// Given the data, the field has the mean `(Q + D)^-1 D r` and the covariance `(Q + D)^-1`.
    pub fn fit(observed: &[Vec<Option<LogWeight>>]) -> Option<Self> {
        let shape = Shape::along(Year, observed.len()).with(Age, observed.first()?.len());
        let observed = observed.concat();
        let mut program = marginal_likelihood(&observed, shape);
        let minimum = minimise(&mut program, &observed);
        if !minimum.value.is_finite() {
            return None;
        }

        program.value(&minimum.position);
        let factor = band_of(shape).dense(program.output(PRECISION)).cholesky()?;
        let field = factor.solve(&DVector::from_column_slice(program.output(WEIGHTED_RESIDUALS)));
        let variances = factor.inverse().diagonal();
        let curve = program.output(GROWTH_CURVE);
        let mut weights = vec![Vec::new(); shape.size(Year)];
        let mut log_sds = vec![Vec::new(); shape.size(Year)];
        for cell in 0..shape.count() {
            let year = shape.index(cell, Year);
            weights[year].push((field[cell] + curve[cell]).exp());
            log_sds[year].push(variances[cell].sqrt());
        }

        let errors = minimum.standard_errors();
        let estimate = |parameter: usize| [minimum.position[parameter], errors[parameter]];
        let sd = minimum.position[LN_SD].exp();
        Some(Self {
            year_correlation: estimate(YEAR_CORRELATION),
            age_correlation: estimate(AGE_CORRELATION),
            cohort_correlation: estimate(COHORT_CORRELATION),
            sd: [sd, sd * errors[LN_SD]],
            growth_rate: estimate(GROWTH_RATE),
            log_likelihood: -minimum.value,
            converged: minimum.converged,
            weights,
            log_sds,
        })
    }
}
