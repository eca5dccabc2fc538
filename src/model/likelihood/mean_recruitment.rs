//! The penalties on recruits that vary about a mean, and the fit of the curve to them.

use autodiff::Array;

use crate::model::recruitment::annual::deviations_in;
use crate::model::{History, ObjectiveKind, RecordedModel};
use crate::stock::{MeanRecruitment, ParameterId, Year};

/// Added to a variance that is taken from the main deviations, which all start at 0.
const LEAST_VARIANCE: f64 = 0.0005;

pub(super) fn main<'g>(model: &RecordedModel<'g>, history: &History<'g>, mean: &MeanRecruitment) -> Array<'g> {
    let (graph, recruitment) = (model.graph, &model.stock.recruitment);
    let deviations = graph.concat(&Vec::from_iter(recruitment.deviations.main.map(|id| model.values.natural(id))));
    let (spawned, spawners): (Vec<_>, Vec<_>) =
        mean.curve_years.clone().map(|year| (history.year(year).spawned, history.year(year).spawning_biomass)).unzip();
    let residuals =
        (graph.concat(&spawned) / history.recruits.medians(&mean.curve_years, graph.concat(&spawners))).ln();
    let counted: Vec<f64> =
        mean.curve_years.clone().map(|year| f64::from(!mean.omitted_years.contains(&year))).collect();
    let sigma = model.values.natural(recruitment.sigma_r);
    let curve = (0.5 * (residuals / sigma).square() + sigma.ln()).dot(graph.constant(&counted));
    0.5 * deviations.dot(deviations) / mean.sd.powi(2) + mean.curve_weight * curve
}

/// Late deviations with the variance that the main ones have shown. The posterior has their density's constant, without
/// which they would draw that variance up.
pub(super) fn late<'g>(model: &RecordedModel<'g>, mean: &MeanRecruitment, series: ParameterId) -> Array<'g> {
    let (years, late): (Vec<Year>, _) = (mean.curve_years.clone().collect(), model.values.natural(series));
    let variance = deviations_in(model, &years).square().sum() / years.len() as f64 + LEAST_VARIANCE;
    let kernel = 0.5 * model.weight(&model.stock.objective.weights.recruitment) * late.dot(late) / variance;
    let is_sampled = model.purpose == ObjectiveKind::Posterior && model.stock.parameters[series].is_estimated();
    if is_sampled { kernel + 0.5 * late.len() as f64 * variance.ln() } else { kernel }
}
