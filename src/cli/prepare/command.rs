//! The steps of `prepare`, and where the table goes.

use std::path::PathBuf;

use super::{ages, lengths, series};
use crate::error::Error;
use crate::report::command::{self, Output};
use crate::workflow::{Observer, prepare};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  baranov prepare age-composition samples.csv --landings landings.csv --out ages.csv"
)]
pub struct Arguments {
    #[command(subcommand)]
    step: Step,
    /// Write the table here [default: print it]
    #[arg(long, global = true, value_name = "FILE", display_order = 90)]
    out: Option<PathBuf>,
    /// Replace that file
    #[arg(long, global = true, display_order = 91)]
    force: bool,
}

#[derive(clap::Subcommand)]
enum Step {
    /// A fishery's age compositions, with each month's samples weighted by its landings
    AgeComposition(ages::Composition),
    /// Length compositions by sex and part of the catch, expanded to the landings or a survey's strata
    LengthComposition(lengths::Composition),
    /// Conditional age at length: the ages of the fish in each bin of length
    AgeAtLength(lengths::AgeAtLength),
    /// An age-length key, empirical or smooth
    AgeLengthKey(ages::Key),
    /// A survey's abundance, biomass and weight at age, from its abundance at length and a key
    NumbersAtAge(ages::Numbers),
    /// Mean weight at age with its gaps filled, or as a random field over age, year and cohort
    WeightAtAge(ages::Weights),
    /// Catches by fleet and season, with missing ones filled in and the subpopulation's share taken
    Catches(series::Catches),
    /// An index of a survey's core and nearshore biomass together
    Survey(series::Survey),
    /// Priors for a survey's catchability, from ratios of biomass
    Catchability(series::Catchability),
    /// Spawning biomass by the daily egg production method
    EggProduction(series::Eggs),
    /// An index of the chance of a positive tow, by logistic regression
    PresenceAbsence(series::Presence),
}

pub fn run(arguments: &Arguments, observer: &dyn Observer) -> Result<Output, Error> {
    let step = match &arguments.step {
        Step::AgeComposition(options) => options.step(),
        Step::LengthComposition(options) => options.step(),
        Step::AgeAtLength(options) => options.step(),
        Step::AgeLengthKey(options) => options.step(),
        Step::NumbersAtAge(options) => options.step(),
        Step::WeightAtAge(options) => options.step(),
        Step::Catches(options) => options.step(),
        Step::Survey(options) => options.step(),
        Step::Catchability(options) => options.step(),
        Step::EggProduction(options) => options.step(),
        Step::PresenceAbsence(options) => options.step(),
    };
    let request = prepare::Request { step, out: arguments.out.clone(), force: arguments.force };
    let (prepared, sources) = prepare::run(&request, observer)?;
    Ok(command::prepared(prepared, &sources, request.out.as_deref()))
}
