//! What a user should know about a model's posterior before it is sampled.

use priors::{Bounds, Distribution, Form};

use super::target::is_flat;
use crate::model::Purpose;
use crate::stock::{Parameter, Scale, Stock, Year};

/// Bounds that cut off more of a prior than this change its meaning.
const PRIOR_CUT: f64 = 0.01;

pub fn cautions(stock: &Stock, purpose: Purpose) -> Vec<String> {
    let mut cautions: Vec<String> = departures(stock, purpose).into_iter().collect();
    cautions.extend(stock.estimated().filter_map(|(_, parameter)| cut_prior(parameter)));
    for (_, parameter) in stock.estimated().filter(|(_, parameter)| is_flat(parameter)) {
        cautions.push(format!("{} has no prior and is not bounded, so it is sampled as flat", parameter.name));
    }
    for id in stock.fleets.iter().filter_map(|fleet| fleet.compositions.as_ref()?.ln_theta) {
        let Parameter { name, prior, phase, .. } = &stock.parameters[id];
        if phase.is_some() && prior.is_none() {
            cautions.push(format!(
                "{name} has no prior, and may drift to its upper bound; one that weighs all effective sample sizes \
                 about evenly is --set '{name}.prior={{normal={{mean=0,sd=1.813}}}}'"
            ));
        }
    }
    cautions.extend(fixed_recruitment(stock));
    cautions
}

/// Where the sampled density differs from the objective's own forms.
fn departures(stock: &Stock, purpose: Purpose) -> Option<String> {
    let objective = &stock.objective;
    let lognormal = |parameter: &Parameter| {
        let distribution = parameter.prior.map(|prior| prior.distribution);
        parameter.scale == Scale::Natural && matches!(distribution, Some(Distribution::Lognormal { .. }))
    };
    let mut changes = Vec::new();
    if objective.lognormal_form == Form::Kernel && stock.estimated().any(|(_, parameter)| lognormal(parameter)) {
        changes.push("with true lognormal priors");
    }
    if objective.soft_bounds && stock.estimated().any(|(_, parameter)| parameter.soft_bounds) {
        changes.push("without soft bounds");
    }
    (purpose == Purpose::Posterior && !changes.is_empty())
        .then(|| format!("sampling {}, unlike Stock Synthesis; --ss3-density keeps its density", changes.join(" and ")))
}

fn cut_prior(parameter: &Parameter) -> Option<String> {
    let prior = parameter.prior?;
    let Bounds { lower, upper } = parameter.range();
    let cut =
        prior.distribution.mass_outside(Bounds { lower: prior.scale.apply(lower), upper: prior.scale.apply(upper) });
    (cut > PRIOR_CUT).then(|| format!("the bounds of {} cut off {:.0}% of its prior", parameter.name, 100.0 * cut))
}

/// The last years of the history whose recruitment is taken as known.
fn fixed_recruitment(stock: &Stock) -> Option<String> {
    let series = stock.recruitment.deviations.all().map(|id| &stock.parameters[id]);
    let last_estimated =
        series.filter(|series| series.is_estimated()).filter_map(|s| Some(*s.shape.years()?.end())).max();
    let first_fixed: Year = last_estimated.map_or(stock.calendar.first_year, |year| year + 1);
    (first_fixed <= stock.calendar.last_year).then(|| {
        format!("recruitment deviations are fixed from {first_fixed} on, so sigma leaves out their uncertainty")
    })
}
