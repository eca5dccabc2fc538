//! `baranov bridge`

use std::path::PathBuf;

use super::options::count;
use super::rule_options::AdviceOptions;
use crate::error::Error;
use crate::report::command::Output;
use crate::workflow::{Observer, bridge, on_threads};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov bridge runs/hake-2024 hake-2025 --out bridge")]
pub struct Arguments {
    /// The earlier model, or a run of it
    old: PathBuf,
    /// The later one
    new: PathBuf,
    /// A new or empty folder for the results [default: a new runs/bridge-<n>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Override a key of the later model; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Sample each step, and give posterior medians in place of estimates at the mode
    #[arg(long)]
    sample: bool,
    /// The seed of every step's sampling
    #[arg(long, value_name = "N", default_value_t = 1, requires = "sample")]
    seed: u64,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = count(1, 1024))]
    threads: Option<usize>,
    #[command(flatten)]
    advice: AdviceOptions,
}

pub fn run(arguments: &Arguments, observer: &dyn Observer) -> Result<Output, Error> {
    let request = bridge::Request {
        old: arguments.old.clone(),
        new: arguments.new.clone(),
        overrides: arguments.set.clone(),
        management: arguments.advice.request(),
        sampling_seed: arguments.sample.then_some(arguments.seed),
        out: arguments.out.clone(),
    };
    on_threads(arguments.threads, || Ok(bridge::run(&request, observer)?.output()))
}
