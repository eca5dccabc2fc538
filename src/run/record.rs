//! `run.json`: what was run, on what, and how it ended.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::checksums::Checksums;
use super::folder::{SS3_DERIVED_POSTERIORS, SS3_PAR, SS3_POSTERIORS};
use super::settings::Settings;
use crate::estimate::End;
use crate::formats::Input;
use crate::model::ObjectiveKind;

/// The version of the format of the run folder as a whole.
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
    /// The checksums of the run's own files.
    #[serde(default)]
    pub(super) checksums: Checksums,
    /// The command's options, the seed among them.
    pub settings: Settings,
    /// False until every other file has been written.
    pub finished: bool,
    pub converged: bool,
    /// The convergence diagnostics and the advice, as `--json` prints them.
    pub result: Value,
    pub warnings: Vec<String>,
    /// The columns of the files in the source program's layouts, which only the source files can give.
    #[serde(rename = "ss3_columns", skip_serializing_if = "Option::is_none")]
    pub source_columns: Option<Value>,
    /// The comparison with the source program's own report, if one lay in the model's folder.
    #[serde(rename = "ss3_comparison", skip_serializing_if = "Option::is_none")]
    pub source_comparison: Option<Value>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct HashedInput {
    pub path: String,
    pub sha256: String,
}

impl Record {
    /// The record of a run that is about to begin.
    pub fn new(model: &str, inputs: &[Input], settings: Settings) -> Self {
        let kind = match settings {
            Settings::Fit(_) => Kind::Fit,
            Settings::Sample(_) => Kind::Sample,
        };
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
            source_columns: None,
            source_comparison: None,
        }
    }

    /// The files in the layouts of Stock Synthesis that the run writes.
    pub(super) fn ss3_files(&self) -> &'static [&'static str] {
        match (self.kind, self.settings.source_output()) {
            (Kind::Fit, true) => &[SS3_PAR],
            (Kind::Sample, true) => &[SS3_POSTERIORS, SS3_DERIVED_POSTERIORS],
            (_, false) => &[],
        }
    }

    /// The density that the run is of.
    pub fn objective_kind(&self) -> ObjectiveKind {
        let is_source_density = self.settings.of_sample().is_some_and(|settings| settings.source_density);
        match self.kind {
            Kind::Fit => ObjectiveKind::Mode,
            Kind::Sample if is_source_density => ObjectiveKind::SourcePosterior,
            Kind::Sample => ObjectiveKind::Posterior,
        }
    }

    pub fn ended_by(&self, end: End) -> bool {
        self.result["ended_by"] == json!(end)
    }

    pub fn finish(self, converged: bool, result: Value, warnings: Vec<String>) -> Self {
        Self { finished: true, converged, result, warnings, ..self }
    }
}
