//! The fit to the landings and discards of fisheries whose rate is a series of parameters, and the penalties on rates.

use autodiff::Array;

use super::composition::LEAST_PROPORTION;
use crate::model::fishing::removals::Removals;
use crate::model::{History, RecordedModel};
use crate::stock::{Catches, Discards, Year};

/// Added to both sides, so that a total of zero can be fitted.
const OFFSET: f64 = 1e-5;

/// Each record is a year, a total and the standard error of its logarithm.
fn lognormal<'g>(
    records: impl Iterator<Item = (Year, f64, f64)>,
    weight: f64,
    predict: impl FnOnce(&[Year]) -> Array<'g>,
) -> Option<Array<'g>> {
    let columns = records.map(|(year, total, log_se)| (year, (total + OFFSET).ln(), 0.5 * weight / log_se.powi(2)));
    let (years, ln_observed, precision): (Vec<_>, Vec<_>, Vec<_>) = columns.collect();
    let predicted = (weight > 0.0 && !years.is_empty()).then(|| predict(&years))?;
    let residuals = (predicted + OFFSET).ln() - predicted.graph().constant(&ln_observed);
    Some(residuals.square().dot(predicted.graph().constant(&precision)))
}

fn sum<'g>(
    model: &RecordedModel<'g>,
    history: &History<'g>,
    term: impl Fn(&Removals<'_, 'g>, &Catches) -> Option<Array<'g>>,
) -> Array<'g> {
    let terms = Removals::all(model, history).filter_map(|fishery| term(&fishery, fishery.data().catches.as_ref()?));
    model.graph.total(&terms.collect::<Vec<_>>())
}

pub fn landings<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    sum(model, history, |fishery, catches| {
        let records = catches.records.iter().map(|catch| (catch.year, catch.amount, catch.log_se));
        lognormal(records, model.weight(&catches.weight), |years| fishery.landings(years, catches.units))
    })
}

pub fn discards<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    sum(model, history, |fishery, catches| {
        let discards = catches.discards.as_ref()?;
        let records = discards.records.iter().map(|record| (record.year, record.amount, record.log_se));
        lognormal(records, model.weight(&discards.weight), |years| fishery.discards(discards, years))
    })
}

/// The multinomial's kernel, over the ages that are released.
pub fn discard_compositions<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    sum(model, history, |fishery, catches| {
        let discards @ Discards { records, released, .. } = catches.discards.as_ref()?;
        let (mut years, mut counts) = (Vec::new(), Vec::new());
        for record in records.iter().filter(|record| record.sample_size > 0.0) {
            let scale = record.sample_size / record.ages.iter().sum::<f64>();
            let cells = record.ages.iter().zip(released.at(record.year, 0));
            counts.extend(cells.map(|(amount, &share)| if share > 0.0 { amount * scale } else { 0.0 }));
            years.push(record.year);
        }
        let predicted = (!years.is_empty()).then(|| fishery.discard_proportions(discards, &years))?;
        Some(-(predicted + LEAST_PROPORTION).ln().dot(model.graph.constant(&counts)))
    })
}

/// On rates that vary about a mean.
pub fn deviations<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    sum(model, history, |fishery, _| {
        let standardised = model.values.natural(fishery.walk.steps) / fishery.walk.about_mean?;
        Some(0.5 * standardised.dot(standardised))
    })
}

pub fn max_rate<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let (graph, calendar) = (model.graph, &model.stock.calendar);
    sum(model, history, |fishery, _| {
        let (penalty, years) = (model.stock.fishing.penalty?, calendar.years().collect::<Vec<_>>());
        let tops = years.iter().map(|&year| model.selectivity(fishery.fleet, year).row_max(calendar.cells()));
        let excess =
            (fishery.rates(&years) * graph.concat(&tops.collect::<Vec<_>>()) - penalty.above).max(graph.scalar(0.0));
        Some(penalty.weight * excess.dot(excess))
    })
}

/// The squared log ratio of mean fishing mortality to mean natural mortality, over all years and settled ages. In early
/// phases it keeps a fit away from a boundless stock that fishing leaves untouched.
pub fn pull<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let (graph, calendar, weight) = (model.graph, &model.stock.calendar, model.weight(&model.stock.fishing.pull));
    if weight == 0.0 {
        return graph.scalar(0.0);
    }
    let seasons = history.years.iter().flat_map(|year| year.seasons.iter().zip(&year.conditions.natural_mortality));
    let (total, natural): (Vec<_>, Vec<_>) = seasons.map(|(season, &natural)| (season.mortality, natural)).unzip();
    let settled = calendar.cells_of(calendar.settlement_age..=calendar.plus_age);
    let [total, natural] = [total, natural].map(|rates| graph.total(&rates).gather(&settled).sum());
    weight * (total / natural - 1.0).ln().square()
}
