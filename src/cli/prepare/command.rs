//! Runs one step, and prints or writes what it makes.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::{ages, series};
use crate::cli::output::{Output, tell, warn};
use crate::error::Error;
use crate::formats::Sources;
use crate::prepare::Prepared;
use crate::report::json::extended;
use crate::run::write_whole;
use crate::stock::{InputError, Origin};
use crate::workflow::folded;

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

impl Arguments {
    fn prepare(&self, sources: &mut Sources) -> Result<Prepared, InputError> {
        match &self.step {
            Step::AgeComposition(step) => step.run(sources),
            Step::AgeLengthKey(step) => step.run(sources),
            Step::NumbersAtAge(step) => step.run(sources),
            Step::WeightAtAge(step) => step.run(sources),
            Step::Catches(step) => step.run(sources),
            Step::Survey(step) => step.run(sources),
            Step::Catchability(step) => step.run(self.out.as_deref(), sources),
            Step::EggProduction(step) => step.run(sources),
            Step::PresenceAbsence(step) => step.run(sources),
        }
    }

    fn write(&self, out: &Path, text: &str, sources: &Sources) -> Result<(), Error> {
        let is_input = sources
            .inputs
            .iter()
            .any(|input| out.exists() && input.path.canonicalize().ok() == out.canonicalize().ok());
        match (is_input, out.exists() && !self.force) {
            (true, _) => {
                Err(Origin::file(out).error("--out names one of the inputs").help("choose another file").into())
            }
            (_, true) => Err(Origin::file(out).error("the file exists").help("choose another, or give --force").into()),
            _ => write_whole(out, |temporary| fs::write(temporary, text)),
        }
    }
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let mut sources = Sources::default();
    let Prepared { mut text, json, converged } = arguments.prepare(&mut sources)?;
    if let Some(out) = &arguments.out {
        arguments.write(out, &text, &sources)?;
        text = format!("Written to {}\n", out.display());
    }
    sources.warnings.extend((!converged).then(|| "NOT CONVERGED: the fit did not reach a minimum".into()));
    folded(&sources.notes).iter().for_each(|note| tell("note", note));
    warn(&sources.warnings);
    let more = json!({ "converged": converged, "notes": sources.notes, "warnings": sources.warnings });
    Ok(Output { text, json: extended(json, more), converged })
}
