//! Checks of parameters: their values, bounds and priors, and their variation in time.

use priors::Bounds;

use super::meanings;
use super::require::Allowed::{Any, Positive};
use super::require::*;
use crate::stock::{Parameter, PeriodEffect, Scale, Stock, Varying, Year, Years};

pub(super) fn check(stock: &Stock) -> Checked {
    for (_, parameter) in stock.ordered() {
        values(parameter)?;
        sum_to_zero(parameter)?;
    }
    meanings::check(stock)?;
    for varying in stock.varying() {
        variation(stock, &varying)?;
    }
    recruitment_deviations(stock)
}

fn values(parameter: &Parameter) -> Checked {
    let Parameter { name, origin, bounds, .. } = parameter;
    let expected = parameter.shape.cells().len();
    ensure(parameter.values.len() == expected && expected > 0, || {
        origin.error(format!("{name} has {} values, where its years call for {expected}", parameter.values.len()))
    })?;
    if let Some(prior) = parameter.prior {
        prior.distribution.checked().map_err(|error| origin.error(format!("the prior of {name}: {error}")))?;
    }
    let on_log = parameter.scale == Scale::Log || parameter.prior.is_some_and(|prior| prior.scale == Scale::Log);
    let allowed = if on_log { Positive } else { Any };
    for (&value, name) in parameter.values.iter().zip(parameter.value_names()) {
        allowed.check(value, &name, origin)?;
    }
    if !parameter.is_estimated() {
        return Ok(());
    }
    ensure(bounds.lower < bounds.upper, || {
        origin.error(format!("{name} is estimated, but its bounds are {}", span(*bounds)))
    })?;
    let range = parameter.range();
    ensure(range.lower < range.upper, || {
        origin.error(format!("the prior of {name} allows no value within its bounds, {}", span(*bounds)))
    })?;
    for (&value, name) in parameter.values.iter().zip(parameter.value_names()) {
        let limits = if bounds.contains(value) { range } else { *bounds };
        let words = if bounds.contains(value) { "range of its prior" } else { "bounds" };
        ensure(limits.contains(value), || {
            origin
                .error(format!("the starting value of {name} is {value}, outside its {words}, {}", span(limits)))
                .help("start it inside, or widen them")
        })?;
    }
    ensure(!parameter.soft_bounds || bounds.is_finite(), || {
        origin.error(format!("{name} has soft bounds, which need a lower and an upper bound"))
    })
}

/// For a parameter that stands for a value that the model implies.
pub(super) fn holds_a_prior(holder: &Parameter) -> Checked {
    ensure(!holder.is_estimated() && holder.prior.is_some(), || {
        let problem = holder.origin.error(format!("{} only holds a prior, and cannot be estimated", holder.name));
        problem.help("give it a prior, and any value as fixed")
    })
}

pub(super) fn span(bounds: Bounds) -> String {
    format!("{} to {}", bounds.lower, bounds.upper)
}

fn sum_to_zero(parameter: &Parameter) -> Checked {
    let range = parameter.range();
    let straddles = range.lower < 0.0 && range.upper > 0.0 && range.lower.is_finite() == range.upper.is_finite();
    ensure(!parameter.sum_to_zero || (straddles && parameter.values.len() > 1), || {
        parameter
            .origin
            .error(format!("{} cannot sum to zero", parameter.name))
            .help("that takes two or more deviations, with no bounds or with one on each side of zero")
    })
}

pub(super) fn series_within(parameter: &Parameter, outer: &Years) -> Checked {
    let years = parameter.shape.years().ok_or_else(|| parameter.origin.error("a series of deviations has no years"))?;
    within(&years, outer, &format!("the years of {}", parameter.name), &parameter.origin).map_err(|problem| {
        problem.help(format!("set {}.years in order, from {} to {}", parameter.name, outer.start(), outer.end()))
    })
}

