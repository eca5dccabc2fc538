//! Fishing that is not yet known, from the mean of recent years.

use crate::model::{CatchMeasure, FishingMortality, History, RecordedModel, State};
use crate::stock::{Fill, Fishery, Year};

/// One fishery's mean catch, or mean F, in one season.
pub fn mean_fishing<'g>(
    model: &RecordedModel<'g>,
    history: &History<'g>,
    fill: Fill,
    fishery: usize,
    season: usize,
) -> FishingMortality<'g> {
    let last_year_is_unfinished = fill.from_season.is_some();
    let years = fill.since..=model.stock.calendar.last_year - Year::from(last_year_is_unfinished);
    if fill.by_rate {
        return history.mean_apical_f(&years, fishery, season).map_or(FishingMortality::None, FishingMortality::Given);
    }
    let Some(Fishery { catches, .. }) = model.stock.fisheries().nth(fishery) else { return FishingMortality::None };
    // The real catches, which differ from the records under a multiplier or with discards.
    let taken: Vec<_> =
        years.clone().filter_map(|year| history.year(year).dead_catch(fishery, season, catches.units)).collect();
    if taken.is_empty() {
        FishingMortality::None
    } else {
        let mean = model.graph.total(&taken) / years.count() as f64;
        FishingMortality::from_catch(mean, CatchMeasure::dead(catches.units), None)
    }
}

/// The state at the end of the history, after any unfinished seasons of the last year have been filled.
pub fn end_of_history<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> State<'g> {
    match model.stock.projection.fill {
        Some(fill @ Fill { from_season: Some(first), .. }) => {
            history.end_with(model, first, |fishery, season| mean_fishing(model, history, fill, fishery, season))
        }
        _ => history.end,
    }
}
