//! Log weight at age as a growth curve plus a Gaussian Markov random field over age, year and cohort, with a constant
//! conditional variance (Cheng et al. 2023).
//!
//! The field is integrated out exactly. With cells in order of year and then age, its precision is a band, and eliminating
//! one cell after another gives the determinant and the quadratic form of the marginal likelihood.

use autodiff::{Array, Graph};
use nalgebra::{DMatrix, DVector};
use priors::Bounds;
use serde::Serialize;

use super::minimum::Minimum;

/// The predictions take a dense factor.
pub(super) const MOST_CELLS: usize = 2500;
pub(super) const LEAST_SAMPLED: usize = 20;
const MOST_CORRELATION: f64 = 0.999;
const START_CORRELATION: f64 = 0.2;
/// The bounds and the start of the SD, and of the growth rate.
const SD: [f64; 3] = [1e-4, 10.0, 0.1];
const GROWTH: [f64; 3] = [0.0, 5.0, 0.3];

/// By year and then age: the log of a mean weight, and its variance.
pub(super) type Observed = Vec<Option<(f64, f64)>>;

/// Estimates, each with its standard error.
#[derive(Serialize)]
pub(super) struct Field {
    /// With the year before at the same age, the age before in the same year, and the cohort's own last year.
    pub year_correlation: [f64; 2],
    pub age_correlation: [f64; 2],
    pub cohort_correlation: [f64; 2],
    /// Of a cell, given those three.
    pub sd: [f64; 2],
    pub growth_rate: [f64; 2],
    pub log_likelihood: f64,
    pub converged: bool,
    /// By year and then age.
    #[serde(skip)]
    pub weights: Vec<f64>,
    #[serde(skip)]
    pub log_sds: Vec<f64>,
}

/// The rows of the field's precision up to their diagonals, from the products of the four factors of an innovation.
fn band<'g>(factors: Array<'g>, cells: usize, ages: usize) -> Array<'g> {
    let (width, mut rows) = (ages + 2, vec![Vec::new(); cells * (ages + 2)]);
    for cell in 0..cells {
        let (has_year, has_age) = (cell >= ages, cell % ages > 0);
        let lags = [(true, 0), (has_year, ages), (has_age, 1), (has_year && has_age, ages + 1)];
        let terms =
            || lags.into_iter().enumerate().filter(|(_, own)| own.0).map(|(factor, (_, lag))| (factor, cell - lag));
        for (one, row) in terms() {
            for (other, column) in terms().filter(|own| own.1 <= row) {
                rows[row * width + width - 1 - (row - column)].push((4 * one + other, 1.0));
            }
        }
    }
    (factors.repeat_each(4) * factors.tile(4)).linear(&rows)
}

/// `ln |P| - b' P^-1 b` for a band `P`, by elimination within a window that slides down it. The window's last row and
/// column hold `b`. It starts and ends over the identity, which adds nothing.
fn eliminate<'g>(band: Array<'g>, right: Array<'g>) -> Array<'g> {
    let (graph, cells, width) = (band.graph(), right.len(), band.len() / right.len());
    let square = |side: usize| (0..side).flat_map(move |row| (0..side).map(move |column| (row, column)));
    let trailing: Vec<usize> = square(width).map(|(row, column)| (row + 1) * (width + 1) + column + 1).collect();
    // From the trailing block and then the entering row, with its part of `b`.
    let (entering, old) = (width - 1, |place: usize| place.min(width - 1));
    let source = |(row, column): (usize, usize)| match (row == entering, column == entering) {
        (true, _) => width * width + column,
        (_, true) => width * width + row,
        _ => old(row) * width + old(column),
    };
    let next: Vec<usize> = square(width + 1).map(source).collect();
    let unit = graph.constant(&Vec::from_iter((0..=width).map(|place| f64::from(place == entering))));
    let mut window =
        graph.constant(&Vec::from_iter(square(width + 1).map(|(row, column)| f64::from(row == column && row < width))));
    let mut pivots = Vec::new();
    for cell in 0..cells + width {
        let (pivot, first) = (window.at(0), window.slice(1..width + 1));
        let rest = window.gather(&trailing) - (first / pivot).repeat_each(width) * first.tile(width);
        let row = if cell < cells {
            graph.concat(&[band.slice(cell * width..(cell + 1) * width), right.at(cell)])
        } else {
            unit
        };
        window = graph.concat(&[rest, row]).gather(&next);
        pivots.push(pivot);
    }
    graph.concat(&pivots).ln().sum() + window.at(window.len() - 1)
}

