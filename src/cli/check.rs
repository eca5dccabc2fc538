//! `baranov check`

use std::path::PathBuf;

use super::options::ModelOptions;
use super::terminal::print_output;
use crate::diagnose::Agreement;
use crate::error::Error;
use crate::report::command::{self, Output};
use crate::workflow::{Observer, against, check};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  baranov check my-stock
  baranov check my-assessment --against my-assessment/Report.sso")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelOptions,
    /// Compare with Stock Synthesis's Report.sso or ss_summary.sso, at its parameters; exit with 1 if they differ
    #[arg(long, value_name = "REPORT")]
    against: Option<PathBuf>,
    /// The parameter values for --against [default: the report's, with the digits of a par file that agrees with it]
    #[arg(long, value_name = "FILE", requires = "against")]
    par: Option<PathBuf>,
}

/// A comparison that finds a difference is printed in full, and is then a failure.
pub fn run(arguments: &Arguments, json: bool, observer: &dyn Observer) -> Result<Output, Error> {
    let model = arguments.model.request();
    let checked = check::run(&model, observer)?;
    let description = command::check(&checked.stock, &checked.rule, &checked.sources.notes, &checked.warnings);
    let Some(report) = &arguments.against else { return Ok(description) };
    let request = against::Request { report: report.clone(), par: arguments.par.clone() };
    let comparison = against::compare(checked.stock, &checked.sources, &request)?;
    let output = command::compared(description, &comparison);
    if comparison.verdict == Agreement::Matches {
        return Ok(output);
    }
    print_output(&output, json)?;
    Err(Error::Failure(format!("Baranov's values differ from those of {}", comparison.report)))
}
