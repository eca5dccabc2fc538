//! Priors and soft bounds.

use std::f64::consts::PI;

use autodiff::Array;
use priors::{Bounds, Distribution, Form};

use super::index;
use crate::model::parameters::recorded::convert;
use crate::model::{History, ObjectiveKind, RecordedModel, pointwise};
use crate::stock::{Parameter, ParameterId, ParameterShape, Prior, Scale};

/// Both shapes of the symmetric beta that makes a soft bound: flat, but for the very ends.
const SOFT_BOUND_SHAPE: f64 = 1.001;

pub fn priors<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let terms: Vec<_> = each_prior(model, history).into_iter().map(|(_, term)| term).collect();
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
        let floating = index::surveys(model, history).find_map(|survey| survey.floating_value_of(id));
        // A fixed parameter's prior is a constant: it belongs in the objective that is reproduced, and nowhere else.
        let counts_fixed =
            compatibility.priors_on_fixed && (model.purpose == ObjectiveKind::Mode || floating.is_some());
        if parameter.is_estimated() || counts_fixed {
            let value = floating.map_or(model.values.on(prior.scale, id), |ln| convert(ln, Scale::Log, prior.scale));
            terms.push((id, prior.distribution.penalty(value, form(model, parameter, prior)).sum()));
        }
    }
    terms
}

fn form(model: &RecordedModel<'_>, parameter: &Parameter, prior: Prior) -> Form {
    let compatibility = &model.stock.compatibility;
    let lognormal = matches!(prior.distribution, Distribution::Lognormal { .. });
    match model.purpose {
        ObjectiveKind::Posterior => Form::Density,
        // A program that estimates the logarithm states this prior as a normal on it, and so samples it truly.
        ObjectiveKind::SourcePosterior if lognormal && parameter.scale == Scale::Log => Form::Density,
        _ if lognormal => compatibility.lognormal_form,
        _ => compatibility.prior_form,
    }
}

/// The log Jacobian from each parameter's own scale to that of its prior, where the two differ.
pub fn ln_prior_jacobian<'g>(model: &RecordedModel<'g>) -> Array<'g> {
    let terms = model.stock.estimated().filter_map(|(id, parameter)| match (parameter.scale, parameter.prior?.scale) {
        (Scale::Log, Scale::Natural) => Some(model.values.on(Scale::Log, id).sum()),
        (Scale::Natural, Scale::Log) => Some(-model.values.on(Scale::Log, id).sum()),
        _ => None,
    });
    model.graph.total(&terms.collect::<Vec<_>>())
}

/// The log weight that a program adds by mistake if it keeps a series within its bounds by an arctangent, and takes the
/// Jacobian of a logistic.
pub fn ln_series_tilt<'g>(model: &RecordedModel<'g>) -> Array<'g> {
    let applies = model.stock.compatibility.series_tilt && model.purpose == ObjectiveKind::SourcePosterior;
    let tilted =
        |series: &Parameter| series.shape != ParameterShape::Scalar && !series.sum_to_zero && series.bounds.is_finite();
    let terms = model.stock.estimated().filter(|(_, series)| applies && tilted(series)).map(|(id, series)| {
        let Bounds { lower, upper } = series.bounds;
        let free = pointwise::tan((model.values.natural(id) - lower.midpoint(upper)) * (PI / (upper - lower)));
        ((1.0 + free.square()).ln() + series.bounds.ln_jacobian(free)).sum()
    });
    model.graph.total(&terms.collect::<Vec<_>>())
}

pub fn soft_bounds<'g>(model: &RecordedModel<'g>) -> Array<'g> {
    let applies = model.stock.compatibility.soft_bounds && model.purpose != ObjectiveKind::Posterior;
    let has_them = |parameter: &Parameter| {
        let within =
            parameter.bounds.is_finite() && parameter.values.iter().all(|&value| parameter.bounds.contains(value));
        applies && parameter.soft_bounds && within && parameter.bounds.lower < parameter.bounds.upper
    };
    let terms = model.stock.ordered().filter(|(_, parameter)| has_them(parameter)).map(|(id, parameter)| {
        let [lower, upper] = [parameter.bounds.lower, parameter.bounds.upper].map(|bound| parameter.scale.apply(bound));
        let shape = Distribution::SymmetricBeta { shape: SOFT_BOUND_SHAPE, lower, upper };
        shape.penalty(model.values.on(parameter.scale, id), Form::Kernel).sum()
    });
    model.graph.total(&terms.collect::<Vec<_>>())
}
