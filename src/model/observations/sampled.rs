//! The fish that a fleet's observation sees.

use autodiff::Array;

use crate::model::fishing::removals::kept;
use crate::model::{History, RecordedModel};
use crate::stock::{Calendar, Timing, Year};

/// Selected numbers at age. `timing` overrides the fleet's.
pub fn numbers<'g>(
    model: &RecordedModel<'g>,
    history: &History<'g>,
    fleet: usize,
    (year, month, timing): (Year, f64, Option<Timing>),
) -> Array<'g> {
    let (calendar, data) = (&model.stock.calendar, &model.stock.fleets[fleet]);
    let moment = calendar.moment(month);
    let season = &history.year(year).seasons[moment.season];
    let (available, elapsed) = match timing.unwrap_or(data.timing) {
        Timing::Month => (season.available_after(moment.elapsed + data.view.month_shift / 12.0), moment.elapsed),
        Timing::Season => (season.fish_years, 0.5 * calendar.duration(moment.season)),
    };
    let mut selected = available * model.selectivity(fleet, year);
    let counted: Vec<f64> = (0..calendar.cells()).map(|cell| kept(data, year, cell, calendar.ages())).collect();
    if counted.iter().any(|&share| share != 1.0) {
        selected = selected * model.graph.constant(&counted);
    }
    if !awaits_settlement(calendar, moment.season, elapsed) {
        return selected;
    }
    let settled = (0..calendar.cells()).map(|cell| f64::from(cell % calendar.ages() != calendar.settlement_age));
    selected * model.graph.constant(&settled.collect::<Vec<_>>())
}

/// Whether the season's numbers hold recruits that are yet to settle.
fn awaits_settlement(calendar: &Calendar, season: usize, elapsed: f64) -> bool {
    /// Times that are meant to be equal may differ by rounding.
    const TOLERANCE: f64 = 1e-8;
    let settlement = calendar.moment(calendar.settlement_month);
    let part = calendar.subseasons.map(|count| calendar.duration(season) / count as f64);
    let elapsed = part.map_or(elapsed, |part| (elapsed / part + TOLERANCE).floor() * part);
    season == settlement.season && elapsed + TOLERANCE < settlement.elapsed
}
