//! The output of `prior` and `restate`.

use priors::Distribution;
use serde_json::{Map, Value, json};

use super::Output;
use crate::report::{columns, number};

const PROBABILITIES: [f64; 7] = [0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975];

pub fn prior(distribution: &Distribution) -> Output {
    let mut rows = Vec::new();
    let mut quantiles = Map::new();
    for probability in PROBABILITIES {
        let quantile = distribution.quantile(probability);
        rows.push(vec![format!("{:>4.1}%", 100.0 * probability), number(quantile)]);
        quantiles.insert(probability.to_string(), quantile.into());
    }
    let support = distribution.support();
    let mut json = json!({
        "distribution": distribution.to_string(),
        "median": distribution.median(),
        "mean": distribution.mean(),
        "sd": distribution.sd(),
        "support": [support.lower, support.upper],
        "quantiles": quantiles,
    });
    match distribution {
        Distribution::Lognormal { log_sd, .. } => json["log_sd"] = json!(log_sd),
        Distribution::Beta { alpha, beta, .. } => {
            json["alpha"] = json!(alpha);
            json["beta"] = json!(beta);
        }
        _ => {}
    }
    Output::new(format!("{distribution}\n{}", columns(&rows)), json)
}

/// The text has the digits of single precision, which hides rounding error. The JSON has them all.
pub fn restated(parameters: Vec<(String, f64)>) -> Output {
    let rows: Vec<_> = parameters.iter().map(|(name, value)| vec![name.clone(), (*value as f32).to_string()]).collect();
    Output::new(columns(&rows), parameters.into_iter().collect::<Value>())
}
