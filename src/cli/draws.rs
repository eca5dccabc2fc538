//! `baranov draws`

use std::path::PathBuf;

use crate::error::Error;
use crate::report::command::{self, Output};
use crate::workflow::{Observer, draws};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov draws runs/sardine-1/advice/cautious --out cautious.nc")]
pub struct Arguments {
    /// A folder that advise wrote, under the advice/ of a sampled run
    scenario: PathBuf,
    /// A new file, which gets the layout of posterior.nc
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

pub fn run(arguments: &Arguments, observer: &dyn Observer) -> Result<Output, Error> {
    let written = draws::run(&arguments.scenario, &arguments.out, observer)?;
    Ok(command::draws(&written.advice, written.converged, &arguments.out))
}
