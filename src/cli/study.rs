//! `baranov study`

use std::path::PathBuf;

use serde_json::json;

use super::options::count;
use crate::error::Error;
use crate::report::command::Output;
use crate::workflow::{Observer, on_threads, study};

#[derive(clap::Args)]
#[command(after_help = "The same command goes on with a study that was stopped.

Example:
  baranov study study.toml --out results --replicates 10")]
pub struct Arguments {
    /// The study file
    study: PathBuf,
    /// A new or empty folder, or one that holds this study
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Run it as a Slurm job array, and not on this machine
    #[arg(long, conflicts_with = "threads")]
    slurm: bool,
    /// In place of the file's count
    #[arg(long, value_name = "N", value_parser = count(1, 100_000))]
    replicates: Option<usize>,
    /// The folder of stored replicates, in place of the file's
    #[arg(long, value_name = "DIR")]
    stored: Option<PathBuf>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = count(1, 1024))]
    threads: Option<usize>,
    /// Run one task of a round that was submitted
    #[arg(long, num_args = 2, value_names = ["ROUND", "TASK"], hide = true)]
    task: Vec<usize>,
}

pub fn run(arguments: &Arguments, observer: &dyn Observer) -> Result<Output, Error> {
    let request = study::Request {
        study: arguments.study.clone(),
        out: arguments.out.clone(),
        slurm: arguments.slurm,
        replicates: arguments.replicates,
        stored: arguments.stored.clone(),
    };
    on_threads(arguments.threads, || {
        if let [round, task] = arguments.task[..] {
            study::run_task(&request, round, task, observer)?;
            return Ok(Output::new(String::new(), json!({})));
        }
        Ok(study::run(&request, observer)?.output(&request.out))
    })
}
