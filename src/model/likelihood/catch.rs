//! The fit to landings. Where F is solved from them, it matters only if the stock cannot yield them.

use autodiff::Array;

use crate::model::observations::catch::PredictedCatch;
use crate::model::{CatchMeasure, History, RecordedModel};
use crate::stock::{Catch, Fishery};

/// This share of the observed catch is added to both sides, so that a prediction of zero has a finite cost.
const CUSHION: f64 = 0.1;
/// The least standard error in the smoothed likelihood. It makes that about as steep as a whitened posterior.
const SMOOTHED_LOG_SE: f64 = 0.07;
/// Added to both sides of [`lognormal_with_offset`], so that a total of zero can be fitted.
const OFFSET: f64 = 1e-5;

/// The lognormal of Stock Synthesis (Methot and Wetzel 2013). `precision` is the weight over the variance of the log.
///
/// `precision (ln(C + 0.1 C*) - ln(1.1 C*))^2 / 2`
fn cushioned_lognormal<'g>(observed: Array<'g>, predicted: Array<'g>, precision: Array<'g>) -> Array<'g> {
    let residuals = (predicted + CUSHION * observed).ln() - ((1.0 + CUSHION) * observed).ln();
    residuals.square().dot(0.5 * precision)
}

/// The lognormal of ASAP (Legault and Restrepo 1998). Each record is a total C* and the standard error of its log.
///
/// `weight ((ln(C + 0.00001) - ln(C* + 0.00001)) / log_se)^2 / 2`
pub fn lognormal_with_offset<'g>(records: &[(f64, f64)], predicted: Array<'g>, weight: f64) -> Array<'g> {
    let graph = predicted.graph();
    let ln_observed: Vec<f64> = records.iter().map(|(total, _)| (total + OFFSET).ln()).collect();
    let half_precision: Vec<f64> = records.iter().map(|(_, log_se)| 0.5 * weight / log_se.powi(2)).collect();
    let residuals = (predicted + OFFSET).ln() - graph.constant(&ln_observed);
    residuals.square().dot(graph.constant(&half_precision))
}

/// The negative log likelihood of all recorded landings.
pub fn recorded<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let fisheries: Vec<PredictedCatch> = PredictedCatch::all(model, history).collect();
    without_f_process(model, &fisheries, f64::INFINITY) + with_f_process(model, &fisheries)
}

/// The negative log likelihood of one fishery's recorded landings.
pub fn of_fishery<'g>(fishery: PredictedCatch<'_, 'g>) -> Array<'g> {
    without_f_process(fishery.model, &[fishery], f64::INFINITY) + with_f_process(fishery.model, &[fishery])
}

/// The likelihood of all recorded landings, with no standard error below [`SMOOTHED_LOG_SE`] where F is solved from the catch.
pub fn smoothed<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let fisheries: Vec<PredictedCatch> = PredictedCatch::all(model, history).collect();
    without_f_process(model, &fisheries, SMOOTHED_LOG_SE.powi(-2)) + with_f_process(model, &fisheries)
}

/// A fishery with no process of F does not fish where it has no landings, so only those above zero are fitted.
fn without_f_process<'g>(
    model: &RecordedModel<'g>,
    fisheries: &[PredictedCatch<'_, 'g>],
    max_solved_precision: f64,
) -> Array<'g> {
    let mut fits = Vec::new();
    for fishery in fisheries.iter().filter(|predicted| !predicted.fishery.has_f_process()) {
        let catches = fishery.fishery.catches;
        let records: Vec<&Catch> = catches.taken().collect();
        for (&record, predicted) in records.iter().zip(fishery.landings(&records)) {
            let given = model.weight(&catches.weight) / record.log_se.powi(2);
            let precision = if catches.solves_f_from(record) { given.min(max_solved_precision) } else { given };
            fits.push(FittedCatch { record, predicted, precision });
        }
    }
    // The catches that are solved together lie side by side, and are then moved as one.
    fits.sort_by_key(|fit| (fit.record.year, fit.record.season));
    let observed: Vec<f64> = fits.iter().map(|fit| fit.record.amount).collect();
    let predicted: Vec<Array> = fits.iter().map(|fit| fit.predicted).collect();
    let precisions: Vec<f64> = fits.iter().map(|fit| fit.precision).collect();
    let graph = model.graph;
    cushioned_lognormal(graph.constant(&observed), graph.concat(&predicted), graph.constant(&precisions))
}

struct FittedCatch<'a, 'g> {
    record: &'a Catch,
    predicted: Array<'g>,
    precision: f64,
}

/// A fishery whose F follows a process fishes in every year, so landings of zero are fitted too.
fn with_f_process<'g>(model: &RecordedModel<'g>, fisheries: &[PredictedCatch<'_, 'g>]) -> Array<'g> {
    let mut terms = Vec::new();
    for fishery in fisheries.iter().filter(|predicted| predicted.fishery.has_f_process()) {
        let catches = fishery.fishery.catches;
        let weight = model.weight(&catches.weight);
        if weight > 0.0 && !catches.records.is_empty() {
            let predicted = model.graph.concat(&fishery.landings(&catches.records.iter().collect::<Vec<_>>()));
            let observed: Vec<_> = catches.records.iter().map(|record| (record.amount, record.log_se)).collect();
            terms.push(lognormal_with_offset(&observed, predicted, weight));
        }
    }
    model.graph.total(&terms)
}

/// The negative log likelihood of the landings of the initial equilibrium.
pub fn equilibrium<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let terms: Vec<Array> =
        model.stock.fisheries().flat_map(|fishery| equilibrium_terms(model, history, fishery)).collect();
    model.graph.total(&terms)
}

/// One fishery's terms of the likelihood of the [`equilibrium`] landings, one for each season that has some.
pub fn equilibrium_terms<'g>(model: &RecordedModel<'g>, history: &History<'g>, fishery: Fishery) -> Vec<Array<'g>> {
    let graph = model.graph;
    let weight = model.weight(&fishery.catches.equilibrium_weight);
    let measure = CatchMeasure::retained(fishery.catches.units);
    let mut terms = Vec::new();
    for initial in fishery.catches.initial.iter().filter(|_| weight > 0.0) {
        let Some((observed, log_se)) = initial.catch else { continue };
        let Some(per_recruit) = history.initial.catch(fishery.index, initial.season, measure) else { continue };
        let predicted = history.initial_recruits * per_recruit;
        terms.push(cushioned_lognormal(graph.scalar(observed), predicted, graph.scalar(weight / log_se.powi(2))));
    }
    terms
}
