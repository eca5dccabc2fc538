//! What is added to a finished run: the results of `diagnose`, and the report.

use std::fs;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;

use super::folder::{DIAGNOSTICS, REPORT, write_whole};
use super::stored::{StoredRun, read_json};
use crate::error::Error;
use crate::formats::Sources;
use crate::stock::Problem;

impl StoredRun {
    pub fn report_path(&self) -> PathBuf {
        self.path.join(REPORT)
    }

    pub fn diagnostics_path(&self) -> PathBuf {
        self.path.join(DIAGNOSTICS)
    }

    pub fn write_diagnostic(&self, name: impl AsRef<Path>, text: &str) -> Result<(), Error> {
        write_whole(&self.diagnostics_path().join(name), |temporary| fs::write(temporary, text))
    }

    /// The result of a step, if it has been run.
    pub fn diagnostic<T: DeserializeOwned>(&self, step: &str) -> Result<Option<T>, Problem> {
        let path = self.diagnostics_path().join(format!("{step}.json"));
        let read = path.exists().then(|| read_json(&path, &mut Sources::default())).transpose();
        read.map_err(|problem| problem.help("delete the file, and run that step of `baranov diagnose` again"))
    }
}
