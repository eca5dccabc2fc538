//! `baranov resume`

use std::path::PathBuf;

use super::options::count;
use super::stopping::GoalOptions;
use crate::error::Error;
use crate::report::command::Output;
use crate::workflow::{Observer, on_threads, resume};

#[derive(clap::Args)]
#[command(
    after_help = "With no goal, a run that was stopped keeps its own, and a finished one goes on until it has converged.

Examples:
  baranov resume runs/hake-1 --ess 4000 --budget 2h
  baranov resume runs/hake-1 --budget 0s"
)]
pub struct Arguments {
    /// A folder that sample wrote, finished or not
    run: PathBuf,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = count(1, 1024))]
    threads: Option<usize>,
    /// Go on from the draws before any damage in a chain's log, which is first copied aside
    #[arg(long)]
    salvage: bool,
    /// Leave out report.html and the Bayesian checks
    #[arg(long)]
    no_report: bool,
    #[command(flatten)]
    goals: GoalOptions,
}

pub fn run(arguments: &Arguments, observer: &dyn Observer) -> Result<Output, Error> {
    let request = resume::Request {
        run: arguments.run.clone(),
        salvage: arguments.salvage,
        with_report: !arguments.no_report,
        goals: arguments.goals.request(),
    };
    Ok(on_threads(arguments.threads, || resume::run(&request, observer))?.output())
}
