//! Runs tests: whether residuals keep one sign for longer than chance allows (Wald and Wolfowitz 1940).

use serde::{Deserialize, Serialize};
use statrs::function::factorial::ln_binomial;

use super::kind::Kind;
use super::series::TimeSeries;
use super::trial::Base;
use crate::model::Predictions;

/// A smaller probability fails the test.
pub const SIGNIFICANCE: f64 = 0.05;
/// The mean distance between two normal draws, in standard deviations.
const MEAN_RANGE: f64 = std::f64::consts::FRAC_2_SQRT_PI;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Residuals {
    pub sources: Vec<RunsTest>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RunsTest {
    pub fleet: String,
    pub kind: Kind,
    /// Any size method and part of the catch.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub subset: String,
    pub runs: usize,
    /// The probability of so few runs or fewer. Absent if the residuals are too few for any order of them to fail.
    pub p_value: Option<f64>,
    pub rmse: f64,
    /// Three standard deviations, as the steps from each residual to the next estimate them.
    pub limit: Option<f64>,
    /// Times and values.
    pub residuals: Vec<(f64, f64)>,
}

impl Residuals {
    pub fn new(base: &Base) -> Self {
        let fitted = base.fitted();
        Self { sources: TimeSeries::all(&base.stock).iter().map(|series| RunsTest::new(series, &fitted)).collect() }
    }
}

impl RunsTest {
    /// With n residuals e, RMSE = sqrt(sum e^2 / n) and limit = 3 mean |e(t) - e(t - 1)| / 1.128 (Carvalho et al. 2021).
    fn new(series: &TimeSeries<'_>, fitted: &Predictions) -> Self {
        let errors = series.values.iter().map(|value| (value.time, value.error(value.predicted(fitted))));
        let residuals: Vec<(f64, f64)> = errors.filter(|(_, error)| error.is_finite()).collect();
        let values: Vec<f64> = residuals.iter().map(|&(_, error)| error).collect();
        let count = residuals.len() as f64;
        let steps: f64 = values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
        let (runs, p_value) = runs_test(&values);
        Self {
            fleet: series.fleet.into(),
            kind: series.kind,
            subset: series.subset.clone(),
            runs,
            p_value,
            rmse: (values.iter().map(|value| value * value).sum::<f64>() / count.max(1.0)).sqrt(),
            limit: (count > 1.0).then(|| 3.0 * steps / (count - 1.0) / MEAN_RANGE),
            residuals,
        }
    }
}

/// The count of runs of one sign, and the exact share of orderings that have no more. If all have one sign, it
/// is the chance of that.
///
/// Of the orderings of m positive and n negative values, a share C(m - 1, j - 1) C(n - 1, k - 1) / C(m + n, m) starts
/// with a given sign and has j positive runs and k negative ones (Wald and Wolfowitz 1940).
pub(super) fn runs_test(values: &[f64]) -> (usize, Option<f64>) {
    let signs: Vec<bool> = values.iter().filter(|&&value| value != 0.0).map(|&value| value > 0.0).collect();
    let runs = signs.chunk_by(|a, b| a == b).count();
    let above = signs.iter().filter(|&&sign| sign).count() as u64;
    let below = signs.len() as u64 - above;
    // The orderings in which each sign is cut into so many runs.
    let share = |of_above: u64, of_below: u64| {
        (ln_binomial(above - 1, of_above - 1) + ln_binomial(below - 1, of_below - 1)
            - ln_binomial(above + below, above))
        .exp()
    };
    let with = |runs: u64| share(runs / 2, runs.div_ceil(2)) + share(runs.div_ceil(2), runs / 2);
    let p_value = match above.min(below) {
        0 => Some(2_f64.powi(1 - signs.len() as i32)).filter(|&chance| chance < SIGNIFICANCE),
        _ => (with(2) < SIGNIFICANCE).then(|| (2..=runs as u64).map(with).sum::<f64>().min(1.0)),
    };
    (runs, p_value)
}
