//! The values that the model predicts for a fleet's discards, mean weights or mean sizes at age.

use autodiff::Array;

use super::{mean_size, total_discards};
use crate::model::{History, RecordedModel};
use crate::stock::{Measurement, Measurements};

/// One fleet's measurements of one kind within a recorded history.
#[derive(Clone, Copy)]
pub struct PredictedMeasurements<'a, 'g> {
    pub model: &'a RecordedModel<'g>,
    pub history: &'a History<'g>,
    pub fleet_index: usize,
    pub data: Measurements<'g>,
}

/// Each array has a value for each of some measurements.
pub struct Expected<'g> {
    pub values: Array<'g>,
    /// On the scale on which the errors add.
    pub standard_errors: Array<'g>,
}

impl<'g> PredictedMeasurements<'_, 'g> {
    /// There is at least one measurement, and they are in the order of their rows.
    pub fn expected(self, measurements: &[Measurement<'_>]) -> Expected<'g> {
        let rows: Vec<usize> = measurements.iter().map(|measurement| measurement.row).collect();
        let given = |standard_error: &dyn Fn(usize) -> f64| {
            self.model.graph.constant(&rows.iter().map(|&row| standard_error(row)).collect::<Vec<_>>())
        };
        match self.data {
            Measurements::Discards(discards) => Expected {
                values: total_discards::predict(self, discards, &rows),
                standard_errors: given(&|row| discards.standard_error(&discards.observations[row])),
            },
            Measurements::MeanWeights(weights) => Expected {
                values: mean_size::of_all_ages(self, weights, &rows),
                standard_errors: given(&|row| weights.standard_error(&weights.observations[row])),
            },
            Measurements::SizesAtAge(sizes) => mean_size::at_age(self, sizes, measurements),
        }
    }
}
