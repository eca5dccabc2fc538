//! The fit to catch. Fishing mortality is solved from the catch, so this matters only where the stock cannot yield it.

use autodiff::Array;

use crate::model::history::recorded_catches;
use crate::model::{History, Model};

/// This share of the observed catch is added to both sides, so that a prediction of zero has a finite cost.
const CUSHION: f64 = 0.1;
/// Makes the wall about as steep as the rest of a whitened posterior.
const GENTLE_LOG_SE: f64 = 0.07;

/// `precision` is the weight over the variance.
fn lognormal<'g>(observed: Array<'g>, predicted: Array<'g>, precision: Array<'g>) -> Array<'g> {
    let residuals = (predicted + CUSHION * observed).ln() - ((1.0 + CUSHION) * observed).ln();
    residuals.square().dot(0.5 * precision)
}

pub fn recorded<'g>(model: &Model<'g>, history: &History<'g>) -> Array<'g> {
    with_precision_up_to(model, history, f64::INFINITY)
}

/// The same, with no standard error below [`GENTLE_LOG_SE`].
pub fn gentle<'g>(model: &Model<'g>, history: &History<'g>) -> Array<'g> {
    with_precision_up_to(model, history, GENTLE_LOG_SE.powi(-2))
}

fn with_precision_up_to<'g>(model: &Model<'g>, history: &History<'g>, most: f64) -> Array<'g> {
    let weights: Vec<f64> = model.stock.fisheries().map(|(_, _, catches)| catches.weight).collect();
    let (observed, precision): (Vec<f64>, Vec<f64>) = recorded_catches(model)
        .map(|(fishery, _, catch)| (catch.amount, most.min(weights[fishery] / catch.log_se.powi(2))))
        .unzip();
    lognormal(model.graph.constant(&observed), history.predicted_catches(model), model.graph.constant(&precision))
}

pub fn equilibrium<'g>(model: &Model<'g>, history: &History<'g>) -> Array<'g> {
    let (stock, graph) = (model.stock, model.graph);
    let recruits = history.recruits.initial(stock.calendar.first_year);
    let mut terms = Vec::new();
    for (fishery, (_, _, catches)) in stock.fisheries().enumerate() {
        for initial in catches.initial.iter().filter(|_| catches.equilibrium_weight > 0.0) {
            let per_recruit = history.initial.catch(fishery, initial.season, catches.units);
            if let (Some((observed, log_se)), Some(per_recruit)) = (initial.catch, per_recruit) {
                let precision = graph.scalar(catches.equilibrium_weight / log_se.powi(2));
                terms.push(lognormal(graph.scalar(observed), recruits * per_recruit, precision));
            }
        }
    }
    graph.total(&terms)
}
