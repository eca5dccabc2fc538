//! `baranov evaluate`

use std::path::PathBuf;

use super::options::ModelOptions;
use crate::error::Error;
use crate::report::command::{self, Output};
use crate::workflow::{Observer, evaluate};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov evaluate my-assessment --par my-assessment/ss3.par")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelOptions,
    /// Parameter values: a Stock Synthesis or ASAP .par file, or a fit's mode.json [default: the starting values]
    #[arg(long, value_name = "FILE")]
    par: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, observer: &dyn Observer) -> Result<Output, Error> {
    let (stock, evaluation) = evaluate::run(&arguments.model.request(), arguments.par.as_deref(), observer)?;
    Ok(command::evaluation(&stock, &evaluation))
}
