//! The totals of discards that the model predicts for a fishery with a retention curve.

use autodiff::Array;

use super::catch::PredictedCatch;
use super::groups::Pooling;
use super::measured::PredictedMeasurements;
use crate::model::{CatchMeasure, Fate};
use crate::stock::{DiscardUnits, TotalDiscards};

/// Added to the whole catch, as in Stock Synthesis, so that the discarded fraction of no catch is finite.
const NO_CATCH_GUARD: f64 = 1e-7;

/// For some rows, with the season's selected catch `C` and its retained part `R` (Methot and Wetzel 2013):
///
/// `C - R`, or as a fraction `(C - R) / C`
pub fn predict<'g>(predicted: PredictedMeasurements<'_, 'g>, discards: &TotalDiscards, rows: &[usize]) -> Array<'g> {
    let PredictedMeasurements { model, history, fleet_index, .. } = predicted;
    let stock = model.stock;
    let fishery = stock.fishery_of(fleet_index).expect("only a fishery has discards");
    let pooling = Pooling::new(discards.observations.iter().map(|row| row.super_period), rows);
    let rows = pooling.needed_of(&discards.observations);
    let times: Vec<_> = rows.iter().map(|row| (row.year, stock.calendar.moment(row.month).season)).collect();

    let units = discards.units.summed_in(fishery.catches.units);
    let catch = PredictedCatch { model, history, fishery };
    let selected = catch.at(&times, CatchMeasure { fate: Fate::Selected, units });
    let mut discarded = selected - catch.at(&times, CatchMeasure::retained(units));
    if discards.units == DiscardUnits::Fraction {
        discarded = discarded / (selected + NO_CATCH_GUARD);
    }
    if stock.compatibility.unpredicted_discards {
        let mut values = Vec::new();
        for (place, &row) in pooling.needed.iter().enumerate() {
            let stand_in = discards.stand_in(&stock.calendar, fishery.catches, row);
            values.push(stand_in.map_or(discarded.at(place), |value| model.graph.scalar(value)));
        }
        discarded = model.graph.concat(&values);
    }
    pooling.pool(discarded)
}
