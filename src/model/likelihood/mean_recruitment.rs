//! The penalties on recruits that vary about a mean, and the fit of the curve to them, as in the assessment model of
//! eastern Bering Sea pollock.

use autodiff::Array;

use crate::model::recruitment::deviations::deviations_in;
use crate::model::{History, ObjectiveKind, RecordedModel};
use crate::stock::{MeanRecruitment, ParameterId, Year};

/// Added to a variance that is taken from the main deviations, which all start at 0.
const LEAST_VARIANCE: f64 = 0.0005;

/// On the main deviations `d`, and on the logarithm `r` of the recruits over the curve's in each of `curve_years`:
///
/// `sum of d^2 / (2 sd^2) + curve_weight sum of [r^2 / (2 sigma_r^2) + ln sigma_r]`
pub(super) fn main<'g>(model: &RecordedModel<'g>, history: &History<'g>, mean: &MeanRecruitment) -> Array<'g> {
    let graph = model.graph;
    let recruitment = &model.stock.recruitment;
    let deviations = recruitment.deviations.main.map_or(graph.constant(&[]), |id| model.values.natural(id));
    let mut recruits = Vec::new();
    let mut spawning_biomass = Vec::new();
    let mut is_counted = Vec::new();
    for year in mean.curve_years.clone() {
        recruits.push(history.year(year).spawned);
        spawning_biomass.push(history.year(year).spawning_biomass);
        is_counted.push(f64::from(!mean.omitted_years.contains(&year)));
    }
    let recruits = graph.concat(&recruits);
    let residuals = (recruits / history.recruits.medians(&mean.curve_years, graph.concat(&spawning_biomass))).ln();
    let sigma_r = model.values.natural(recruitment.sigma_r);
    let curve = (0.5 * (residuals / sigma_r).square() + sigma_r.ln()).dot(graph.constant(&is_counted));
    0.5 * deviations.dot(deviations) / mean.sd.powi(2) + mean.curve_weight * curve
}

/// On `n` late deviations `d`, with the variance `v` that the main ones have shown in `curve_years`:
///
/// `weight sum of d^2 / (2 v)`
///
/// The posterior also has their density's `n ln(v) / 2`, without which they would draw that variance up.
pub(super) fn late<'g>(model: &RecordedModel<'g>, mean: &MeanRecruitment, series: ParameterId) -> Array<'g> {
    let years: Vec<Year> = mean.curve_years.clone().collect();
    let late = model.values.natural(series);
    let variance = deviations_in(model, &years).square().sum() / years.len() as f64 + LEAST_VARIANCE;
    let kernel = 0.5 * model.weight(&model.stock.objective.weights.recruitment) * late.dot(late) / variance;
    let is_sampled = model.purpose == ObjectiveKind::Posterior && model.stock.parameters[series].is_estimated();
    if is_sampled { kernel + 0.5 * late.len() as f64 * variance.ln() } else { kernel }
}
