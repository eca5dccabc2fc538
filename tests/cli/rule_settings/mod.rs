//! Harvest rules beside a model's own settings and units, and what `advise` says of its own limits.

mod model_settings;
mod options;
mod tables;
mod units;

use serde_json::Value;

use crate::workspace::{Workspace, in_project};

/// With a fit of the simulated stock in `run`.
fn fitted(options: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.json("fit", &in_project("examples/simulated"), &format!("--out run --no-report {options}"));
    workspace
}

fn has_warning(result: &Value, words: &str) -> bool {
    result["warnings"].as_array().unwrap().iter().any(|warning| warning.as_str().unwrap().contains(words))
}

#[track_caller]
fn assert_warns(result: &Value, words: &str) {
    assert!(has_warning(result, words), "{words} is not in {}", result["warnings"]);
}

/// What `advise` prints, on one line.
fn printed(workspace: &Workspace, options: &str) -> String {
    workspace.run("advise", "run", options).stdout.split_whitespace().collect::<Vec<_>>().join(" ")
}
