//! `baranov init`

use std::path::PathBuf;

use clap::ValueEnum;

use crate::error::Error;
use crate::report::command::{self, Output};
use crate::workflow::init;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov init my-stock")]
pub struct Arguments {
    /// The folder to write to, which is made if need be
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Which example
    #[arg(long, value_name = "NAME", default_value = "simulated")]
    example: Example,
    /// Replace files of the same names
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Example {
    /// A simulated stock with one fishery, one survey and age compositions
    Simulated,
    /// A simulated stock with two sexes, growth, lengths, ages at length and discards
    Lengths,
    /// A simulated stock with two areas, movement and tags
    TwoAreas,
    /// The 1998 Pacific sardine assessment's catches and indices, and its variants
    #[value(name = "sardine-1998")]
    Sardine1998,
    /// Simulated raw samples, for `baranov prepare`
    Raw,
    /// The study of Li et al. (2021), for `baranov study`
    #[value(name = "li-2021")]
    Li2021,
    /// A study of whether intervals mean what they say
    Calibration,
    /// The same kind of study, on a model with lengths and estimated growth
    CalibrationGrowth,
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let example = match arguments.example {
        Example::Simulated => init::Example::Simulated,
        Example::Lengths => init::Example::Lengths,
        Example::TwoAreas => init::Example::TwoAreas,
        Example::Sardine1998 => init::Example::Sardine1998,
        Example::Raw => init::Example::Raw,
        Example::Li2021 => init::Example::Li2021,
        Example::Calibration => init::Example::Calibration,
        Example::CalibrationGrowth => init::Example::CalibrationGrowth,
    };
    let paths = init::run(example, &arguments.folder, arguments.force)?;
    Ok(command::example(&paths, example.next_command()))
}
