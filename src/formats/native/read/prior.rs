//! Priors, by family and by each way of stating one.

use priors::{Bounds, Distribution, STEEPNESS_SUPPORT};

use crate::formats::native::keys::argument::{
    ALPHA, BETA, LOG_MEDIAN, LOG_SD, MAX_AGE, MEAN, MEDIAN, SCALE, SD, SHAPE, SUPPORT,
};
use crate::formats::native::keys::family;
use crate::formats::native::keys::parameter::{LOG_PRIOR, PRIOR};
use crate::formats::native::tree::Node;
use crate::stock::{CurveParameter, InputError, Prior, Scale};

/// The `prior` or `log_prior` of a parameter that has these bounds.
pub(super) fn read(parameter: &Node, bounds: Bounds) -> Result<Option<Prior>, InputError> {
    let (node, scale) = match (parameter.optional(PRIOR), parameter.optional(LOG_PRIOR)) {
        (None, None) => return Ok(None),
        (Some(_), Some(second)) => {
            return Err(second.origin.error(format!("{} has both a prior and a log_prior", parameter.key)));
        }
        (Some(node), None) => (node, Scale::Natural),
        (None, Some(node)) => (node, Scale::Log),
    };
    let support = match scale {
        Scale::Natural if parameter.key == CurveParameter::STEEPNESS.key => STEEPNESS_SUPPORT,
        Scale::Natural => bounds,
        Scale::Log => Bounds { lower: bounds.lower.ln(), upper: bounds.upper.ln() },
    };
    let example = "for example, { normal = { mean = 0, sd = 1 } }";
    node.named().map_err(|problem| problem.help(example))?;
    let [(name, arguments)] = node.only("prior", &family::names())?.entries() else {
        return Err(node.origin.error(format!("{} must name one distribution", node.key)).help(example));
    };
    let distribution = distribution(name, arguments, support)?
        .map_err(|error| arguments.origin.error(format!("in the prior of {}, {error}", parameter.key)))?;
    Ok(Some(Prior { distribution, scale }))
}

/// The outer error is in the keys, and the inner one in their values.
fn distribution(
    name: &str,
    node: &Node,
    default_support: Bounds,
) -> Result<Result<Distribution, priors::Error>, InputError> {
    Ok(match name {
        family::NORMAL => {
            node.keys(&[MEAN.name, SD.name])?;
            Distribution::normal(node.read(MEAN)?, node.read(SD)?)
        }
        family::LOGNORMAL => {
            let stated_by = way(node, &[&[MEDIAN.name], &[LOG_MEDIAN.name], &[MEAN.name]], &[LOG_SD.name])?;
            if stated_by == MEDIAN.name {
                Distribution::lognormal(node.read(MEDIAN)?, node.read(LOG_SD)?)
            } else if stated_by == MEAN.name {
                Distribution::lognormal_from_mean(node.read(MEAN)?, node.read(LOG_SD)?)
            } else {
                Distribution::Lognormal { log_median: node.read(LOG_MEDIAN)?, log_sd: node.read(LOG_SD)? }.checked()
            }
        }
        family::BETA => {
            let stated_by = way(node, &[&[MEAN.name, SD.name], &[ALPHA.name, BETA.name]], &[SUPPORT.name])?;
            let Bounds { lower, upper } = finite_support(node, default_support)?;
            if stated_by == MEAN.name {
                Distribution::beta_from_moments(node.read(MEAN)?, node.read(SD)?, lower, upper)
            } else {
                Distribution::beta(node.read(ALPHA)?, node.read(BETA)?, lower, upper)
            }
        }
        family::SYMMETRIC_BETA => {
            node.keys(&[SHAPE.name, SUPPORT.name])?;
            let Bounds { lower, upper } = finite_support(node, default_support)?;
            Distribution::symmetric_beta(node.read(SHAPE)?, lower, upper)
        }
        family::GAMMA => {
            if way(node, &[&[MEAN.name, SD.name], &[SHAPE.name, SCALE.name]], &[])? == MEAN.name {
                Distribution::gamma_from_moments(node.read(MEAN)?, node.read(SD)?)
            } else {
                Distribution::gamma(node.read(SHAPE)?, node.read(SCALE)?)
            }
        }
        family::UNIFORM => {
            node.keys(&[SUPPORT.name])?;
            let Bounds { lower, upper } = finite_support(node, default_support)?;
            Distribution::uniform(lower, upper)
        }
        _ => priors::hamel_cope(node.keys(&[MAX_AGE.name])?.read(MAX_AGE)?),
    })
}

fn finite_support(node: &Node, default: Bounds) -> Result<Bounds, InputError> {
    let support = node.read_or(SUPPORT, default)?;
    if support.is_finite() {
        return Ok(support);
    }
    let problem = node.origin.error(format!("{} needs a finite range", node.key));
    Err(problem.help("give it support = [lower, upper], or give the parameter bounds"))
}

/// The first key of the one way in which a distribution is stated. `shared` keys go with any way.
fn way(node: &Node, ways: &[&[&'static str]], shared: &[&str]) -> Result<&'static str, InputError> {
    node.keys(&[&ways.concat(), shared].concat())?;
    let used: Vec<_> = ways.iter().filter(|keys| keys.iter().any(|key| node.has(key))).collect();
    let [keys] = used[..] else {
        let choices: Vec<String> = ways.iter().map(|keys| keys.join(" and ")).collect();
        let problem = node.origin.error(format!("{} must be stated in one way", node.key));
        return Err(problem.help(format!("give {}", choices.join(", or "))));
    };
    Ok(keys[0])
}
