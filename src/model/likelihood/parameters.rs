//! Priors and soft bounds.

use std::f64::consts::PI;

use autodiff::Array;
use priors::{Bounds, Distribution, Form};

use crate::model::observations::index::PredictedIndex;
use crate::model::parameters::recorded::convert;
use crate::model::recruitment::cycle;
use crate::model::{History, ObjectiveKind, RecordedModel};
use crate::stock::{Parameter, ParameterId, ParameterShape, Prior, Scale};

/// Both shapes of the symmetric beta that makes a soft bound: flat, but for the very ends.
const SOFT_BOUND_SHAPE: f64 = 1.001;
/// Stock Synthesis adds this to each distance from a soft bound, which keeps its logarithm finite there.
const SOFT_BOUND_OFFSET: f64 = 0.0001;

/// The weighted sum of the priors' penalties, with any on the balance of a recruitment cycle.
pub fn priors<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let mut terms: Vec<_> = each_prior(model, history).into_iter().map(|(_, term)| term).collect();
    terms.extend(cycle::balance_penalty(model));
    model.graph.total(&terms) * model.weight(&model.stock.objective.weights.priors)
}

/// The penalty of each prior that counts, before any weight.
pub fn each_prior<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Vec<(ParameterId, Array<'g>)> {
    let compatibility = &model.stock.compatibility;
    let mut terms = Vec::new();
    for (id, parameter) in model.stock.ordered() {
        let Some(prior) = parameter.prior.filter(|_| parameter.prior_at_mode || model.purpose != ObjectiveKind::Mode)
        else {
            continue;
        };
        if let Some(implied) = implied_value(model, history, id) {
            let value = convert(implied, Scale::Natural, prior.scale);
            terms.push((id, prior.distribution.penalty(value, form(model, parameter, prior)).sum()));
            continue;
        }
        let stand_in = PredictedIndex::all(model, history).find_map(|index| index.stand_in_for(id, prior.scale));
        // A fixed parameter's prior is a constant: it belongs in the objective that is reproduced, and nowhere else.
        let counts_fixed =
            compatibility.priors_on_fixed && (model.purpose == ObjectiveKind::Mode || stand_in.is_some());
        if parameter.is_estimated() || counts_fixed {
            let value = stand_in.unwrap_or(model.values.on(prior.scale, id));
            terms.push((id, prior.distribution.penalty(value, form(model, parameter, prior)).sum()));
        }
    }
    terms
}

/// For a parameter that only holds a prior on what the stock-recruit curve implies: that value.
fn implied_value<'g>(model: &RecordedModel<'g>, history: &History<'g>, id: ParameterId) -> Option<Array<'g>> {
    let recruitment = &model.stock.recruitment;
    let curve = &history.recruits.curve;
    if recruitment.implied_ln_r0 == Some(id) {
        return Some(curve.unfished_recruits.ln());
    }
    (recruitment.implied_steepness == Some(id)).then(|| curve.steepness())
}

/// Whether a prior counts as its true density, or as the kernel that the source program has.
fn form(model: &RecordedModel<'_>, parameter: &Parameter, prior: Prior) -> Form {
    let compatibility = &model.stock.compatibility;
    let is_lognormal = matches!(prior.distribution, Distribution::Lognormal { .. });
    match model.purpose {
        ObjectiveKind::Posterior => Form::Density,
        // A program that estimates the logarithm states this prior as a normal on it, and so samples it truly.
        ObjectiveKind::SourcePosterior if is_lognormal && parameter.scale == Scale::Log => Form::Density,
        _ if is_lognormal => compatibility.lognormal_form,
        _ => compatibility.prior_form,
    }
}

