//! `baranov simulate`

use std::fs;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::json;

use super::options::ModelOptions;
use super::output::{Output, warn};
use super::report::check_empty;
use crate::error::Error;
use crate::formats::{Sources, native};
use crate::report::json;
use crate::run::{StoredRun, write_whole};
use crate::simulate::{OperatingModel, Values};
use crate::stock::SimulatedError;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov simulate my-stock --par runs/mode/mode.json --out new-data --seed 2")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelOptions,
    /// A new or empty folder for the model with its new data, and the truth
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// True values: a Stock Synthesis or ASAP .par file, or a fit's mode.json [default: the starting values]
    #[arg(long, value_name = "FILE", group = "values")]
    par: Option<PathBuf>,
    /// Draw the true values from the priors
    #[arg(long, group = "values")]
    prior: bool,
    /// Take them from a run of the model: one of its draws, or its mode
    #[arg(long, value_name = "RUN", group = "values")]
    from: Option<PathBuf>,
    /// What is drawn anew: deviations and observations, observations alone, their own residuals, or nothing
    #[arg(long, default_value = "all", value_parser = kinds_of_error())]
    errors: SimulatedError,
    /// The same seed and replicate give the same data, here and in a study
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Which of the seed's replicates to make
    #[arg(long, value_name = "N", default_value_t = 1)]
    replicate: usize,
}

fn kinds_of_error() -> impl TypedValueParser<Value = SimulatedError> {
    PossibleValuesParser::new(SimulatedError::WORDS.map(|own| own.0)).map(|word| SimulatedError::named(&word))
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let &Arguments { ref out, errors, seed, replicate: number, .. } = arguments;
    let stock = arguments.model.load_at(arguments.par.as_deref())?;
    check_empty(out, "--out")?;
    let mut sources = Sources::default();
    let (stock, values) = match &arguments.from {
        Some(run) => Values::of_run(&StoredRun::open(run)?, stock, &mut sources)?,
        None => (stock, if arguments.prior { Values::Prior } else { Values::Given }),
    };
    let replicate = OperatingModel { stock, values, errors }.replicate(seed, number)?;
    warn(&[sources.warnings, replicate.warnings.clone()].concat());
    let truth =
        json::extended(json!({ "format_version": 1, "seed": seed, "replicate": number }), json::truth(&replicate));
    let save = |path: PathBuf, text: String| write_whole(&path, |temporary| fs::write(temporary, text));
    save(out.join("truth.json"), format!("{truth:#}\n"))?;
    for (folder, stock) in [(out.join("truth"), &replicate.truth), (out.clone(), &replicate.data)] {
        native::files(stock).into_iter().rev().try_for_each(|(name, text)| save(folder.join(name), text))?;
    }
    let out = out.display().to_string();
    Ok(Output::new(
        format!("Written to {out}, with the true values in truth.json\n"),
        json::extended(truth, json!({ "out": out })),
    ))
}
