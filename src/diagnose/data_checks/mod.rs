//! Slips in the data: values that a model can be fitted to, but that were most likely mistyped.
//!
//! `docs/data-checks.md` lists each check with its threshold. The thresholds lie beyond what published assessments
//! hold, since real data have outliers too.

mod age_tables;
mod catches;
mod compositions;
mod indices;
mod priors;
mod residuals;
mod scale;
mod series;
mod suspect_value;

use crate::model::{ObjectiveKind, ParameterMap, Predictor};
use crate::stock::Stock;

/// A prediction is the median over at most this many draws. A slip lies too far out for more to matter.
const PREDICTED_DRAWS: usize = 9;

/// Those that show in the data themselves, the worst first.
pub fn in_data(stock: &Stock) -> Vec<String> {
    let checks = [catches::check, scale::in_data, compositions::check, age_tables::check, indices::check];
    suspect_value::worst_first(checks.iter().flat_map(|check| check(stock)).collect())
}

/// Those that show only against the model's predictions, the worst first. `positions` holds the mode, or some draws.
pub fn at_estimate(
    stock: &Stock,
    coordinates: &ParameterMap,
    purpose: ObjectiveKind,
    positions: &[Vec<f64>],
) -> Vec<String> {
    if positions.is_empty() {
        return Vec::new();
    }
    let stride = positions.len().div_ceil(PREDICTED_DRAWS);
    let few: Vec<Vec<f64>> = positions.iter().step_by(stride).cloned().collect();
    let fitted = Predictor::new(stock, coordinates, purpose).median(&few);

    let mut slips = residuals::check(stock, &fitted);
    slips.extend(scale::at_estimate(stock, &fitted));
    slips.extend(priors::check(stock, coordinates, purpose, positions));
    suspect_value::worst_first(slips)
}
