//! The fish beyond the reach of fisheries and surveys: emigrants, and those that are unavailable for a season.

use autodiff::Array;

use super::year::each_sex;
use crate::model::{History, RecordedModel, YearResult};
use crate::stock::Year;

/// Summary biomass at the start of each season, inside and outside: by season, and then by year of the history. No fish
/// has emigrated before the first year.
pub fn biomass_by_area<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Vec<[Vec<Array<'g>>; 2]> {
    let (graph, calendar, biology) = (model.graph, &model.stock.calendar, &model.stock.biology);
    let mut all = vec![[Vec::new(), Vec::new()]; calendar.seasons()];
    let mut emigrants = graph.constant(&vec![0.0; calendar.cells()]);
    let counted = calendar.cells_of(calendar.summary_age..=calendar.plus_age);
    for (year, outcome) in calendar.years().zip(&history.years) {
        for (season, during) in outcome.seasons.iter().enumerate() {
            emigrants = emigrants + recruits(model, outcome, year, season);
            let weights = biology.weight.find(year, season).map_or(biology.weight.at(year, 0), |own| &own.1.values);
            let inside = during.available_after(0.0);
            for (series, numbers) in all[season].iter_mut().zip([inside, emigrants + (during.numbers - inside)]) {
                series.push((numbers * graph.constant(weights)).gather(&counted).sum());
            }
            let natural = model.natural_mortality(year, season);
            let rate = outcome.conditions.natural_mortality[season] - natural;
            // Natural mortality is alike on both sides, so only fishing competes with leaving.
            let leaving = |numbers: Array<'g>, loss: Array<'g>| {
                numbers * rate * during.duration * (loss * -during.duration).exprel()
            };
            let left = leaving(inside, during.mortality - natural) + leaving(during.numbers - inside, rate);
            emigrants = (emigrants + left) * (natural * -during.duration).exp();
        }
        emigrants = each_sex(calendar, emigrants, |_, numbers| numbers.shift_in(graph.scalar(0.0)));
    }
    all
}

/// Those that settle outside at the start of a season, at age.
fn recruits<'g>(model: &RecordedModel<'g>, outcome: &YearResult<'g>, year: Year, season: usize) -> Array<'g> {
    let calendar = &model.stock.calendar;
    let share = model.stock.biology.movement.outside_recruitment.as_ref();
    let Some(share) = share.filter(|_| season == calendar.moment(calendar.settlement_month).season) else {
        return model.graph.scalar(0.0);
    };
    let is_new: Vec<f64> =
        (0..calendar.cells()).map(|cell| f64::from(cell % calendar.ages() == calendar.settlement_age)).collect();
    let share = model.values.in_year(share, year);
    outcome.seasons[season].numbers * model.graph.constant(&is_new) * (share / (1.0 - share))
}
