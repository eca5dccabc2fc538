//! Slips in the data: values that a model can be fitted to, but that were most likely mistyped.

use crate::model::{Coordinates, Purpose};
use crate::stock::Stock;

/// Those that show in the data themselves, the worst first.
pub fn in_data(_stock: &Stock) -> Vec<String> {
    Vec::new()
}

/// Those that show only against the model's predictions, the worst first. `positions` holds the mode, or some draws.
pub fn at_estimate(
    _stock: &Stock,
    _coordinates: &Coordinates,
    _purpose: Purpose,
    _positions: &[Vec<f64>],
) -> Vec<String> {
    Vec::new()
}
