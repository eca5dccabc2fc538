//! What a user should know about a model before trusting its posterior.

use priors::{Bounds, Distribution, Form};

use crate::estimate::mcmc::is_flat;
use crate::model::ObjectiveKind;
use crate::stock::{Parameter, Scale, Stock};

/// Bounds that cut off more of a prior than this change its meaning.
const PRIOR_CUT: f64 = 0.01;
/// More flat parameters than this share one warning.
const MOST_NAMED: usize = 5;

pub fn posterior_warnings(stock: &Stock, purpose: ObjectiveKind) -> Vec<String> {
    let mut warnings = Vec::new();
    if purpose == ObjectiveKind::Posterior {
        warnings.extend(departures(stock));
        warnings.extend(dropped_terms(stock));
    }
    warnings.extend(stock.estimated().filter_map(|(_, parameter)| cut_prior(parameter)));
    warnings.extend(stock.estimated().filter_map(|(_, parameter)| prior_absent_from_fit(parameter)));
    warnings.extend(flat_parameters(stock));
    warnings.extend(weights_without_priors(stock));
    warnings
}

fn prior_absent_from_fit(parameter: &Parameter) -> Option<String> {
    let prior = parameter.prior.filter(|_| !parameter.prior_at_mode)?;
    Some(format!("{} is sampled under a prior that the fit lacks: {}", parameter.name, prior.distribution))
}

fn flat_parameters(stock: &Stock) -> Vec<String> {
    let flat = stock.estimated().filter(|(_, parameter)| is_flat(parameter));
    let names: Vec<&str> = flat.map(|(_, parameter)| &*parameter.name).collect();
    if names.len() > MOST_NAMED {
        return vec![format!(
            "{} and {} more have no prior and are not bounded, so they are sampled as flat",
            names[..MOST_NAMED].join(", "),
            names.len() - MOST_NAMED
        )];
    }
    names.iter().map(|name| format!("{name} has no prior and is not bounded, so it is sampled as flat")).collect()
}

/// The estimated weights of Dirichlet-multinomial compositions that have no prior.
fn weights_without_priors(stock: &Stock) -> Vec<String> {
    let mut warnings = Vec::new();
    let observed = stock.fleets.iter().flat_map(|fleet| fleet.observed.iter());
    let settings =
        observed.filter_map(|observed| observed.compositions()).flat_map(|compositions| compositions.each_part());
    for id in settings.filter_map(|(_, part)| part.ln_theta) {
        let Parameter { name, prior, phase, .. } = &stock.parameters[id];
        if phase.is_some() && prior.is_none() {
            warnings.push(format!(
                "{name} has no prior, and may drift to its upper bound; one that weighs all effective sample sizes \
                 about evenly is --set '{name}.prior={{normal={{mean=0,sd=1.813}}}}'"
            ));
        }
    }
    warnings
}

/// Where the sampled density differs from the objective's own forms.
fn departures(stock: &Stock) -> Option<String> {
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
    (!changes.is_empty())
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
