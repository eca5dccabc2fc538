//! The shares in which a spawning's recruits are divided among the groups of the population.

use autodiff::Array;

use crate::model::biology::{fecundity, platoons};
use crate::model::parameters::recorded::gather_or_zero;
use crate::model::recorded::mean_over;
use crate::model::{RecordedModel, Tensor};
use crate::stock::{Destination, RecruitDistribution, Year, Years};

/// The mean, over some years of spawning, of the share of the recruits in each area, growth pattern, settlement time,
/// platoon and sex. The shares sum to 1.
pub fn recruit_shares<'g>(model: &RecordedModel<'g>, years: &Years) -> Tensor<'g> {
    let stock = model.stock;
    if stock.dimensions.shape(&RecruitDistribution::DIMENSIONS).count() == 1 {
        return within_destination(model, years);
    }
    if !stock.recruitment.distribution.varies() {
        return by_destination(model, stock.calendar.first_year) * within_destination(model, years);
    }
    mean_over(years, |year| by_destination(model, year) * within_destination(model, &(year..=year)))
}

/// How the recruits of each growth pattern are divided among platoons and sexes.
fn within_destination<'g>(model: &RecordedModel<'g>, years: &Years) -> Tensor<'g> {
    let sexes = fecundity::sex_shares(model, years);
    if model.stock.dimensions.platoons == 1 { sexes } else { sexes * platoons::shares(model) }
}

/// By area, growth pattern and settlement time (Methot and Wetzel 2013, appendix A). With `x(i)` the sum of the effects
/// on destination `i` in the year, and `w(i)` its weight:
///
/// `share(i) = w(i) exp(x(i)) / sum over j of w(j) exp(x(j))`
fn by_destination<'g>(model: &RecordedModel<'g>, year: Year) -> Tensor<'g> {
    let graph = model.graph;
    let dimensions = &model.stock.dimensions;
    let distribution = &model.stock.recruitment.distribution;
    let destinations = distribution.all_destinations(dimensions);
    let total_effect = |destination: &Destination| {
        let effects = distribution.effects_on(destination).map(|effect| model.values.in_year(effect, year));
        effects.reduce(|total, effect| total + effect).unwrap_or(graph.scalar(0.0))
    };
    let effects: Vec<Array> = destinations.iter().map(total_effect).collect();
    let weights: Vec<f64> = destinations.iter().map(|destination| destination.weight).collect();
    let amounts = graph.constant(&weights) * graph.concat(&effects).exp();
    let shares = amounts / amounts.sum();

    let shape = dimensions.shape(&RecruitDistribution::DIMENSIONS);
    let mut destination_at = vec![None; shape.count()];
    for (place, destination) in destinations.iter().enumerate() {
        destination_at[shape.place(&destination.indices())] = Some(place);
    }
    Tensor::new(gather_or_zero(shares, destination_at.into_iter()), shape)
}
