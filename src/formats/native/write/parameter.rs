//! Parameters and priors as tables of keys.

use priors::{Bounds, Distribution};

use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::period_scale;
use crate::stock::{DeviationPenalty, ParameterId, ParameterShape, PeriodEffect, Scale, Stock, Varying};

pub(super) fn parameter(stock: &Stock, id: ParameterId) -> Node {
    scaled(stock, id, Scale::Natural)
}

fn scaled(stock: &Stock, id: ParameterId, default_scale: Scale) -> Node {
    let parameter = &stock.parameters[id];
    let (fixed, values) = (!parameter.is_estimated(), &parameter.values[..]);
    let series = |node: Node| {
        node.with_some("values", values.iter().any(|value| value.to_bits() != 0).then_some(values))
            .unless("fixed", fixed, false)
    };
    let node = match &parameter.shape {
        ParameterShape::Scalar => Node::table().with(if fixed { "fixed" } else { "value" }, values[0]),
        ParameterShape::Years(years) => series(Node::table().with("years", years)),
        ParameterShape::YearsByAges(years, ages) => series(Node::table().with("years", years).with("ages", ages)),
    };
    let prior_key = if parameter.prior.is_some_and(|prior| prior.scale == Scale::Log) { "log_prior" } else { "prior" };
    let node = node
        .unless("bounds", parameter.bounds, Bounds::NONE)
        .with_some("phase", parameter.phase.map(f64::from))
        .with_some(prior_key, parameter.prior.map(|prior| distribution(prior.distribution)))
        .unless("prior_at_mode", parameter.prior_at_mode, true)
        .unless("scale", parameter.scale, default_scale)
        .unless("sum_to_zero", parameter.sum_to_zero, false)
        .unless("soft_bounds", parameter.soft_bounds, false)
        .with_some("label", parameter.label.as_deref());
    Node { origin: parameter.origin.clone(), ..node }
}

pub(super) fn varying(stock: &Stock, varying: &Varying) -> Node {
    let scale = period_scale(varying.period_effect, stock.parameters[varying.base].scale);
    let periods = varying.periods.iter().enumerate().map(|(place, period)| {
        let end = varying.periods.get(place + 1).map_or(stock.last_projected_year(), |next| next.years.start() - 1);
        // An end that the user stated must hold in a longer projection too.
        let is_stated = stock.origins.contains_key(&format!("{}.last_year", stock.parameters[period.parameter].name));
        let last_year = (is_stated || *period.years.end() != end).then_some(*period.years.end());
        (period.years.start(), scaled(stock, period.parameter, scale).with_some("last_year", last_year))
    });
    let deviations = varying.deviations.as_ref().map(|deviations| {
        parameter(stock, deviations.values)
            .with("effect", deviations.effect)
            .with("sd", parameter(stock, deviations.sd))
            .with_some("autocorrelation", deviations.autocorrelation.map(|id| parameter(stock, id)))
            .unless("penalty", deviations.penalty, DeviationPenalty::Plain)
            .unless("continues", deviations.continues, false)
    });
    let trend = varying.trend.as_ref().map(|trend| {
        let parts = [("end", trend.end), ("middle", trend.middle), ("width", trend.width)];
        Node::from_iter(parts.map(|(key, id)| (key, parameter(stock, id)))).with("terms", trend.terms)
    });
    let covariate = varying.covariate.as_ref().map(|covariate| {
        Node::table()
            .with("name", covariate.name.as_str())
            .with("effect", covariate.effect)
            .with("slope", parameter(stock, covariate.slope))
            .with_some("centre", covariate.centre.map(|id| parameter(stock, id)))
            .unless("missing_is_zero", covariate.missing_is_zero, false)
    });
    parameter(stock, varying.base)
        .unless("period_effect", varying.period_effect, PeriodEffect::Replace)
        .with_filled("periods", periods.collect())
        .with_some("trend", trend)
        .with_some("covariate", covariate)
        .with_some("deviations", deviations)
}

fn distribution(distribution: Distribution) -> Node {
    let table = Node::table();
    let (family, arguments) = match distribution {
        Distribution::Normal { mean, sd } => ("normal", table.with("mean", mean).with("sd", sd)),
        Distribution::Lognormal { log_median, log_sd } => {
            let centre = short_median(log_median).map_or(("log_median", log_median), |median| ("median", median));
            ("lognormal", table.with(centre.0, centre.1).with("log_sd", log_sd))
        }
        Distribution::Beta { alpha, beta, .. } => {
            ("beta", table.with("alpha", alpha).with("beta", beta).with("support", distribution.support()))
        }
        Distribution::SymmetricBeta { shape, .. } => {
            ("symmetric_beta", table.with("shape", shape).with("support", distribution.support()))
        }
        Distribution::Gamma { shape, scale } => ("gamma", table.with("shape", shape).with("scale", scale)),
        Distribution::Uniform { .. } => ("uniform", table.with("support", distribution.support())),
    };
    Node::table().with(family, arguments)
}

/// The median with at most 10 digits whose logarithm is exactly this, if there is one.
fn short_median(log_median: f64) -> Option<f64> {
    format!("{:.9e}", log_median.exp()).parse().ok().filter(|median: &f64| median.ln() == log_median)
}
