//! The totals of discards that the model predicts for a fishery with a retention curve, or for a predator.

use autodiff::Array;

use super::catch::PredictedCatch;
use super::groups::Pooling;
use super::measured::PredictedMeasurements;
use crate::model::{CatchMeasure, Fate, consumption};
use crate::stock::{CatchUnits, DiscardUnits, TotalDiscards, Year};

/// Added to the whole catch, as in Stock Synthesis, so that the discarded fraction of no catch is finite.
const NO_CATCH_GUARD: f64 = 1e-7;

/// For some rows: a fishery's discards, a predator's consumption, or nothing for a survey.
pub fn predict<'g>(predicted: PredictedMeasurements<'_, 'g>, discards: &TotalDiscards, rows: &[usize]) -> Array<'g> {
    let PredictedMeasurements { model, history, fleet_index, .. } = predicted;
    let stock = model.stock;
    let fleet = &stock.fleets[fleet_index];
    let pooling = Pooling::new(discards.observations.iter().map(|row| row.super_period), rows);
    let rows = pooling.needed_of(&discards.observations);
    let times: Vec<_> = rows.iter().map(|row| (row.year, stock.calendar.moment(row.month).season)).collect();

    let mut discarded = match stock.fishery_of(fleet_index) {
        Some(fishery) => of_fishery(PredictedCatch { model, history, fishery }, discards.units, &times),
        None if fleet.predation.is_some() => {
            let units = discards.units.summed_in(CatchUnits::Biomass);
            let eaten = |&(year, season): &(Year, usize)| {
                consumption(model, fleet_index, (year, history.year(year)), season, units)
            };
            model.graph.concat(&times.iter().map(eaten).collect::<Vec<_>>())
        }
        None => model.graph.constant(&vec![0.0; times.len()]),
    };
    if stock.compatibility.unpredicted_discards {
        let mut values = Vec::new();
        for (place, &row) in pooling.needed.iter().enumerate() {
            let stand_in = discards.stand_in(&stock.calendar, fleet, row);
            values.push(stand_in.map_or(discarded.at(place), |value| model.graph.scalar(value)));
        }
        discarded = model.graph.concat(&values);
    }
    pooling.pool(discarded)
}

/// In some years and seasons, with the selected catch `C` and its retained part `R` (Methot and Wetzel 2013):
///
/// `C - R`, or as a fraction `(C - R) / C`
fn of_fishery<'g>(catch: PredictedCatch<'_, 'g>, stated_in: DiscardUnits, times: &[(Year, usize)]) -> Array<'g> {
    let units = stated_in.summed_in(catch.fishery.catches.units);
    let selected = catch.at(times, CatchMeasure { fate: Fate::Selected, units });
    let discarded = selected - catch.at(times, CatchMeasure::retained(units));
    if stated_in == DiscardUnits::Fraction { discarded / (selected + NO_CATCH_GUARD) } else { discarded }
}
