//! The years of the recruitment deviations, and their bias adjustment.

use autodiff::Array;

use crate::model::parameters::recorded::{gather_or_zero, place_of};
use crate::model::{ObjectiveKind, RecordedModel};
use crate::stock::{BiasAdjustment, Stock, Year, Years};

/// Each year's deviation, or 0 if it has none.
pub fn deviations_in<'g>(model: &RecordedModel<'g>, years: &[Year]) -> Array<'g> {
    let mut series = vec![model.graph.constant(&vec![0.0; years.len()])];
    for id in model.stock.recruitment.deviations.all() {
        let places = years.iter().map(|&year| place_of(model.stock, id, year));
        series.push(gather_or_zero(model.values.natural(id), places));
    }
    model.graph.total(&series)
}

/// The years that the early and main deviations span; empty if there are none.
pub fn fitted_years(stock: &Stock) -> Years {
    let series = [stock.recruitment.deviations.early, stock.recruitment.deviations.main].into_iter().flatten();
    let years = series.filter_map(|id| stock.parameters[id].shape.years()).flatten();
    years.clone().min().unwrap_or(1)..=years.max().unwrap_or(0)
}

/// The years of the history whose deviations are from unfished recruitment.
pub fn years_from_r0(stock: &Stock) -> Years {
    let fitted = fitted_years(stock);
    let calendar = &stock.calendar;
    let last = if stock.recruitment.deviations_from_r0 { calendar.last_year.min(*fitted.end()) } else { Year::MIN };
    calendar.first_year.max(*fitted.start())..=last
}

/// From the spawning of the oldest initial age to the end of the projection.
pub(super) fn spawning_years(stock: &Stock) -> Vec<Year> {
    (stock.calendar.first_year - stock.dimensions.plus_age as Year..=stock.last_projected_year()).collect()
}

/// `b(y)` for each year of spawning: the share of `sigma_r^2 / 2` that is taken off log recruitment (Methot and Taylor
/// 2011).
pub fn bias_adjustments(stock: &Stock, purpose: ObjectiveKind) -> Vec<f64> {
    let recruitment = &stock.recruitment;
    let adjustments = &recruitment.bias_adjustment;
    let adjustment = if purpose == ObjectiveKind::Mode { &adjustments.mode } else { &adjustments.sampling };
    let share = |year: Year| {
        let series = recruitment.deviations.all().find(|&id| place_of(stock, id, year).is_some());
        let is_estimated = series.is_some_and(|id| stock.parameters[id].is_estimated());
        match adjustment {
            BiasAdjustment::Full if series.is_some() => 1.0,
            BiasAdjustment::Estimated if is_estimated => 1.0,
            BiasAdjustment::Ramp(ramp) if is_estimated && year <= stock.calendar.last_year => ramp.at(year),
            BiasAdjustment::ByYear(shares) => shares.get(&year).copied().unwrap_or(0.0),
            _ => 0.0,
        }
    };
    spawning_years(stock).into_iter().map(share).collect()
}

/// `b(y) sigma_r(y)^2 / 2` for each year of spawning, where `sigma_r(y)` is `sigma_r` times the year's relative SD.
pub(super) fn bias_corrections<'g>(model: &RecordedModel<'g>) -> Array<'g> {
    let stock = model.stock;
    let half_variance = 0.5 * model.values.natural(stock.recruitment.sigma_r).square();
    let mut shares = bias_adjustments(stock, model.purpose);
    for (share, year) in shares.iter_mut().zip(spawning_years(stock)) {
        *share *= stock.recruitment.relative_sd.get(&year).map_or(1.0, |relative| relative * relative);
    }
    model.graph.constant(&shares) * half_variance
}
