//! The output of the commands that read or write a model, with no fitting.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::output::{Output, written_to};
use crate::advice::HarvestControlRule;
use crate::diagnose::{Agreement, Comparison};
use crate::estimate::Evaluation;
use crate::formats::Sources;
use crate::prepare::Prepared;
use crate::report::{description, diagnostics, json, results};
use crate::simulate::Replicate;
use crate::stock::Stock;

pub fn check(stock: &Stock, rule: &HarvestControlRule, notes: &[String], warnings: &[String]) -> Output {
    let json = json!({
        "name": stock.name,
        "first_year": stock.calendar.first_year,
        "last_year": stock.calendar.last_year,
        "fleets": stock.fleets.iter().map(|fleet| &fleet.name).collect::<Vec<_>>(),
        "parameters": stock.estimated_count(),
        "notes": notes,
        "warnings": warnings,
    });
    Output::new(description::text(stock, rule, notes), json)
}

/// The comparison with SS3 takes the place of the model's description, and adds to its keys.
pub fn compared(description: Output, comparison: &Comparison) -> Output {
    let matches = json!({ "matches": comparison.verdict == Agreement::Matches });
    let json = json::extended(json::extended(description.json, matches), json!(comparison));
    Output::new(diagnostics::against(comparison).text(), json)
}

pub fn evaluation(stock: &Stock, evaluation: &Evaluation) -> Output {
    Output::new(results::evaluation(stock, evaluation), json::evaluation(stock, evaluation))
}

/// Lists the files that were written.
pub fn files(paths: &[PathBuf]) -> Output {
    let names: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
    Output::new(paths.iter().map(|path| written_to(path)).collect(), json!({ "files": names }))
}

/// Lists an example's files, and the command to try on them.
pub fn example(paths: &[PathBuf], next_command: &str) -> Output {
    let mut output = files(paths);
    output.text += &format!("Next, in that folder: {next_command}\n");
    output
}

/// Gives a prepared table, unless it was written to `out`.
pub fn prepared(prepared: Prepared, sources: &Sources, out: Option<&Path>) -> Output {
    let Prepared { text, json, converged } = prepared;
    let remarks = json!({ "converged": converged, "notes": sources.notes, "warnings": sources.warnings });
    Output { text: out.map_or(text, written_to), json: json::extended(json, remarks), converged }
}

/// One replicate of an operating model.
pub struct Simulated {
    pub replicate: Replicate,
    pub seed: u64,
    /// Which of the seed's replicates it is.
    pub number: usize,
}

impl Simulated {
    /// The contents of `truth.json`.
    pub fn truth(&self) -> Value {
        let heading = json!({ "format_version": 1, "seed": self.seed, "replicate": self.number });
        json::extended(heading, json::truth(&self.replicate))
    }

    pub fn output(&self, folder: &Path) -> Output {
        let out = folder.display().to_string();
        let text = format!("Written to {out}, with the true values in truth.json\n");
        Output::new(text, json::extended(self.truth(), json!({ "out": out })))
    }
}
