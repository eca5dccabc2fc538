//! `baranov evaluate`

use std::path::PathBuf;

use super::options::ModelOptions;
use super::output::{Output, warn};
use crate::error::Error;
use crate::estimate::Evaluation;
use crate::report::{json, results};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov evaluate my-assessment --par my-assessment/ss3.par")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelOptions,
    /// Parameter values: a Stock Synthesis or ASAP .par file, or a fit's mode.json [default: the starting values]
    #[arg(long, value_name = "FILE")]
    par: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let stock = arguments.model.load_at(arguments.par.as_deref())?;
    let evaluation = Evaluation::new(&stock)?;
    warn(&evaluation.warnings);
    Ok(Output::new(results::evaluation(&stock, &evaluation), json::evaluation(&stock, &evaluation)))
}
