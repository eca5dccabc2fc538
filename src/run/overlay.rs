//! `proposed.toml`: an overlay on the run's model, which the user may edit.

use std::fs;
use std::path::{Path, PathBuf};

use super::Record;
use super::checksums::{hash, text_matches};
use super::disk::{remove, write_bytes};
use super::folder::{MODEL, RunFolder};
use crate::error::Error;
use crate::formats::native;
use crate::stock::{Restraint, Stock};

/// Where an overlay lies while it is tried.
const TRIAL: &str = ".proposed.toml";

pub struct OverlayFile {
    pub path: PathBuf,
    /// Where it lies once its run has replaced any earlier one.
    pub final_path: PathBuf,
    pub sha256: String,
}

/// Removes the overlay that an earlier run proposed, unless it has been edited. It would not suit another model.
pub(super) fn clear_overlay(run: &Path, earlier: &Record) -> Result<(), Error> {
    let proposal = &earlier.result["proposed_overlay"];
    let name = proposal["path"].as_str().and_then(|path| Path::new(path).file_name());
    match name.map(|name| run.join(name)).zip(proposal["sha256"].as_str()) {
        Some((path, sha256)) if text_matches(&path, sha256) => remove(&path),
        _ => Ok(()),
    }
}

impl RunFolder {
    /// Lets `read` read an overlay, which is then removed.
    pub fn with_overlay<T>(
        &self,
        stock: &Stock,
        restraints: &[(String, Restraint)],
        read: impl FnOnce(&Path) -> T,
    ) -> Result<T, Error> {
        let path = self.path().join(TRIAL);
        write_bytes(&path, native::overlay(stock, MODEL, restraints))?;
        let result = read(&path);
        remove(&path)?;
        Ok(result)
    }

    /// Writes an overlay under the first name that holds no other.
    pub fn write_overlay(
        &self,
        stock: &Stock,
        preface: &str,
        restraints: &[(String, Restraint)],
    ) -> Result<OverlayFile, Error> {
        let text = format!("{preface}{}", native::overlay(stock, MODEL, restraints));
        let holds_other = |path: PathBuf| path.exists() && !fs::read_to_string(path).is_ok_and(|held| held == text);
        let mut name = String::from("proposed.toml");
        let mut number = 1;
        while holds_other(self.home().join(&name)) || holds_other(self.path().join(&name)) {
            number += 1;
            name = format!("proposed-{number}.toml");
        }
        let path = self.path().join(&name);
        write_bytes(&path, &text)?;
        Ok(OverlayFile { path, final_path: self.home().join(name), sha256: hash(text) })
    }
}
