//! The options that choose a harvest rule, and a buffer for management uncertainty.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::options::{not_negative, number_where};
use crate::stock::{Emsy, Rule, SigmaRoute, Year};
use crate::workflow::{ManagementOverrides, ManagementUncertainty};

#[derive(Args)]
#[command(next_help_heading = "Advice", allow_negative_numbers = true)]
pub struct AdviceOptions {
    /// The harvest rule [default: the model's, or else forecast]
    #[arg(long, value_parser = one_of(&Rule::NAMES))]
    rule: Option<Rule>,
    /// The stock's category, which sets the least sigma: 1, 2 or 3 [default: the model's, or else 1]
    #[arg(long)]
    category: Option<u8>,
    /// The accepted probability of overfishing, above 0 and at most 0.5 [default: the model's, or else 0.45]
    #[arg(long, value_name = "P")]
    pstar: Option<f64>,
    /// The exploitation rate at MSY, or "own" for each draw's
    #[arg(long, value_name = "E", conflicts_with = "sst", value_parser = emsy)]
    emsy: Option<Emsy>,
    /// The three-year mean temperature in degrees Celsius: CalCOFI for sardine, Scripps Pier for sardine-1998
    #[arg(long, value_name = "T")]
    sst: Option<f64>,
    /// Sigma before it grows, in place of both the category's and the model's
    #[arg(long, value_name = "S")]
    sigma: Option<f64>,
    /// Which of the model's uncertainties is compared with the category's [default: ofl]
    #[arg(long, value_name = "ROUTE", value_parser = one_of(&SigmaRoute::NAMES))]
    sigma_route: Option<SigmaRoute>,
    /// The first management year [default: the first projected year with no fixed catch]
    #[arg(long)]
    year: Option<Year>,
}

pub fn one_of<T: Copy + Send + Sync + 'static>(
    names: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names.iter().map(|&(name, _)| name))
        .try_map(|name| names.iter().find(|(known, _)| *known == name).map(|&(_, choice)| choice).ok_or("unknown name"))
}

fn emsy(text: &str) -> Result<Emsy, String> {
    if text.eq_ignore_ascii_case("own") {
        Ok(Emsy::Own)
    } else {
        number_where(text, "a rate from 0 to 1, or own", |_| true).map(Emsy::Given)
    }
}

impl AdviceOptions {
    pub fn request(&self) -> ManagementOverrides {
        let &Self { rule, category, pstar, emsy, sst, sigma, sigma_route, year } = self;
        ManagementOverrides { rule, category, pstar, emsy, sst, sigma, sigma_route, year }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Management uncertainty")]
#[command(group(clap::ArgGroup::new("control").args(["catch_sd", "past_catches"])))]
pub struct ControlOptions {
    /// The SD of ln(catch / target), as in 0.15 for about 15%, to give an annual catch target
    #[arg(long, value_name = "S", value_parser = not_negative, allow_negative_numbers = true)]
    catch_sd: Option<f64>,
    /// A table with the columns target and catch, to give it from past years instead
    #[arg(long, value_name = "FILE")]
    past_catches: Option<PathBuf>,
    /// The accepted probability of a catch above the ACL
    #[arg(long, value_name = "P", default_value_t = 0.25, requires = "control", allow_negative_numbers = true)]
    #[arg(value_parser = risk)]
    overage_risk: f64,
}

fn risk(text: &str) -> Result<f64, String> {
    number_where(text, "a probability above 0 and at most 0.5", |risk| risk > 0.0 && risk <= 0.5)
}

impl ControlOptions {
    pub fn request(&self) -> ManagementUncertainty {
        ManagementUncertainty {
            catch_sd: self.catch_sd,
            past_catches: self.past_catches.clone(),
            overage_risk: self.overage_risk,
        }
    }
}
