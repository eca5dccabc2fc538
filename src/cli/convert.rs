//! `baranov convert`

use std::path::PathBuf;

use super::options::ModelOptions;
use crate::error::Error;
use crate::report::command::{self, Output};
use crate::workflow::{Observer, convert};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov convert my-assessment --out my-native-model")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelOptions,
    /// The folder for model.toml and its tables
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace files of the same names
    #[arg(long)]
    force: bool,
}

pub fn run(arguments: &Arguments, observer: &dyn Observer) -> Result<Output, Error> {
    let paths = convert::run(&arguments.model.request(), &arguments.out, arguments.force, observer)?;
    Ok(command::files(&paths))
}
