//! Weight at age from a growth curve with cohort and year effects, and its fit to samples.
//!
//! This is the form of the eastern Bering Sea pollock model. Each array runs over the ages of the weight model.

use autodiff::Array;

use crate::model::parameters::recorded::{gather_or_zero, place_of};
use crate::model::{Conditions, RecordedModel};
use crate::stock::{Effects, WeightModel, WeightSource, Year};

/// Von Bertalanffy growth in the terms of Schnute (1981). With `i` years since the first age, and `n` years from there
/// to the old age:
///
/// `w(a) = coefficient (young + (old - young) (1 - retention^i) / (1 - retention^n))^3`
fn mean_weight<'g>(model: &RecordedModel<'g>, settings: &WeightModel) -> Array<'g> {
    let [young_length, old_length, retention, coefficient] = settings.curve.map(|id| model.values.natural(id));
    let first_age = *settings.ages.start();
    let share_grown = |years: &[f64]| 1.0 - (retention.ln() * model.graph.constant(years)).exp();
    let elapsed: Vec<f64> = settings.ages.clone().map(|age| (age - first_age) as f64).collect();
    let to_old_age = (settings.old_age - first_age) as f64;
    let length = young_length + (old_length - young_length) * share_grown(&elapsed) / share_grown(&[to_old_age]);
    coefficient * length.square() * length
}

/// `E(y) = exp(sd e(y) + sd^2 / 2)` for the effects `e`, from the weight model's first year to `last_year`.
fn multipliers<'g>(model: &RecordedModel<'g>, settings: &WeightModel, effects: Effects, last_year: Year) -> Array<'g> {
    let sd = model.values.natural(effects.sd);
    let places = (settings.first_year..=last_year).map(|year| place_of(model.stock, effects.values, year));
    (sd * (gather_or_zero(model.values.natural(effects.values), places) + 0.5 * sd)).exp()
}

/// Each year's weights, from the first year to `last_year`. The first year has `w(a)`. After it:
///
/// `W(y, first age) = w(first age) E_cohort(y)` and `W(y, a) = W(y - 1, a - 1) + (w(a) - w(a - 1)) E_year(y)`
fn weights_by_year<'g>(model: &RecordedModel<'g>, settings: &WeightModel, last_year: Year) -> Vec<Array<'g>> {
    let [cohort_effects, year_effects] = settings.effects;
    let by_cohort = multipliers(model, settings, cohort_effects, last_year);
    let by_year = multipliers(model, settings, year_effects, last_year);
    let mean = mean_weight(model, settings);
    let all_but_oldest = |weights: Array<'g>| weights.slice(0..weights.len() - 1);
    let at_first_age = mean.at(0) * by_cohort;
    let increments = mean.slice(1..mean.len()) - all_but_oldest(mean);
    let mut weights = vec![mean];
    for year in 1..at_first_age.len() {
        let grown = all_but_oldest(weights[year - 1]) + increments * by_year.at(year);
        weights.push(model.graph.concat(&[at_first_age.at(year), grown]));
    }
    weights
}

/// The component `weight_at_age`: half the sum of the squares of the effects and of the samples' residuals.
pub fn misfit<'g>(model: &RecordedModel<'g>) -> Array<'g> {
    let Some(settings) = &model.stock.weight_model else { return model.graph.scalar(0.0) };
    let last_sampled = settings.sources.iter().flat_map(|source| &source.samples).map(|sample| sample.year).max();
    let weights = weights_by_year(model, settings, last_sampled.unwrap_or(settings.first_year));
    let mut squares = settings.effects.map(|effects| model.values.natural(effects.values).square().sum()).to_vec();
    for source in settings.sources.iter().filter(|source| !source.samples.is_empty()) {
        squares.extend(squared_residuals(model, settings, source, &weights));
    }
    0.5 * model.graph.total(&squares)
}

/// The sum of `((scale W - observed) / se)^2` over a source's samples and then, if the curve is fitted alone too,
/// `curve_weight` times the sum of `((w - observed) / se)^2`.
fn squared_residuals<'g>(
    model: &RecordedModel<'g>,
    settings: &WeightModel,
    source: &WeightSource,
    weights: &[Array<'g>],
) -> Vec<Array<'g>> {
    let graph = model.graph;
    let samples = &source.samples;
    let observed = graph.constant(&samples.iter().flat_map(|sample| sample.means.clone()).collect::<Vec<_>>());
    let precisions: Vec<f64> = samples.iter().flat_map(|sample| &sample.errors).map(|se| se.powi(-2)).collect();
    let sum_of_squares = |predicted: Array<'g>| (predicted - observed).square().dot(graph.constant(&precisions));

    let sampled_years: Vec<_> =
        samples.iter().map(|sample| weights[(sample.year - settings.first_year) as usize]).collect();
    let mut predicted = graph.concat(&sampled_years);
    if !source.scales.is_empty() {
        let scales: Vec<_> = source.scales.iter().map(|&id| model.values.natural(id)).collect();
        predicted = predicted * graph.concat(&scales).tile(samples.len());
    }
    let mut sums = vec![sum_of_squares(predicted)];
    if settings.curve_weight > 0.0 {
        sums.push(settings.curve_weight * sum_of_squares(weights[0].tile(samples.len())));
    }
    sums
}

impl<'g> RecordedModel<'g> {
    /// The conditions of a year after the history, with the weights that any weight model predicts for its fishery.
    pub fn with_predicted_weights(&self, mut conditions: Conditions<'g>, year: Year) -> Conditions<'g> {
        let Some(settings) = &self.stock.weight_model else { return conditions };
        let Some(fishery) = self.stock.fishery_of(settings.fleet) else { return conditions };
        let weights = weights_by_year(self, settings, settings.held_year.unwrap_or(year));
        let predicted = weights[weights.len() - 1];
        let with_predicted = |tabled: Array<'g>| {
            let younger = tabled.slice(0..*settings.ages.start());
            let older = tabled.slice(settings.ages.end() + 1..tabled.len());
            self.graph.concat(&[younger, predicted, older])
        };
        for in_season in &mut conditions.fleets[fishery.index].weight {
            *in_season = in_season.map_ages(with_predicted);
        }
        conditions
    }
}
