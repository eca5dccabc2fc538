//! `baranov bootstrap`

use std::path::PathBuf;

use super::options::{ModelOptions, count};
use crate::error::Error;
use crate::report::command::Output;
use crate::workflow::{Observer, bootstrap, on_threads};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov bootstrap my-stock --replicates 500 --residuals")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelOptions,
    /// A new or empty folder for the results [default: a new runs/bootstrap-<n>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many sets of data to fit
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = count(2, 100_000))]
    replicates: usize,
    /// Draw the fit's own residuals again, in place of errors from the likelihoods
    #[arg(long)]
    residuals: bool,
    /// A sampled run of the model, whose intervals are set beside the bootstrap's
    #[arg(long, value_name = "RUN")]
    posterior: Option<PathBuf>,
    /// The same seed gives the same results at any number of threads
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = count(1, 1024))]
    threads: Option<usize>,
}

pub fn run(arguments: &Arguments, observer: &dyn Observer) -> Result<Output, Error> {
    let request = bootstrap::Request {
        model: arguments.model.request(),
        out: arguments.out.clone(),
        replicates: arguments.replicates,
        residuals: arguments.residuals,
        posterior: arguments.posterior.clone(),
        seed: arguments.seed,
    };
    on_threads(arguments.threads, || Ok(bootstrap::run(&request, observer)?.output()))
}
