//! `baranov prior`

use clap::{Args, Subcommand};
use priors::{Bounds, Distribution, STEEPNESS_SUPPORT};
use serde_json::{Value, json};

use super::output::Output;
use crate::error::Error;
use crate::report::{columns, number};
use crate::stock::InputError;

const PROBABILITIES: [f64; 7] = [0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975];

#[derive(Args)]
#[command(after_help = "Example:\n  baranov prior m --max-age 8")]
pub struct Arguments {
    #[command(subcommand)]
    prior: Prior,
}

#[derive(Subcommand)]
enum Prior {
    /// Natural mortality from maximum age (Hamel and Cope 2022)
    #[command(allow_negative_numbers = true)]
    #[command(after_help = "Example:\n  baranov prior m --max-age 8")]
    M {
        /// The age of the oldest fish, in years
        #[arg(long, value_name = "A")]
        max_age: f64,
    },
    /// Steepness: a beta, on 0.2 to 1 unless --lower and --upper say otherwise
    #[command(after_help = "Example:\n  baranov prior steepness --mean 0.72 --sd 0.15")]
    Steepness(Beta),
    /// Catchability: a lognormal
    #[command(after_help = "Example:\n  baranov prior q --median 1 --log-sd 0.2")]
    Q(Lognormal),
    /// A normal
    #[command(after_help = "Example:\n  baranov prior normal --mean 12 --sd 2")]
    Normal(Moments),
    /// A lognormal
    #[command(after_help = "Example:\n  baranov prior lognormal --median 2 --log-sd 0.7")]
    Lognormal(Lognormal),
    /// A beta, on 0 to 1 unless --lower and --upper say otherwise
    #[command(after_help = "Example:\n  baranov prior beta --alpha 2 --beta 5")]
    Beta(Beta),
    /// A beta with equal shapes, on 0 to 1 unless --lower and --upper say otherwise
    #[command(after_help = "Example:\n  baranov prior symmetric-beta --shape 3")]
    SymmetricBeta {
        /// Both shapes
        #[arg(long, allow_negative_numbers = true)]
        shape: f64,
        #[command(flatten)]
        support: Support,
    },
    /// A gamma
    #[command(after_help = "Example:\n  baranov prior gamma --mean 0.5 --sd 0.2")]
    Gamma(Moments),
    /// A uniform, on 0 to 1 unless --lower and --upper say otherwise
    #[command(after_help = "Example:\n  baranov prior uniform --lower 0.2 --upper 1")]
    Uniform(Support),
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
struct Moments {
    /// The mean
    #[arg(long)]
    mean: f64,
    /// The standard deviation
    #[arg(long)]
    sd: f64,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
struct Lognormal {
    /// The median
    #[arg(long)]
    median: f64,
    /// The standard deviation of the logarithm
    #[arg(long)]
    log_sd: f64,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
struct Support {
    /// The lower end of the support
    #[arg(long)]
    lower: Option<f64>,
    /// The upper end of the support
    #[arg(long)]
    upper: Option<f64>,
}

#[derive(Args)]
struct Beta {
    /// The mean, with --sd
    #[arg(long)]
    mean: Option<f64>,
    /// The standard deviation
    #[arg(long)]
    sd: Option<f64>,
    /// The first shape, with --beta, in place of the mean and SD
    #[arg(long)]
    alpha: Option<f64>,
    /// The second shape
    #[arg(long)]
    beta: Option<f64>,
    #[command(flatten)]
    support: Support,
}

const UNIT: Bounds = Bounds { lower: 0.0, upper: 1.0 };

impl Support {
    fn or(&self, default: Bounds) -> (f64, f64) {
        (self.lower.unwrap_or(default.lower), self.upper.unwrap_or(default.upper))
    }
}

impl Beta {
    fn on(&self, default: Bounds) -> Result<Result<Distribution, priors::Error>, InputError> {
        let (lower, upper) = self.support.or(default);
        match (self.mean, self.sd, self.alpha, self.beta) {
            (Some(mean), Some(sd), None, None) => Ok(Distribution::beta_from_moments(mean, sd, lower, upper)),
            (None, None, Some(alpha), Some(beta)) => Ok(Distribution::beta(alpha, beta, lower, upper)),
            _ => Err(InputError::new("a beta takes two numbers").help("give --mean and --sd, or --alpha and --beta")),
        }
    }
}

impl Prior {
    fn distribution(&self) -> Result<Distribution, InputError> {
        let distribution = match self {
            Self::M { max_age } => priors::hamel_cope(*max_age),
            Self::Steepness(beta) => beta.on(STEEPNESS_SUPPORT)?,
            Self::Q(given) => priors::catchability(given.median, given.log_sd),
            Self::Normal(given) => Distribution::normal(given.mean, given.sd),
            Self::Lognormal(given) => Distribution::lognormal(given.median, given.log_sd),
            Self::Beta(beta) => beta.on(UNIT)?,
            Self::SymmetricBeta { shape, support } => {
                Distribution::symmetric_beta(*shape, support.or(UNIT).0, support.or(UNIT).1)
            }
            Self::Gamma(given) => Distribution::gamma_from_moments(given.mean, given.sd),
            Self::Uniform(support) => Distribution::uniform(support.or(UNIT).0, support.or(UNIT).1),
        };
        distribution.map_err(|error| InputError::new(error.to_string()))
    }
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let distribution = arguments.prior.distribution()?;
    let (support, quantiles) = (distribution.support(), PROBABILITIES.map(|p| (p, distribution.quantile(p))));
    let mut json = json!({
        "distribution": distribution.to_string(),
        "median": distribution.median(),
        "mean": distribution.mean(),
        "sd": distribution.sd(),
        "support": [support.lower, support.upper],
        "quantiles": quantiles.iter().map(|&(p, value)| (p.to_string(), value)).collect::<Value>(),
    });
    match distribution {
        Distribution::Lognormal { log_sd, .. } => json["log_sd"] = json!(log_sd),
        Distribution::Beta { alpha, beta, .. } => (json["alpha"], json["beta"]) = (json!(alpha), json!(beta)),
        _ => {}
    }
    let rows = quantiles.map(|(p, value)| vec![format!("{:>4.1}%", 100.0 * p), number(value)]);
    Ok(Output::new(format!("{distribution}\n{}", columns(&rows)), json))
}
