//! `baranov convert`

use std::path::PathBuf;

use super::files::write_all;
use super::options::ModelOptions;
use super::output::Output;
use crate::error::Error;
use crate::formats::native;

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

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let (stock, sources) = arguments.model.load()?;
    write_all(&arguments.out, native::files(&stock), arguments.force, &sources.inputs)
}
