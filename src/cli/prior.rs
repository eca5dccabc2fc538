//! `baranov prior`

use clap::{Args, Subcommand};

use crate::error::Error;
use crate::report::command::{self, Output};
use crate::workflow::prior::{self, Request};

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

impl Support {
    fn request(&self) -> prior::Support {
        prior::Support { lower: self.lower, upper: self.upper }
    }
}

impl Beta {
    fn request(&self) -> prior::Beta {
        let &Self { mean, sd, alpha, beta, .. } = self;
        prior::Beta { mean, sd, alpha, beta, support: self.support.request() }
    }
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let request = match arguments.prior {
        Prior::M { max_age } => Request::NaturalMortality { max_age },
        Prior::Steepness(ref beta) => Request::Steepness(beta.request()),
        Prior::Q(Lognormal { median, log_sd }) => Request::Catchability { median, log_sd },
        Prior::Normal(Moments { mean, sd }) => Request::Normal { mean, sd },
        Prior::Lognormal(Lognormal { median, log_sd }) => Request::Lognormal { median, log_sd },
        Prior::Beta(ref beta) => Request::Beta(beta.request()),
        Prior::SymmetricBeta { shape, ref support } => Request::SymmetricBeta { shape, support: support.request() },
        Prior::Gamma(Moments { mean, sd }) => Request::Gamma { mean, sd },
        Prior::Uniform(ref support) => Request::Uniform(support.request()),
    };
    Ok(command::prior(&prior::run(request)?))
}
