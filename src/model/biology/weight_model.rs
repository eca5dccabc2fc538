//! Weight at age from a growth curve with cohort and year effects, and its fit to samples.

use autodiff::Array;

use crate::model::parameters::recorded::{gather_or_zero, place_of};
use crate::model::{Conditions, RecordedModel};
use crate::stock::{Effects, WeightModel, Year};

/// At the ages of the weight model.
fn curve<'g>(model: &RecordedModel<'g>, own: &WeightModel) -> Array<'g> {
    let [young, old, retention, coefficient] = own.curve.map(|id| model.values.natural(id));
    let grown = |years: &[f64]| 1.0 - (retention.ln() * model.graph.constant(years)).exp();
    let elapsed: Vec<f64> = own.ages.clone().map(|age| (age - own.ages.start()) as f64).collect();
    let length = young + (old - young) * grown(&elapsed) / grown(&[(own.old_age - own.ages.start()) as f64]);
    coefficient * length.square() * length
}

/// Each year's weights, from the first year to `last`.
fn by_year<'g>(model: &RecordedModel<'g>, own: &WeightModel, last: Year) -> Vec<Array<'g>> {
    let factors = |Effects { values, sd }: Effects| {
        let (sd, places) =
            (model.values.natural(sd), (own.first_year..=last).map(|year| place_of(model.stock, values, year)));
        (sd * (gather_or_zero(model.values.natural(values), places) + 0.5 * sd)).exp()
    };
    let ([cohorts, years], mean) = (own.effects.map(factors), curve(model, own));
    let (younger, older) = (0..mean.len() - 1, 1..mean.len());
    let (recruits, growth) = (mean.at(0) * cohorts, mean.slice(older) - mean.slice(younger.clone()));
    let mut weights = vec![mean];
    for place in 1..recruits.len() {
        let grown = weights[place - 1].slice(younger.clone()) + growth * years.at(place);
        weights.push(model.graph.concat(&[recruits.at(place), grown]));
    }
    weights
}

pub fn misfit<'g>(model: &RecordedModel<'g>) -> Array<'g> {
    let graph = model.graph;
    let Some(own) = &model.stock.weight_model else { return graph.scalar(0.0) };
    let last = own.sources.iter().flat_map(|source| &source.samples).map(|sample| sample.year).max();
    let weights = by_year(model, own, last.unwrap_or(own.first_year));
    let mut terms = own.effects.map(|effects| model.values.natural(effects.values).square().sum()).to_vec();
    for source in own.sources.iter().filter(|source| !source.samples.is_empty()) {
        let (samples, count) = (source.samples.iter(), source.samples.len());
        let means = graph.constant(&samples.clone().flat_map(|sample| sample.means.clone()).collect::<Vec<_>>());
        let precisions: Vec<f64> = samples.clone().flat_map(|sample| &sample.errors).map(|se| se.powi(-2)).collect();
        let squares = |predicted: Array<'g>| (predicted - means).square().dot(graph.constant(&precisions));
        let rows =
            graph.concat(&samples.map(|sample| weights[(sample.year - own.first_year) as usize]).collect::<Vec<_>>());
        let scales: Vec<_> = source.scales.iter().map(|&id| model.values.natural(id)).collect();
        terms.push(squares(if scales.is_empty() { rows } else { rows * graph.concat(&scales).tile(count) }));
        terms.extend((own.curve_weight > 0.0).then(|| own.curve_weight * squares(weights[0].tile(count))));
    }
    0.5 * graph.total(&terms)
}

impl<'g> RecordedModel<'g> {
    /// With the weights that any weight model predicts for a year after the history.
    pub fn with_predicted_weights(&self, mut conditions: Conditions<'g>, year: Year) -> Conditions<'g> {
        let (stock, graph) = (self.stock, self.graph);
        let Some(own) = &stock.weight_model else { return conditions };
        let weights = by_year(self, own, own.held_year.unwrap_or(year));
        let (predicted, (first, last)) = (weights[weights.len() - 1], own.ages.clone().into_inner());
        let fishery = stock.fisheries().take_while(|fishery| fishery.fleet_index < own.fleet).count();
        for tabled in &mut conditions.fleets[fishery].weight {
            *tabled =
                tabled.map_ages(|sex| graph.concat(&[sex.slice(0..first), predicted, sex.slice(last + 1..sex.len())]));
        }
        conditions
    }
}
