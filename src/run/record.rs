//! `run.json`: what was run, on what, and how it ended.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::checksums::Checksums;
use super::folder::{SS3_DERIVED_POSTERIORS, SS3_PAR, SS3_POSTERIORS};
use crate::formats::Input;

/// Of the run folder as a whole.
pub(super) const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Fit,
    Sample,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub format_version: u32,
    pub program_version: String,
    pub kind: Kind,
    pub model: String,
    pub inputs: Vec<HashedInput>,
    /// Of the run's own files.
    #[serde(default)]
    pub(super) checksums: Checksums,
    /// The command's options, the seed among them.
    pub settings: Value,
    /// False until every other file has been written.
    pub finished: bool,
    pub converged: bool,
    /// The diagnostics behind the verdict, and the advice.
    pub result: Value,
    pub warnings: Vec<String>,
    /// What only the source files can say of the columns of the files for Stock Synthesis.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ss3_columns: Option<Value>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct HashedInput {
    pub path: String,
    pub sha256: String,
}

impl Record {
    /// Of a run that is about to begin.
    pub fn new(kind: Kind, model: &str, inputs: &[Input], settings: Value) -> Self {
        let hashed =
            |input: &Input| HashedInput { path: input.path.display().to_string(), sha256: input.sha256.clone() };
        Self {
            format_version: FORMAT_VERSION,
            program_version: env!("CARGO_PKG_VERSION").into(),
            kind,
            model: model.into(),
            inputs: inputs.iter().map(hashed).collect(),
            checksums: Checksums::default(),
            settings,
            finished: false,
            converged: false,
            result: Value::Null,
            warnings: Vec::new(),
            ss3_columns: None,
        }
    }

    /// The files in the layouts of Stock Synthesis that the run writes.
    pub(super) fn ss3_files(&self) -> &'static [&'static str] {
        match (self.kind, self.settings["ss3_output"] == true) {
            (Kind::Fit, true) => &[SS3_PAR],
            (Kind::Sample, true) => &[SS3_POSTERIORS, SS3_DERIVED_POSTERIORS],
            (_, false) => &[],
        }
    }

    pub fn finish(self, converged: bool, result: Value, warnings: Vec<String>) -> Self {
        Self { finished: true, converged, result, warnings, ..self }
    }
}
