//! `proposed.toml`: an overlay on the run's model, which belongs to the user once it is written.

use std::fs;
use std::path::{Path, PathBuf};

use super::disk::{remove, write_bytes};
use super::folder::{MODEL, RunFolder};
use crate::error::Error;
use crate::formats::native;
use crate::stock::{Restraint, Stock};

/// Where an overlay lies while it is tried.
const TRIAL: &str = ".proposed.toml";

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

    /// Writes an overlay under the first name that holds no other, and gives its path once the run is in place.
    pub fn write_overlay(
        &self,
        stock: &Stock,
        preface: &str,
        restraints: &[(String, Restraint)],
    ) -> Result<PathBuf, Error> {
        let text = format!("{preface}{}", native::overlay(stock, MODEL, restraints));
        let holds_other = |path: PathBuf| path.exists() && !fs::read_to_string(path).is_ok_and(|held| held == text);
        let mut name = String::from("proposed.toml");
        let mut number = 1;
        while holds_other(self.home().join(&name)) || holds_other(self.path().join(&name)) {
            number += 1;
            name = format!("proposed-{number}.toml");
        }
        write_bytes(&self.path().join(&name), &text)?;
        Ok(self.home().join(name))
    }
}
