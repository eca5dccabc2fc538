//! What a user should know about a model before trusting its posterior.

use priors::{Bounds, Distribution, Form};

use crate::estimate::mcmc::is_flat;
use crate::model::ObjectiveKind;
use crate::stock::{Parameter, Scale, Stock};

/// Bounds that cut off more of a prior than this change its meaning.
const PRIOR_CUT: f64 = 0.01;
/// More flat parameters than this share one caution.
const MOST_NAMED: usize = 5;

pub fn posterior_warnings(stock: &Stock, purpose: ObjectiveKind) -> Vec<String> {
    let mut cautions: Vec<String> = departures(stock, purpose).into_iter().collect();
    cautions.extend(dropped_terms(stock).filter(|_| purpose == ObjectiveKind::Posterior));
    cautions.extend(stock.estimated().filter_map(|(_, parameter)| cut_prior(parameter)));
    for (_, Parameter { name, prior, .. }) in stock.estimated().filter(|(_, own)| !own.prior_at_mode) {
        cautions.extend(
            prior.map(|own| format!("{name} is sampled under a prior that the fit lacks: {}", own.distribution)),
        );
    }
    let flat: Vec<&str> = stock.estimated().filter(|(_, own)| is_flat(own)).map(|(_, own)| &*own.name).collect();
    match flat.split_at_checked(MOST_NAMED).filter(|(_, rest)| !rest.is_empty()) {
        Some((named, rest)) => cautions.push(format!(
            "{} and {} more have no prior and are not bounded, so they are sampled as flat",
            named.join(", "),
            rest.len()
        )),
        None => cautions.extend(
            flat.iter().map(|name| format!("{name} has no prior and is not bounded, so it is sampled as flat")),
        ),
    }
    for id in stock.fleets.iter().filter_map(|fleet| fleet.compositions()?.ln_theta) {
        let Parameter { name, prior, phase, .. } = &stock.parameters[id];
        if phase.is_some() && prior.is_none() {
            cautions.push(format!(
                "{name} has no prior, and may drift to its upper bound; one that weighs all effective sample sizes \
                 about evenly is --set '{name}.prior={{normal={{mean=0,sd=1.813}}}}'"
            ));
        }
    }
    cautions
}

/// Where the sampled density differs from the objective's own forms.
fn departures(stock: &Stock, purpose: ObjectiveKind) -> Option<String> {
    let compatibility = &stock.compatibility;
    let lognormal = |parameter: &Parameter| {
        let distribution = parameter.prior.map(|prior| prior.distribution);
        parameter.scale == Scale::Natural && matches!(distribution, Some(Distribution::Lognormal { .. }))
    };
    let mut changes = Vec::new();
    if compatibility.lognormal_form == Form::Kernel && stock.estimated().any(|(_, parameter)| lognormal(parameter)) {
        changes.push("with true lognormal priors");
    }
    if compatibility.soft_bounds && stock.estimated().any(|(_, parameter)| parameter.soft_bounds) {
        changes.push("without soft bounds");
    }
    if compatibility.series_tilt && stock.estimated().any(|(_, series)| series.values.len() > 1 && !series.sum_to_zero)
    {
        changes.push("with normal tails for the deviations");
    }
    (purpose == ObjectiveKind::Posterior && !changes.is_empty())
        .then(|| format!("sampling {}, unlike Stock Synthesis; --ss3-density keeps its density", changes.join(" and ")))
}

/// The terms of the objective that belong to a density on numbers, where the parameters are their logarithms.
fn dropped_terms(stock: &Stock) -> Option<String> {
    let penalty = stock.initial_numbers.as_ref().and_then(|initial| initial.penalty.as_ref());
    let terms = [
        stock.compatibility.ln_expected_term.then_some("the sum of ln expected recruits"),
        penalty
            .filter(|penalty| penalty.medians.is_none() && penalty.common_median.is_none())
            .map(|_| "the sum of ln expected initial numbers"),
    ];
    let terms: Vec<&str> = terms.into_iter().flatten().collect();
    (!terms.is_empty()).then(|| {
        format!(
            "sampling without {}: the objective has it, but it is no constant, and would pull the stock down",
            terms.join(" or ")
        )
    })
}

fn cut_prior(parameter: &Parameter) -> Option<String> {
    let prior = parameter.prior?;
    let Bounds { lower, upper } = parameter.range();
    let cut =
        prior.distribution.mass_outside(Bounds { lower: prior.scale.apply(lower), upper: prior.scale.apply(upper) });
    (cut > PRIOR_CUT).then(|| format!("the bounds of {} cut off {:.0}% of its prior", parameter.name, 100.0 * cut))
}