impl Field {
    /// There are two or more `ages` in each year. Absent if the fit gives no predictions.
    pub fn fit(observed: &Observed, ages: usize) -> Option<Self> {
        let (graph, cells) = (Graph::new(), observed.len());
        let (correlations, sd, rate, ln_ends) = (graph.input(3), graph.input(1).exp(), graph.input(1), graph.input(2));
        // The cube root of weight follows a von Bertalanffy curve.
        let (elapsed, ends) = (graph.constant(&Vec::from_iter((0..ages).map(|age| age as f64))), (ln_ends / 3.0).exp());
        let grown = elapsed * (-rate * elapsed).exprel();
        let curve =
            (3.0 * (ends.at(0) + (ends.at(1) - ends.at(0)) * grown / grown.at(ages - 1)).ln()).tile(cells / ages);

        let (values, precisions): (Vec<f64>, Vec<f64>) =
            observed.iter().map(|own| own.map_or((0.0, 0.0), |own| (own.0, 1.0 / own.1))).unzip();
        let on_diagonal = precisions.iter().flat_map(|&own| std::iter::repeat_n(0.0, ages + 1).chain([own]));
        let factors = graph.concat(&[graph.scalar(1.0), -correlations]) / sd;
        let precision = band(factors, cells, ages) + graph.constant(&Vec::from_iter(on_diagonal));
        let residuals = graph.constant(&values) - curve;
        let right = residuals * graph.constant(&precisions);
        let constant: f64 = observed.iter().flatten().map(|own| (std::f64::consts::TAU * own.1).ln()).sum();
        let objective = 0.5 * (eliminate(precision, right) + residuals.dot(right) + constant) + cells as f64 * sd.ln();
        let mut program = graph.compile(objective, &[precision, right, curve]);

        let within = |lower, upper| Bounds { lower, upper };
        let mut bounds = vec![within(-MOST_CORRELATION, MOST_CORRELATION); 3];
        bounds.extend([within(SD[0].ln(), SD[1].ln()), within(GROWTH[0], GROWTH[1]), Bounds::NONE, Bounds::NONE]);
        let seen = || observed.iter().flatten().map(|own| own.0);
        let ends = [seen().fold(f64::MAX, f64::min), seen().fold(f64::MIN, f64::max)];
        let minimum =
            Minimum::of(&mut program, bounds, [&[START_CORRELATION; 3][..], &[SD[2].ln(), GROWTH[2]], &ends].concat());

        program.value(&minimum.position);
        let at = |row: usize, column: usize| {
            let place = (ages + 1).checked_sub(row.abs_diff(column));
            place.map_or(0.0, |place| program.output(0)[row.max(column) * (ages + 2) + place])
        };
        let factor = DMatrix::from_fn(cells, cells, at).cholesky().filter(|_| minimum.value.is_finite())?;
        let field = factor.solve(&DVector::from_column_slice(program.output(1)));
        let errors = minimum.standard_errors();
        let estimate = |place: usize| [minimum.position[place], errors[place]];
        let [ln_sd, ln_sd_error] = estimate(3);
        Some(Self {
            year_correlation: estimate(0),
            age_correlation: estimate(1),
            cohort_correlation: estimate(2),
            sd: [ln_sd.exp(), ln_sd.exp() * ln_sd_error],
            growth_rate: estimate(4),
            log_likelihood: -minimum.value,
            converged: minimum.converged,
            weights: field.iter().zip(program.output(2)).map(|(own, mean)| (own + mean).exp()).collect(),
            log_sds: factor.inverse().diagonal().iter().map(|own| own.sqrt()).collect(),
        })
    }
}