/// The log Jacobian from each parameter's own scale to that of its prior, where the two differ: `ln x` from the log scale
/// to the natural one, and `-ln x` the other way.
pub fn ln_prior_jacobian<'g>(model: &RecordedModel<'g>) -> Array<'g> {
    let mut terms = Vec::new();
    for (id, parameter) in model.stock.estimated() {
        let Some(prior) = parameter.prior else { continue };
        match (parameter.scale, prior.scale) {
            (Scale::Log, Scale::Natural) => terms.push(model.values.on(Scale::Log, id).sum()),
            (Scale::Natural, Scale::Log) => terms.push(-model.values.on(Scale::Log, id).sum()),
            _ => {}
        }
    }
    model.graph.total(&terms)
}

/// The log weight that Stock Synthesis's sampler adds to a bounded series. It keeps the series within its bounds by an
/// arctangent, but takes the Jacobian of a logistic. With `u = tan(pi (x - midpoint) / (upper - lower))`:
///
/// `sum of [ln(1 + u^2) + the logistic's log Jacobian at u]`
pub fn ln_series_tilt<'g>(model: &RecordedModel<'g>) -> Array<'g> {
    if !model.stock.compatibility.series_tilt || model.purpose != ObjectiveKind::SourcePosterior {
        return model.graph.scalar(0.0);
    }
    let mut terms = Vec::new();
    for (id, series) in model.stock.estimated() {
        if series.shape != ParameterShape::Scalar && !series.sum_to_zero && series.bounds.is_finite() {
            let Bounds { lower, upper } = series.bounds;
            let free = ((model.values.natural(id) - lower.midpoint(upper)) * (PI / (upper - lower))).tan();
            terms.push(((1.0 + free.square()).ln() + series.bounds.ln_jacobian(free)).sum());
        }
    }
    model.graph.total(&terms)
}

/// The kernel of a symmetric beta with shapes of 1.001 between each parameter's bounds, as in Stock Synthesis (Methot and
/// Wetzel 2013). With `h` half the distance between the bounds:
///
/// `-0.001 sum of [ln((x - lower + 0.0001) / h) + ln((upper - x + 0.0001) / h)]`
pub fn soft_bounds<'g>(model: &RecordedModel<'g>) -> Array<'g> {
    let graph = model.graph;
    if !model.stock.compatibility.soft_bounds || model.purpose == ObjectiveKind::Posterior {
        return graph.scalar(0.0);
    }
    let bounded = model.stock.ordered().filter(|(_, parameter)| has_soft_bounds(parameter));
    // The fixed parameters are kept apart, so that their term is a constant.
    let (estimated, fixed): (Vec<_>, Vec<_>) = bounded.partition(|(_, parameter)| parameter.is_estimated());
    (ln_distances(model, &estimated) + ln_distances(model, &fixed)) * (1.0 - SOFT_BOUND_SHAPE)
}

/// The sum in [`soft_bounds`], over some parameters.
fn ln_distances<'g>(model: &RecordedModel<'g>, parameters: &[(ParameterId, &Parameter)]) -> Array<'g> {
    let mut values = Vec::new();
    let mut lower = Vec::new();
    let mut upper = Vec::new();
    for &(id, parameter) in parameters {
        let scaled = model.values.on(parameter.scale, id);
        values.push(scaled);
        lower.extend(vec![parameter.scale.apply(parameter.bounds.lower); scaled.len()]);
        upper.extend(vec![parameter.scale.apply(parameter.bounds.upper); scaled.len()]);
    }
    let values = model.graph.concat(&values);
    let lower = model.graph.constant(&lower);
    let upper = model.graph.constant(&upper);
    let half_width = 0.5 * (upper - lower);
    let below = (values - lower + SOFT_BOUND_OFFSET) / half_width;
    let above = (upper - values + SOFT_BOUND_OFFSET) / half_width;
    (below.ln() + above.ln()).sum()
}

fn has_soft_bounds(parameter: &Parameter) -> bool {
    let bounds = parameter.bounds;
    let is_within = bounds.is_finite() && parameter.values.iter().all(|&value| bounds.contains(value));
    parameter.soft_bounds && is_within && bounds.lower < bounds.upper
}
