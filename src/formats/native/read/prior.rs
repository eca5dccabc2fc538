//! Priors, by family and by each way of stating one.

use priors::{Bounds, Distribution, STEEPNESS_SUPPORT};

use crate::formats::native::tree::Node;
use crate::stock::{InputError, Prior, Scale};

const FAMILIES: [&str; 7] = ["normal", "lognormal", "beta", "symmetric_beta", "gamma", "uniform", "hamel_cope"];

/// The `prior` or `log_prior` of a parameter that has these bounds.
pub(super) fn read(parameter: &Node, bounds: Bounds) -> Result<Option<Prior>, InputError> {
    let (node, scale, support) = match (parameter.optional("prior"), parameter.optional("log_prior")) {
        (None, None) => return Ok(None),
        (Some(_), Some(second)) => {
            return Err(second.origin.error(format!("{} has both a prior and a log_prior", parameter.key)));
        }
        (Some(node), None) if parameter.key == "steepness" => (node, Scale::Natural, STEEPNESS_SUPPORT),
        (Some(node), None) => (node, Scale::Natural, bounds),
        (None, Some(node)) => (node, Scale::Log, Bounds { lower: bounds.lower.ln(), upper: bounds.upper.ln() }),
    };
    let example = "for example, { normal = { mean = 0, sd = 1 } }";
    node.named().map_err(|problem| problem.help(example))?;
    let [(family, arguments)] = node.only("prior", &FAMILIES)?.entries() else {
        return Err(node.origin.error(format!("{} must name one distribution", node.key)).help(example));
    };
    let distribution = distribution(family, arguments, support)?
        .map_err(|error| arguments.origin.error(format!("in the prior of {}, {error}", parameter.key)))?;
    Ok(Some(Prior { distribution, scale }))
}

/// The outer error is in the keys, and the inner one in their values.
fn distribution(family: &str, node: &Node, support: Bounds) -> Result<Result<Distribution, priors::Error>, InputError> {
    let number = |name| node.required(name)?.number();
    let support = || {
        let support = node.or("support", Node::bounds, support)?;
        let problem = node.origin.error(format!("{} needs a finite range", node.key));
        let help = "give it support = [lower, upper], or give the parameter bounds";
        if support.is_finite() { Ok((support.lower, support.upper)) } else { Err(problem.help(help)) }
    };
    Ok(match family {
        "normal" => {
            node.keys(&["mean", "sd"])?;
            Distribution::normal(number("mean")?, number("sd")?)
        }
        "lognormal" => match way(node, &[&["median"], &["log_median"], &["mean"]], &["log_sd"])? {
            "median" => Distribution::lognormal(number("median")?, number("log_sd")?),
            "mean" => Distribution::lognormal_from_mean(number("mean")?, number("log_sd")?),
            _ => Distribution::Lognormal { log_median: number("log_median")?, log_sd: number("log_sd")? }.checked(),
        },
        "beta" => match (way(node, &[&["mean", "sd"], &["alpha", "beta"]], &["support"])?, support()?) {
            ("mean", (lower, upper)) => Distribution::beta_from_moments(number("mean")?, number("sd")?, lower, upper),
            (_, (lower, upper)) => Distribution::beta(number("alpha")?, number("beta")?, lower, upper),
        },
        "symmetric_beta" => {
            let (lower, upper) = node.keys(&["shape", "support"]).and_then(|_| support())?;
            Distribution::symmetric_beta(number("shape")?, lower, upper)
        }
        "gamma" => match way(node, &[&["mean", "sd"], &["shape", "scale"]], &[])? {
            "mean" => Distribution::gamma_from_moments(number("mean")?, number("sd")?),
            _ => Distribution::gamma(number("shape")?, number("scale")?),
        },
        "uniform" => {
            let (lower, upper) = node.keys(&["support"]).and_then(|_| support())?;
            Distribution::uniform(lower, upper)
        }
        _ => priors::hamel_cope(node.keys(&["max_age"])?.required("max_age")?.number()?),
    })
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
