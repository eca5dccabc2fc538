//! `baranov restate`

use clap::{Args, Subcommand};

use super::options::{not_negative, number_where, positive};
use crate::error::Error;
use crate::report::command::{self, Output};
use crate::workflow::restate::{self, LogisticSlope, Request};

#[derive(Args)]
#[command(after_help = "Examples:
  baranov restate logistic --age-50 2 --slope 1
  baranov restate recruitment --r0 1000000 --steepness 0.75 --sigma-r 0.6")]
pub struct Arguments {
    #[command(subcommand)]
    what: What,
}

#[derive(Subcommand)]
enum What {
    /// A logistic curve, or one limb of a double logistic, in each program's terms
    #[command(after_help = "Example:\n  baranov restate logistic --age-50 2 --slope 1")]
    Logistic {
        /// The age at half its height
        #[arg(long, value_parser = finite, allow_negative_numbers = true)]
        age_50: f64,
        #[command(flatten)]
        steepness: Limb,
    },
    /// The three parameters of tied_double_logistic, as two limbs
    #[command(
        after_help = "Example:\n  baranov restate tied-double-logistic --foot-age 1 --rise-width 2 --fall-width 4"
    )]
    TiedDoubleLogistic {
        /// The age at 5% on the way up
        #[arg(long, value_parser = finite, allow_negative_numbers = true)]
        foot_age: f64,
        /// The years from there to 50%
        #[arg(long, value_parser = positive)]
        rise_width: f64,
        /// The years from 95% to 50% on the way down
        #[arg(long, value_parser = positive)]
        fall_width: f64,
    },
    /// Beverton-Holt parameters, from those of the median curve to those of the mean (Li et al. 2021)
    #[command(after_help = "Example:\n  baranov restate recruitment --r0 1000000 --steepness 0.75 --sigma-r 0.6")]
    Recruitment {
        /// Unfished recruitment
        #[arg(long, value_parser = positive)]
        r0: f64,
        /// Above 0.2, and up to 1
        #[arg(long, value_parser = steepness)]
        steepness: f64,
        /// The SD of log recruitment
        #[arg(long, value_parser = not_negative)]
        sigma_r: f64,
        /// Go from the mean curve to the median
        #[arg(long)]
        to_median: bool,
        /// Unfished spawning biomass per recruit. With it, the result is also given as ln alpha and ln beta
        #[arg(long, value_parser = positive)]
        spawners_per_recruit: Option<f64>,
    },
}

#[derive(Args)]
#[group(required = true, multiple = false)]
struct Limb {
    /// Of the logit for each year, as in BAM and AMAK
    #[arg(long, value_parser = positive)]
    slope: Option<f64>,
    /// One over that, as in ASAP
    #[arg(long, value_parser = positive)]
    spread: Option<f64>,
    /// The years from 50% to 95%, as in Stock Synthesis
    #[arg(long, value_parser = positive)]
    width: Option<f64>,
}

fn finite(text: &str) -> Result<f64, String> {
    number_where(text, "a number", |_| true)
}

fn steepness(text: &str) -> Result<f64, String> {
    number_where(text, "a number above 0.2, up to 1", |value| value > 0.2 && value <= 1.0)
}

impl Limb {
    /// The parser requires exactly one of the three.
    fn request(&self) -> LogisticSlope {
        match (self.width, self.spread) {
            (Some(width), _) => LogisticSlope::Width(width),
            (None, Some(spread)) => LogisticSlope::Spread(spread),
            (None, None) => LogisticSlope::Slope(self.slope.unwrap_or(1.0)),
        }
    }
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let request = match arguments.what {
        What::Logistic { age_50, ref steepness } => Request::Logistic { age_50, slope: steepness.request() },
        What::TiedDoubleLogistic { foot_age, rise_width, fall_width } => {
            Request::TiedDoubleLogistic { foot_age, rise_width, fall_width }
        }
        What::Recruitment { r0, steepness, sigma_r, to_median, spawners_per_recruit } => {
            Request::Recruitment { r0, steepness, sigma_r, to_median, spawners_per_recruit }
        }
    };
    Ok(command::restated(restate::run(request)?))
}
