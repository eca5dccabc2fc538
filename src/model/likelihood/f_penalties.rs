//! The penalties on fishing mortality.

use autodiff::Array;

use crate::model::fishing::historical_f::process_f;
use crate::model::fishing::pope;
use crate::model::{History, RecordedModel, Tensor};
use crate::stock::Dimension::Age;
use crate::stock::{FishingEquation, FishingMeasure};

/// `sum of d^2 / (2 sd^2)`, on the deviations `d` of each ln F that varies about a mean.
pub fn deviations<'g>(model: &RecordedModel<'g>) -> Array<'g> {
    let mut terms = Vec::new();
    for process in model.stock.fisheries().filter_map(|fishery| fishery.catches.f_process) {
        if let Some(sd) = process.about_mean {
            let standardised = model.values.natural(process.steps) / sd;
            terms.push(0.5 * standardised.dot(standardised));
        }
    }
    model.graph.total(&terms)
}

/// `weight (F max S - above)^2`, for each year in which an F that follows a process passes that level at its most
/// selected age, as in ASAP (Legault and Restrepo 1998).
pub fn max_rate<'g>(model: &RecordedModel<'g>) -> Array<'g> {
    let graph = model.graph;
    let Some(penalty) = model.stock.fishing.penalty else { return graph.scalar(0.0) };
    let mut terms = Vec::new();
    for fishery in model.stock.fisheries() {
        let Some(process) = fishery.catches.f_process else { continue };
        let years = model.stock.calendar.years();
        let selectivities = years.map(|year| model.selectivity(fishery.fleet_index, year).values());
        let highest: Vec<Array> = selectivities.map(|at_age| at_age.row_max(at_age.len())).collect();
        let excess = (process_f(model, process) * graph.concat(&highest) - penalty.above).max(graph.scalar(0.0));
        terms.push(penalty.weight * excess.dot(excess));
    }
    graph.total(&terms)
}

/// `pull ln(mean F / mean M)^2`, with the means over all years and settled ages, as in ASAP. In early phases it keeps a
/// fit away from a boundless stock that fishing leaves untouched.
pub fn pull<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let stock = model.stock;
    let weight = model.weight(&stock.fishing.pull);
    if weight == 0.0 {
        return model.graph.scalar(0.0);
    }
    let seasons = || history.years.iter().flat_map(|year| &year.seasons);
    let sum_of_settled = |rates: Option<Tensor<'g>>| {
        let rates = rates.expect("a history has a season");
        rates.range(Age, stock.calendar.youngest_age()..stock.dimensions.ages()).sum()
    };
    let total = sum_of_settled(Tensor::total(seasons().map(|season| season.fished.mortality)));
    let natural = sum_of_settled(Tensor::total(seasons().map(|season| season.other_mortality)));
    weight * (total / natural - 1.0).ln().square()
}

/// `ln(F / rate)^2 / 2`, on one year's mean F, as in Stock Synthesis (Methot and Wetzel 2013).
pub fn ballpark<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    /// Keeps the logarithm finite in a year without fishing.
    const GUARD: f64 = 1e-6;
    let stock = model.stock;
    let Some((year, rate)) = stock.fishing.ballpark else { return model.graph.scalar(0.0) };
    let measure = match (stock.fishing.equation, stock.fishing.measure) {
        (FishingEquation::MidSeason, _) => FishingMeasure::ApicalSum,
        (_, FishingMeasure::Mean) => FishingMeasure::Mean,
        _ => FishingMeasure::WeightedMean,
    };
    let ratio = (history.year(year).measured(stock, measure) + GUARD) / (rate + GUARD);
    0.5 * model.weight(&stock.objective.weights.ballpark) * ratio.ln().square()
}

/// The [penalty](pope::crash_penalty) on mid-season catches that pass the ceiling.
pub fn crash<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let seasons = history.years.iter().flat_map(|year| &year.seasons);
    let penalties: Vec<Array> = seasons.filter_map(|season| season.fished.crash_penalty).collect();
    pope::crash_penalty(model.graph.total(&penalties)) * model.weight(&model.stock.objective.weights.crash)
}
