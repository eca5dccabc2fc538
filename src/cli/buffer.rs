//! `baranov buffer`

use super::options::not_negative;
use super::rule_options::ControlOptions;
use crate::error::Error;
use crate::report::command::Output;
use crate::workflow::{Observer, buffer};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
#[command(after_help = "Examples:
  baranov buffer --category 2 --pstar 0.40 --m 0.546 --ofl 8312 --catch-sd 0.1
  baranov buffer --category 1 --pstar 0.45 --groundfish --years 10")]
pub struct Arguments {
    /// The SD of ln OFL
    #[arg(long, value_name = "S", value_parser = not_negative, conflicts_with = "category")]
    sigma: Option<f64>,
    /// Take sigma from a category: 0.5, 1 or 2 for category 1, 2 or 3
    #[arg(long, value_name = "C", default_value_t = 1)]
    category: u8,
    /// The accepted probability of overfishing, above 0 and at most 0.5
    #[arg(long, value_name = "P")]
    pstar: f64,
    /// Natural mortality: sigma grows by 0.52 M of itself in each management year, the first included
    #[arg(long, value_name = "M", value_parser = not_negative)]
    m: Option<f64>,
    /// Keep to the groundfish tables: growth of at least 7.5% a year, a cap of 2, and buffers to 3 decimals
    #[arg(long)]
    groundfish: bool,
    /// Also give a table of buffers by P*, for so many management years
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    years: Option<u8>,
    /// An OFL, to give its ABC
    #[arg(long, value_name = "X", value_parser = not_negative)]
    ofl: Option<f64>,
    /// The annual catch limit [default: the ABC]
    #[arg(long, value_name = "X", value_parser = not_negative, requires_all = ["ofl", "control"])]
    acl: Option<f64>,
    #[command(flatten)]
    control: ControlOptions,
}

pub fn run(arguments: &Arguments, observer: &dyn Observer) -> Result<Output, Error> {
    let request = buffer::Request {
        sigma: arguments.sigma,
        category: arguments.category,
        pstar: arguments.pstar,
        natural_mortality: arguments.m,
        groundfish: arguments.groundfish,
        years: arguments.years,
        ofl: arguments.ofl,
        acl: arguments.acl,
        uncertainty: arguments.control.request(),
    };
    Ok(buffer::run(&request, observer)?.output())
}
