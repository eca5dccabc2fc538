//! `baranov report`

use std::path::PathBuf;

use crate::error::Error;
use crate::report::command::{self, Output};
use crate::workflow::{Observer, report};

/// The lines of more runs than this cannot be told apart.
const MAX_RUNS: usize = 21;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  baranov report runs/sardine-1 --figures figures
  baranov report runs/base runs/francis --out weights.html")]
pub struct Arguments {
    /// A folder that fit or sample wrote, or several to compare
    #[arg(required = true, num_args = 1..=MAX_RUNS, value_name = "RUN")]
    runs: Vec<PathBuf>,
    /// The page to write [default: the run's report.html, or comparison.html for several]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Also write each figure as SVG, and each figure's and table's numbers as CSV, to a new or empty folder
    #[arg(long, value_name = "DIR")]
    figures: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, observer: &dyn Observer) -> Result<Output, Error> {
    let request = report::Request {
        runs: arguments.runs.clone(),
        out: arguments.out.clone(),
        figures: arguments.figures.clone(),
    };
    let written = report::run(&request, observer)?;
    Ok(command::report(&written.runs, &written.path))
}
