//! Checks of parameters: their values, bounds and priors, and their variation in time.

use priors::Bounds;

use super::require::Allowed::{Any, Between, NotNegative, Positive};
use super::require::*;
use super::settings::count;
use crate::stock::{
    Fleet, Parameter, ParameterId, PeriodEffect, Scale, SelectivityForm, Shape, Stock, Varying, Year, Years,
};

pub(super) fn check(stock: &Stock) -> Checked {
    for (_, parameter) in stock.ordered() {
        values(parameter)?;
        sum_to_zero(parameter)?;
    }
    meanings(stock)?;
    for varying in stock.varying() {
        variation(stock, varying)?;
    }
    recruitment_deviations(stock)?;
    stock.fleets.iter().try_for_each(|fleet| selectivity(stock, fleet))
}

fn values(parameter: &Parameter) -> Checked {
    let Parameter { name, origin, bounds, .. } = parameter;
    let expected = parameter.shape.cells().len();
    ensure(parameter.values.len() == expected && expected > 0, || {
        origin.problem(format!("{name} has {} values, where its years call for {expected}", parameter.values.len()))
    })?;
    if let Some(prior) = parameter.prior {
        prior.distribution.checked().map_err(|error| origin.problem(format!("the prior of {name}: {error}")))?;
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
        origin.problem(format!("{name} is estimated, but its bounds are {}", span(*bounds)))
    })?;
    let range = parameter.range();
    ensure(range.lower < range.upper, || {
        origin.problem(format!("the prior of {name} allows no value within its bounds, {}", span(*bounds)))
    })?;
    for (&value, name) in parameter.values.iter().zip(parameter.value_names()) {
        let (limits, words) = if bounds.contains(value) { (range, "range of its prior") } else { (*bounds, "bounds") };
        ensure(limits.contains(value), || {
            origin
                .problem(format!("the starting value of {name} is {value}, outside its {words}, {}", span(limits)))
                .help("start it inside, or widen them")
        })?;
    }
    ensure(!parameter.soft_bounds || bounds.is_finite(), || {
        origin.problem(format!("{name} has soft bounds, which need a lower and an upper bound"))
    })
}

fn span(bounds: Bounds) -> String {
    format!("{} to {}", bounds.lower, bounds.upper)
}

fn sum_to_zero(parameter: &Parameter) -> Checked {
    let range = parameter.range();
    let straddles = range.lower < 0.0 && range.upper > 0.0 && range.lower.is_finite() == range.upper.is_finite();
    ensure(!parameter.sum_to_zero || (straddles && parameter.values.len() > 1), || {
        parameter
            .origin
            .problem(format!("{} cannot sum to zero", parameter.name))
            .help("that takes two or more deviations, with no bounds or with one on each side of zero")
    })
}

/// A parameter's value, and its range if it is estimated, must keep to what the quantity can mean.
fn meaning(stock: &Stock, id: ParameterId, allowed: Allowed) -> Checked {
    let parameter = &stock.parameters[id];
    allowed.check(parameter.values[0], &parameter.name, &parameter.origin)?;
    let (lowest, highest) = match allowed {
        Between(lower, upper) => (lower, upper),
        _ => (0.0, f64::INFINITY),
    };
    let range = parameter.range();
    ensure(!parameter.is_estimated() || (range.lower >= lowest && range.upper <= highest), || {
        parameter
            .origin
            .problem(format!("{} is estimated over {}, where it has no meaning", parameter.name, span(range)))
            .help(format!("give bounds or a prior within {lowest} to {highest}"))
    })
}

/// The base, and the periods that stand in for it.
fn levels(varying: &Varying) -> Vec<ParameterId> {
    let periods = varying.periods.iter().filter(|_| varying.period_effect == PeriodEffect::Replace);
    [varying.base].into_iter().chain(periods.map(|period| period.parameter)).collect()
}

