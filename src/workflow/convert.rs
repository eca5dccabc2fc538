//! Writes a model in the native format.

use std::path::{Path, PathBuf};

use super::files::write_all;
use super::{ModelRequest, Observer};
use crate::error::Error;
use crate::formats::native;

/// Returns the paths of the files. With `force`, they replace files of the same names.
pub fn run(model: &ModelRequest, out: &Path, force: bool, observer: &dyn Observer) -> Result<Vec<PathBuf>, Error> {
    let (stock, sources) = model.load(observer)?;
    write_all(out, &native::files(&stock), force, &sources.inputs)
}
