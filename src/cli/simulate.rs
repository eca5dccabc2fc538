//! `baranov simulate`

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::options::ModelOptions;
use crate::error::Error;
use crate::report::command::Output;
use crate::stock::SimulatedError;
use crate::workflow::Observer;
use crate::workflow::simulate::{self, TrueValues};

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
    PossibleValuesParser::new(SimulatedError::WORDS.map(|(word, _)| word)).map(|word| SimulatedError::named(&word))
}

pub fn run(arguments: &Arguments, observer: &dyn Observer) -> Result<Output, Error> {
    let true_values = match (&arguments.par, &arguments.from) {
        (Some(file), _) => TrueValues::ParFile(file.clone()),
        (None, Some(run)) => TrueValues::Run(run.clone()),
        (None, None) if arguments.prior => TrueValues::Priors,
        (None, None) => TrueValues::StartingValues,
    };
    let request = simulate::Request {
        model: arguments.model.request(),
        out: arguments.out.clone(),
        true_values,
        errors: arguments.errors,
        seed: arguments.seed,
        replicate: arguments.replicate,
    };
    Ok(simulate::run(&request, observer)?.output(&request.out))
}
