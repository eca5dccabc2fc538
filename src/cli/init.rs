//! `baranov init`

use std::path::PathBuf;

use clap::ValueEnum;
use include_dir::{Dir, File, include_dir};

use super::files::write_all;
use super::output::Output;
use crate::error::Error;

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
}

impl Example {
    /// Its files, and the command that comes next.
    fn contents(self) -> (&'static Dir<'static>, &'static str) {
        macro_rules! embedded {
            ($path:tt) => {{
                static FOLDER: Dir<'static> = include_dir!($path);
                &FOLDER
            }};
        }
        let (sample, study) = ("baranov sample .", "baranov study study.toml --out results");
        match self {
            Self::Simulated => (embedded!("$CARGO_MANIFEST_DIR/examples/simulated"), sample),
            Self::Sardine1998 => (embedded!("$CARGO_MANIFEST_DIR/examples/sardine-1998"), sample),
            Self::Raw => (embedded!("$CARGO_MANIFEST_DIR/examples/raw"), "baranov prepare --help"),
            Self::Li2021 => (embedded!("$CARGO_MANIFEST_DIR/examples/li-2021"), study),
            Self::Calibration => (embedded!("$CARGO_MANIFEST_DIR/examples/calibration"), study),
        }
    }
}

/// Without the script that made an example's tables, which would overwrite those that a user puts in their place.
fn files(folder: &Dir<'static>) -> Vec<&'static File<'static>> {
    let own = folder.files().filter(|file| file.path().extension().is_none_or(|own| own != "py"));
    own.chain(folder.dirs().flat_map(files)).collect()
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let (example, next) = arguments.example.contents();
    let named = files(example).into_iter().map(|file| (file.path(), file.contents()));
    let mut output = write_all(&arguments.folder, named, arguments.force, &[])?;
    output.text += &format!("Next, in that folder: {next}\n");
    Ok(output)
}
