//! Writes one of the examples that are built into the program.

use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

use super::files::write_all;
use crate::error::Error;

static SIMULATED: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/examples/simulated");
static SARDINE_1998: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/examples/sardine-1998");
static LENGTHS: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/examples/lengths");
static TWO_AREAS: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/examples/two-areas");
static RAW: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/examples/raw");
static LI_2021: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/examples/li-2021");
static CALIBRATION: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/examples/calibration");
static CALIBRATION_GROWTH: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/examples/calibration-growth");

#[derive(Clone, Copy)]
pub enum Example {
    Simulated,
    Lengths,
    TwoAreas,
    Sardine1998,
    Raw,
    Li2021,
    Calibration,
    CalibrationGrowth,
}

impl Example {
    fn folder(self) -> &'static Dir<'static> {
        match self {
            Self::Simulated => &SIMULATED,
            Self::Lengths => &LENGTHS,
            Self::TwoAreas => &TWO_AREAS,
            Self::Sardine1998 => &SARDINE_1998,
            Self::Raw => &RAW,
            Self::Li2021 => &LI_2021,
            Self::Calibration => &CALIBRATION,
            Self::CalibrationGrowth => &CALIBRATION_GROWTH,
        }
    }

    /// The command to try first, in the example's folder.
    pub fn next_command(self) -> &'static str {
        match self {
            Self::Simulated | Self::Lengths | Self::TwoAreas | Self::Sardine1998 => "baranov sample .",
            Self::Raw => "baranov prepare --help",
            Self::Li2021 | Self::Calibration | Self::CalibrationGrowth => "baranov study study.toml --out results",
        }
    }
}

/// Returns the paths of the files. With `force`, they replace files of the same names.
pub fn run(example: Example, out: &Path, force: bool) -> Result<Vec<PathBuf>, Error> {
    write_all(out, &files(example.folder()), force, &[])
}

/// Leaves out the script that made an example's tables, which would overwrite those that a user puts in their place.
fn files(folder: &Dir<'static>) -> Vec<(&'static Path, &'static [u8])> {
    let mut found = Vec::new();
    for file in folder.files() {
        if file.path().extension().is_none_or(|extension| extension != "py") {
            found.push((file.path(), file.contents()));
        }
    }
    found.extend(folder.dirs().flat_map(files));
    found
}
