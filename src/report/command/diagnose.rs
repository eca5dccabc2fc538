//! The output of `diagnose`.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::output::{Output, written_to};
use crate::diagnose::{Checks, Diagnostics};
use crate::report::{Section, diagnostics, json};
use crate::stock::Stock;

pub struct Diagnosed {
    pub stock: Stock,
    /// The results of the steps that refit the model, in the order in which they were run.
    pub found: Vec<Diagnostics>,
    pub checks: Option<Checks>,
    /// A line for each fit that failed.
    pub failures: Vec<String>,
    /// Whether the model itself has converged.
    pub converged: bool,
    /// Whether every step was asked for. Each result then stands under its step's name in the JSON.
    pub has_all_steps: bool,
    /// The run's folder.
    pub path: PathBuf,
}

impl Diagnosed {
    pub fn output(&self) -> Output {
        let mut text = String::new();
        let mut by_step = json!({});
        for found in &self.found {
            text.extend(diagnostics::sections(found, &self.stock).iter().map(Section::text));
            for (step, result) in found.steps() {
                by_step[step] = result;
            }
        }
        if let Some(checks) = &self.checks {
            text += &diagnostics::checks(checks, &self.stock.units).text();
            by_step["checks"] = json!(checks);
        }
        text += &written_to(&self.path);

        let results = if self.has_all_steps { by_step } else { single_step(&by_step) };
        let run = self.path.display().to_string();
        let json = json::extended(results, json!({ "converged": self.converged, "failed": self.failures, "run": run }));
        Output { text, json, converged: self.converged }
    }
}

/// One step's keys. If its result is a list, they are those of the first item, with the list under the step's name.
fn single_step(by_step: &Value) -> Value {
    match by_step.as_object().and_then(|steps| steps.values().next()) {
        Some(Value::Array(list)) => json::extended(list.first().cloned().unwrap_or(json!({})), by_step.clone()),
        Some(result) => result.clone(),
        None => json!({}),
    }
}
