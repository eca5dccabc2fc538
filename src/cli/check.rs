//! `baranov check`

use super::options::ModelOptions;
use crate::error::Error;
use crate::report::command::{self, Output};
use crate::workflow::{Observer, check};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov check my-stock")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelOptions,
}

pub fn run(arguments: &Arguments, observer: &dyn Observer) -> Result<Output, Error> {
    let checked = check::run(&arguments.model.request(), observer)?;
    Ok(command::check(&checked.stock, &checked.rule, &checked.notes, &checked.warnings))
}