fn meanings(stock: &Stock) -> Checked {
    let mut positive = levels(&stock.biology.natural_mortality);
    positive.push(stock.recruitment.sigma_r);
    positive.extend(stock.biology.female_fraction);
    if let Some(lorenzen) = &stock.biology.lorenzen {
        positive.extend([lorenzen.growth.young_length, lorenzen.growth.old_length, lorenzen.growth.rate]);
    }
    let mut not_negative: Vec<_> = stock.varying().iter().filter_map(|v| Some(v.deviations.as_ref()?.sd)).collect();
    for fleet in &stock.fleets {
        positive.extend(fleet.index.iter().flat_map(|index| levels(&index.catchability)));
        positive.extend(fleet.selectivity.deviations.as_ref().map(|deviations| deviations.sd));
        not_negative.extend(fleet.index.as_ref().and_then(|index| index.extra_sd));
        not_negative.extend(fleet.catches.iter().flat_map(|catches| &catches.initial).map(|initial| initial.rate));
    }
    positive.into_iter().try_for_each(|id| meaning(stock, id, Positive))?;
    not_negative.into_iter().try_for_each(|id| meaning(stock, id, NotNegative))?;
    stock.biology.female_fraction.map_or(Ok(()), |id| meaning(stock, id, Between(0.0, 1.0)))?;
    meaning(stock, stock.recruitment.steepness, Between(0.2, 1.0))?;
    let steepness = &stock.parameters[stock.recruitment.steepness];
    ensure(steepness.is_estimated() || steepness.values[0] > 0.2, || {
        steepness
            .origin
            .problem("at a steepness of 0.2 the stock has no surplus to fish")
            .help("give a value above 0.2")
    })
}

fn series_within(parameter: &Parameter, outer: &Years) -> Checked {
    let years =
        parameter.shape.years().ok_or_else(|| parameter.origin.problem("a series of deviations has no years"))?;
    within(&years, outer, &format!("the years of {}", parameter.name), &parameter.origin).map_err(|problem| {
        problem.help(format!("set {}.years in order, from {} to {}", parameter.name, outer.start(), outer.end()))
    })
}

fn variation(stock: &Stock, varying: &Varying) -> Checked {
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
            parameter
                .origin
                .problem(format!("the scale of {} does not suit its effect on {}", parameter.name, base.name))
        })?;
        earliest = period.years.end() + 1;
    }
    let Some(deviations) = &varying.deviations else { return Ok(()) };
    series_within(&stock.parameters[deviations.values], &(stock.calendar.first_year - 1..=stock.last_projected_year()))
}

fn recruitment_deviations(stock: &Stock) -> Checked {
    let mut earliest = stock.calendar.first_year - stock.calendar.plus_age as Year;
    for id in stock.recruitment.deviations.all() {
        let parameter = &stock.parameters[id];
        series_within(parameter, &(earliest..=stock.last_projected_year()))?;
        earliest = parameter.shape.years().map_or(earliest, |years| years.end() + 1);
    }
    Ok(())
}

fn selectivity(stock: &Stock, fleet: &Fleet) -> Checked {
    let key = |part: &str| format!("selectivity.{}.{part}", fleet.name);
    let plus_age = stock.calendar.plus_age;
    match &fleet.selectivity.form {
        SelectivityForm::Fixed(values) => {
            let origin = stock.locate(&key("values"));
            ensure(values.len() == plus_age + 1, || {
                origin.problem(format!("selectivity has {} values, for the ages 0 to {plus_age}", values.len()))
            })?;
            values.iter().try_for_each(|&value| NotNegative.check(value, "a selectivity", &origin))?;
            Positive.check(values.iter().sum(), "the sum of the selectivities", &origin)?;
        }
        SelectivityForm::Logistic { width, .. } => {
            for parameter in levels(width).into_iter().map(|id| &stock.parameters[id]) {
                ensure(parameter.values[0] != 0.0, || parameter.origin.problem(format!("{} is 0", parameter.name)))?;
            }
        }
        SelectivityForm::RandomWalk { first_age, last_age, steps } => {
            count(stock, &key("last_age"), *last_age, 0, plus_age)?;
            count(stock, &key("first_age"), *first_age, 0, *last_age)?;
            for (&age, step) in steps {
                let origin = &stock.parameters[step.base].origin;
                Between(1.0, *last_age as f64).check(age as f64, "the age of a selectivity step", origin)?;
            }
        }
    }
    let Some(deviations) = &fleet.selectivity.deviations else { return Ok(()) };
    let parameter = &stock.parameters[deviations.values];
    series_within(parameter, &stock.calendar.years())?;
    ensure(matches!(&parameter.shape, Shape::YearsByAges(_, ages) if *ages.end() <= plus_age), || {
        parameter.origin.problem(format!("the ages of {} must lie from 0 to {plus_age}", parameter.name))
    })
}
