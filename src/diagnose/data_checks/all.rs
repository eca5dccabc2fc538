//! Runs every check, and ranks what they find.

use super::suspect_value::worst_first;
use super::{age_tables, catches, compositions, indices, measurements, priors, residuals, scale, tags};
use crate::model::{ObjectiveKind, ParameterMap, Predictions, Predictor};
use crate::stock::Stock;

/// A prediction is the median over at most this many draws. A mistyped value lies too far out for more to matter.
const PREDICTED_DRAWS: usize = 9;

/// Warnings about values that are suspect in the data themselves, the worst first.
pub fn in_data(stock: &Stock) -> Vec<String> {
    let checks = [
        catches::check,
        scale::in_data,
        compositions::check,
        age_tables::check,
        indices::check,
        measurements::in_data,
        tags::check,
    ];
    worst_first(checks.iter().flat_map(|check| check(stock)).collect())
}

/// The warnings of [`at_estimate`], for the `positions` of some draws.
pub fn in_draws(
    stock: &Stock,
    coordinates: &ParameterMap,
    purpose: ObjectiveKind,
    positions: &[Vec<f64>],
    predictor: &Predictor,
) -> Vec<String> {
    if positions.is_empty() {
        return Vec::new();
    }
    let stride = positions.len().div_ceil(PREDICTED_DRAWS);
    let thinned: Vec<Vec<f64>> = positions.iter().step_by(stride).cloned().collect();
    at_estimate(stock, coordinates, purpose, positions, &predictor.median(&thinned))
}

/// Warnings about values that are suspect only against the model's predictions, the worst first.
/// `positions` holds the mode, or some draws.
pub fn at_estimate(
    stock: &Stock,
    coordinates: &ParameterMap,
    purpose: ObjectiveKind,
    positions: &[Vec<f64>],
    fitted: &Predictions,
) -> Vec<String> {
    let mut suspects = residuals::check(stock, fitted);
    suspects.extend(measurements::at_estimate(stock, fitted));
    suspects.extend(scale::at_estimate(stock, fitted));
    suspects.extend(priors::check(stock, coordinates, purpose, positions));
    worst_first(suspects)
}