fn variation(stock: &Stock, varying: &Varying) -> Checked {
    let base = &stock.parameters[varying.base];
    let fault = |words: &str| base.origin.error(format!("{} {words}", base.name));
    ensure(varying.trend.is_none() || varying.periods.is_empty(), || fault("has both periods and a trend"))?;
    ensure(varying.trend.is_none() || stock.calendar.years().count() > 1, || fault("has a trend over one year"))?;
    let bounded =
        base.bounds.is_finite() && base.bounds.lower < base.bounds.upper && base.bounds.contains(base.values[0]);
    ensure(bounded || !varying.uses_bounds(), || fault("varies within its bounds, so it needs two, around its value"))?;
    if let Some(covariate) = &varying.covariate {
        let words = format!("is linked to the covariate \"{}\", which has no values", covariate.name);
        ensure(stock.covariates.contains_key(&covariate.name), || fault(&words))?;
        if !covariate.missing_is_zero {
            has_no_gap(stock, &covariate.name, &base.name)?;
        }
    }
    let has_later_biology = stock.recruitment.biology_year.is_some_and(|year| year > stock.calendar.first_year);
    ensure(varying.density_link().is_none() || !has_later_biology, || {
        fault("depends on density, so the stock-recruit curve needs the first year's biology")
            .help("leave out recruitment.biology_year")
    })?;
    periods(stock, varying)?;
    let Some(deviations) = &varying.deviations else { return Ok(()) };
    series_within(&stock.parameters[deviations.values], &(stock.calendar.first_year - 1..=stock.last_projected_year()))
}

fn periods(stock: &Stock, varying: &Varying) -> Checked {
    let base = &stock.parameters[varying.base];
    let mut earliest = stock.calendar.first_year - 1;
    for period in &varying.periods {
        let parameter = &stock.parameters[period.parameter];
        let what = format!("the years of {}", parameter.name);
        within(&period.years, &(earliest..=YEAR_LIMIT), &what, &parameter.origin).map_err(|problem| {
            problem.help(format!("periods may not overlap; start this one in {earliest} or later"))
        })?;
        let scale = if varying.period_effect == PeriodEffect::Replace { base.scale } else { Scale::Natural };
        ensure(parameter.scale == scale, || {
            parameter.origin.error(format!("the scale of {} does not suit its effect on {}", parameter.name, base.name))
        })?;
        earliest = if varying.periods_overlap { period.years.start() + 1 } else { period.years.end() + 1 };
        let is_ordered = varying.step_order.is_empty() || varying.step_order.contains(period.years.start());
        ensure(is_ordered, || parameter.origin.error(format!("the step_order of {} lacks this period", base.name)))?;
    }
    ensure(varying.step_order.is_empty() || varying.period_effect == PeriodEffect::Step, || {
        base.origin.error(format!("{} has a step_order, but its periods are not steps", base.name))
    })
}

fn has_no_gap(stock: &Stock, name: &str, parameter: &str) -> Checked {
    let series = &stock.covariates[name];
    let Some(gap) = stock.calendar.years().find(|year| !series.contains_key(year)) else { return Ok(()) };
    let mut nearest = [gap].into_iter().chain(series.range(gap..).chain(series.iter().rev()).map(|(&year, _)| year));
    let row = nearest.find_map(|year| stock.origins.get(&format!("covariates.{name}.{year}")).cloned());
    let origin = row.unwrap_or_else(|| stock.locate("tables.covariates"));
    let help = format!("give one for each year of the model, or set {parameter}.covariate.missing_is_zero = true");
    Err(origin.error(format!("the covariate \"{name}\" has no value in {gap}")).help(help))
}

fn recruitment_deviations(stock: &Stock) -> Checked {
    let mut earliest = stock.calendar.first_year - stock.dimensions.plus_age as Year;
    for id in stock.recruitment.deviations.all() {
        let parameter = &stock.parameters[id];
        series_within(parameter, &(earliest..=stock.last_projected_year()))?;
        earliest = parameter.shape.years().map_or(earliest, |years| years.end() + 1);
    }
    Ok(())
}
