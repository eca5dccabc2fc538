//! Parameters and priors as tables of keys.

use priors::Distribution;

use crate::formats::native::keys::parameter::{
    BOUNDS, FIXED, LABEL, LOG_PRIOR, PHASE, PRIOR, PRIOR_AT_MODE, SCALE, SOFT_BOUNDS, VALUE,
};
use crate::formats::native::keys::{
    Setting, argument, covariate, density, deviations, family, period, series, series_by_age, trend, variation,
};
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::period_scale;
use crate::stock::{
    Covariate, DensityLink, Deviations, Parameter, ParameterId, ParameterShape, Scale, Stock, Trend, Varying,
};

pub(super) fn parameter(stock: &Stock, id: ParameterId) -> Node {
    with_default_scale(&stock.parameters[id], Scale::Natural)
}

fn with_default_scale(parameter: &Parameter, default_scale: Scale) -> Node {
    let prior_key = if parameter.prior.is_some_and(|prior| prior.scale == Scale::Log) { LOG_PRIOR } else { PRIOR };
    let node = values(parameter)
        .put(BOUNDS, &parameter.bounds)
        .put_some(PHASE, parameter.phase.as_ref())
        .with_some(prior_key, parameter.prior.map(|prior| distribution(prior.distribution)))
        .put(PRIOR_AT_MODE, &parameter.prior_at_mode)
        .put_unless(SCALE, &parameter.scale, &default_scale)
        .put(series::SUM_TO_ZERO, &parameter.sum_to_zero)
        .put(SOFT_BOUNDS, &parameter.soft_bounds)
        .put_some(LABEL, parameter.label.as_ref());
    Node { origin: parameter.origin.clone(), ..node }
}

/// A parameter's shape and values, and whether they are fixed.
fn values(parameter: &Parameter) -> Node {
    let is_fixed = !parameter.is_estimated();
    let table = Node::table();
    let extent = match &parameter.shape {
        ParameterShape::Scalar if is_fixed => return table.with(FIXED.name, parameter.values[0].write()),
        ParameterShape::Scalar => return table.put(VALUE, &parameter.values[0]),
        ParameterShape::Years(years) => table.put(series::YEARS, years),
        ParameterShape::YearsByAges(years, ages) => table.put(series::YEARS, years).put(series_by_age::AGES, ages),
    };
    // The bits tell -0 from 0, so that every number reads back exactly.
    let has_values = parameter.values.iter().any(|value| value.to_bits() != 0);
    extent.put_some(series::VALUES, has_values.then_some(&parameter.values)).put(FIXED, &is_fixed)
}

pub(super) fn varying(stock: &Stock, varying: &Varying) -> Node {
    parameter(stock, varying.base)
        .put(variation::PERIOD_EFFECT, &varying.period_effect)
        .put(variation::PERIODS_OVERLAP, &varying.periods_overlap)
        .put(variation::STEP_ORDER, &varying.step_order)
        .with_filled(variation::PERIODS, periods(stock, varying))
        .with_some(variation::TREND, varying.trend.as_ref().map(|given| trend(stock, given)))
        .with_some(variation::COVARIATE, varying.covariate.as_ref().map(|link| covariate(stock, link)))
        .with_some(variation::DEVIATIONS, varying.deviations.as_ref().map(|given| deviations(stock, given)))
        .with_some(variation::DENSITY, varying.density.as_ref().map(|link| density_link(stock, link)))
}

fn periods(stock: &Stock, varying: &Varying) -> Node {
    let scale = period_scale(varying.period_effect, stock.parameters[varying.base].scale);
    let mut entries = Vec::new();
    for (place, period) in varying.periods.iter().enumerate() {
        let parameter = &stock.parameters[period.parameter];
        let end = varying.periods.get(place + 1).map_or(stock.last_projected_year(), |next| next.years.start() - 1);
        // An end that the user stated must hold in a longer projection too.
        let is_stated = stock.origins.contains_key(&format!("{}.{}", parameter.name, period::LAST_YEAR.name));
        let last_year = (is_stated || *period.years.end() != end).then_some(period.years.end());
        entries
            .push((period.years.start(), with_default_scale(parameter, scale).put_some(period::LAST_YEAR, last_year)));
    }
    Node::from_iter(entries)
}

fn trend(stock: &Stock, trend: &Trend) -> Node {
    Node::table()
        .with(trend::END, parameter(stock, trend.end))
        .with(trend::MIDDLE, parameter(stock, trend.middle))
        .with(trend::WIDTH, parameter(stock, trend.width))
        .put(trend::TERMS, &trend.terms)
}

fn covariate(stock: &Stock, covariate: &Covariate) -> Node {
    Node::table()
        .put(covariate::NAME, &covariate.name)
        .put(covariate::EFFECT, &covariate.effect)
        .with(covariate::SLOPE, parameter(stock, covariate.slope))
        .with_some(covariate::CENTRE, covariate.centre.map(|id| parameter(stock, id)))
        .put(covariate::MISSING_IS_ZERO, &covariate.missing_is_zero)
}

fn density_link(stock: &Stock, link: &DensityLink) -> Node {
    Node::table()
        .put(density::MEASURE, &link.measure)
        .put(density::EFFECT, &link.effect)
        .put(density::IDLE, &link.idle)
        .with(density::SLOPE, parameter(stock, link.slope))
        .with_some(density::CENTRE, link.centre.map(|id| parameter(stock, id)))
}

fn deviations(stock: &Stock, deviations: &Deviations) -> Node {
    parameter(stock, deviations.values)
        .put(deviations::EFFECT, &deviations.effect)
        .with(deviations::SD, parameter(stock, deviations.sd))
        .with_some(deviations::AUTOCORRELATION, deviations.autocorrelation.map(|id| parameter(stock, id)))
        .put(deviations::PENALTY, &deviations.penalty)
        .put(deviations::CONTINUES, &deviations.continues)
}

fn distribution(distribution: Distribution) -> Node {
    use argument::{ALPHA, BETA, LOG_MEDIAN, LOG_SD, MEAN, MEDIAN, SD, SHAPE, SUPPORT};

    let table = Node::table();
    let support = distribution.support();
    let (name, arguments) = match distribution {
        Distribution::Normal { mean, sd } => (family::NORMAL, table.put(MEAN, &mean).put(SD, &sd)),
        Distribution::Lognormal { log_median, log_sd } => {
            let centre = match short_median(log_median) {
                Some(median) => table.put(MEDIAN, &median),
                None => table.put(LOG_MEDIAN, &log_median),
            };
            (family::LOGNORMAL, centre.put(LOG_SD, &log_sd))
        }
        Distribution::Beta { alpha, beta, .. } => {
            (family::BETA, table.put(ALPHA, &alpha).put(BETA, &beta).put(SUPPORT, &support))
        }
        Distribution::SymmetricBeta { shape, .. } => {
            (family::SYMMETRIC_BETA, table.put(SHAPE, &shape).put(SUPPORT, &support))
        }
        Distribution::Gamma { shape, scale } => (family::GAMMA, table.put(SHAPE, &shape).put(argument::SCALE, &scale)),
        Distribution::Uniform { .. } => (family::UNIFORM, table.put(SUPPORT, &support)),
    };
    Node::table().with(name, arguments)
}

/// The median with at most 10 digits whose logarithm is exactly this, if there is one.
fn short_median(log_median: f64) -> Option<f64> {
    format!("{:.9e}", log_median.exp()).parse().ok().filter(|median: &f64| median.ln() == log_median)
}
