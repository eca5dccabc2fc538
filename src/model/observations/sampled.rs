//! The fish that a fleet's observation sees.

use crate::model::{CatchMeasure, History, RecordedModel, Tensor};
use crate::stock::{CatchUnits, Stock, Timing, Year};

/// The numbers at age that a fleet selects and counts: `S(a) N(a) exp(-Z(a) u)` at `u` years into the season or, with
/// season timing, `S(a)` times the season's fish-years. A fishery counts only what it retains. `timing` overrides the
/// fleet's.
pub fn numbers<'g>(
    model: &RecordedModel<'g>,
    history: &History<'g>,
    fleet_index: usize,
    (year, month, timing): (Year, f64, Option<Timing>),
) -> Tensor<'g> {
    let calendar = &model.stock.calendar;
    let fleet = &model.stock.fleets[fleet_index];
    let moment = calendar.moment(month);
    let result = history.year(year);
    let season = &result.seasons[moment.season];
    let (available, elapsed) = match timing.unwrap_or(fleet.timing) {
        Timing::Month => {
            (season.available_after(moment.elapsed + fleet.observation_filter.month_shift / 12.0), moment.elapsed)
        }
        Timing::Season => (season.fished.fish_years, 0.5 * season.duration),
    };
    let retained = CatchMeasure::retained(CatchUnits::Numbers);
    let counted = match model.stock.fishery_of(fleet_index) {
        Some(fishery) => result.conditions.fleets[fishery.index].catch_per_selected_fish(retained, moment.season),
        None => model.age_indicator(|age| fleet.observation_filter.sees(age)),
    };
    let sampled = available * model.selectivity(fleet_index, year) * counted;
    if awaits_settlement(model.stock, moment.season, elapsed) {
        sampled * model.age_indicator(|age| age != calendar.settlement_age)
    } else {
        sampled
    }
}

/// Whether the season's numbers hold recruits that are yet to settle.
fn awaits_settlement(stock: &Stock, season: usize, elapsed: f64) -> bool {
    /// Times that are meant to be equal may differ by rounding.
    const TOLERANCE: f64 = 1e-8;
    let calendar = &stock.calendar;
    let settlement = calendar.settlement();
    let part = stock.compatibility.subseasons.map(|count| calendar.duration(season) / count as f64);
    let elapsed = part.map_or(elapsed, |part| (elapsed / part + TOLERANCE).floor() * part);
    season == settlement.season && elapsed + TOLERANCE < settlement.elapsed
}
