//! The fit to catch. Where fishing mortality is solved from the catch, this matters only where the stock cannot yield it.

use autodiff::Array;

use crate::model::fishing::pope;
use crate::model::population::history::{is_solved, recorded_catches};
use crate::model::{History, RecordedModel};
use crate::stock::{FishingEquation, FishingMeasure};

/// This share of the observed catch is added to both sides, so that a prediction of zero has a finite cost.
const CUSHION: f64 = 0.1;
/// Makes the wall about as steep as the rest of a whitened posterior.
const GENTLE_LOG_SE: f64 = 0.07;

/// `precision` is the weight over the variance.
fn lognormal<'g>(observed: Array<'g>, predicted: Array<'g>, precision: Array<'g>) -> Array<'g> {
    let residuals = (predicted + CUSHION * observed).ln() - ((1.0 + CUSHION) * observed).ln();
    residuals.square().dot(0.5 * precision)
}

pub fn recorded<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    with_precision_up_to(model, history, f64::INFINITY)
}

/// The same, with no standard error below [`GENTLE_LOG_SE`] where fishing mortality is solved for.
pub fn gentle<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    with_precision_up_to(model, history, GENTLE_LOG_SE.powi(-2))
}

fn with_precision_up_to<'g>(model: &RecordedModel<'g>, history: &History<'g>, most: f64) -> Array<'g> {
    let weights: Vec<f64> = model.stock.fisheries().map(|(_, _, catches)| model.weight(&catches.weight)).collect();
    let (observed, precision): (Vec<f64>, Vec<f64>) = recorded_catches(model)
        .map(|(fishery, _, catch)| {
            let precision = weights[fishery] / catch.log_se.powi(2);
            (catch.amount, if is_solved(model, fishery, catch) { precision.min(most) } else { precision })
        })
        .unzip();
    // A fishery with a walk has a likelihood of its own.
    let walks: Vec<bool> = model.stock.fisheries().map(|(_, _, catches)| catches.walk.is_some()).collect();
    let records = recorded_catches(model).enumerate().filter(|(_, (fishery, _, _))| !walks[*fishery]);
    let places: Vec<usize> = records.map(|(place, _)| place).collect();
    let columns = [model.graph.constant(&observed), history.predicted_catches(model), model.graph.constant(&precision)];
    let [observed, predicted, precision] = columns.map(|column| column.gather(&places));
    lognormal(observed, predicted, precision)
}

pub fn equilibrium<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let (stock, graph) = (model.stock, model.graph);
    let recruits = history.initial_recruits;
    let mut terms = Vec::new();
    for (fishery, (_, _, catches)) in stock.fisheries().enumerate() {
        let weight = model.weight(&catches.equilibrium_weight);
        for initial in catches.initial.iter().filter(|_| weight > 0.0) {
            let per_recruit = history.initial.catch(fishery, initial.season, catches.units);
            if let (Some((observed, log_se)), Some(per_recruit)) = (initial.catch, per_recruit) {
                let precision = graph.scalar(weight / log_se.powi(2));
                terms.push(lognormal(graph.scalar(observed), recruits * per_recruit, precision));
            }
        }
    }
    graph.total(&terms)
}

/// A lognormal with an SD of 1 on one year's fishing mortality.
pub fn ballpark<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    /// Keeps the logarithm finite in a year without fishing.
    const GUARD: f64 = 1e-6;
    let (stock, fishing) = (model.stock, &model.stock.fishing);
    let Some((year, rate)) = fishing.ballpark else { return model.graph.scalar(0.0) };
    let measure = match (fishing.equation, fishing.measure) {
        (FishingEquation::MidSeason, _) => FishingMeasure::ApicalSum,
        (_, FishingMeasure::Mean) => FishingMeasure::Mean,
        _ => FishingMeasure::WeightedMean,
    };
    let ratio = (history.year(year).measured(stock, measure) + GUARD) / (rate + GUARD);
    0.5 * model.weight(&stock.objective.weights.ballpark) * ratio.ln().square()
}

pub fn crash<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let penalties: Vec<_> =
        history.years.iter().flat_map(|year| &year.seasons).filter_map(|season| season.crash).collect();
    pope::crash_penalty(model.graph.total(&penalties)) * model.weight(&model.stock.objective.weights.crash)
}
