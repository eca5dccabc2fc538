//! A folder that is both a model and a run, and names that a run could not store.

use super::runs::model;
use crate::workspace::{Workspace, assert_close, number, read_json};

#[test]
fn a_folder_whose_model_has_changed_since_its_run_is_read_as_that_model() {
    let workspace = Workspace::new();
    workspace.copy(model(), "both");
    let before = workspace.json("fit", "both", "--out both --no-report");
    assert_eq!(workspace.json("diagnose", "residuals", "both --no-report")["run"], "both");
    assert!(!workspace.run("advise", "both", "").stderr.contains("beside"));

    workspace.replace("both/catches.csv", "2024,trawl,", "2024,trawl,1");
    let after = workspace.json("fit", "both", "--out after --no-report");
    let ofl = |fit: &serde_json::Value| number(&fit["advice"]["ofl"]);
    assert!(ofl(&after) < 0.9 * ofl(&before));

    let bridge = workspace.json("bridge", &model(), "both");
    let last_step = bridge["steps"].as_array().unwrap().last().unwrap();
    assert_close(number(&last_step["fit"]["ofl"]) / ofl(&after), 1.0, 1e-4);
    let diagnosed = workspace.json("diagnose", "residuals", "both --no-report");
    let record = read_json(workspace.path(diagnosed["run"].as_str().unwrap()).join("run.json"));
    assert_close(number(&record["result"]["objective"]), number(&after["objective"]), 1e-6);

    // What takes only a run gives the run's results, and says so.
    assert_close(number(&workspace.json("advise", "both", "")["ofl"]) / ofl(&before), 1.0, 1e-6);
    let readers = [("advise", "both", ""), ("report", "both", ""), ("simulate", "both", "--from both --out new")];
    for (command, target, options) in readers {
        assert!(
            workspace.run(command, target, options).stderr.contains("not made from the model that is now beside it")
        );
    }
    workspace.refuses("fit", "after", "", &["no model.toml", "for the model inside it"]);
}

/// The example, with its survey renamed.
fn with_survey_named(in_toml: &str, name: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.json("convert", &model(), "--out model");
    workspace
        .write("model/model.toml", &workspace.read("model/model.toml").replace(".survey", &format!(".\"{in_toml}\"")));
    for table in ["indices", "compositions", "weights"].map(|table| format!("model/{table}.csv")) {
        workspace.write(&table, &workspace.read(&table).replace("survey,", &format!("\"{name}\",")));
    }
    workspace
}

#[test]
fn a_name_that_netcdf_cannot_hold_is_refused_on_reading() {
    let long = "x".repeat(300);
    let slashes = "/".repeat(90);
    let cases = [
        ("a\\nb", "a\nb", "control character"),
        ("a\\tb", "a\tb", "control character"),
        ("a\\u001Bb", "a\u{1B}b", "control character"),
        (&long, &long, "too long"),
        (&slashes, &slashes, "too long"),
        ("trawl_observation", "trawl_observation", "clashes"),
    ];
    for (in_toml, name, words) in cases {
        let workspace = with_survey_named(in_toml, name);
        for command in ["check", "sample"] {
            workspace.refuses(command, "model", "", &[words, "model.toml, line"]);
        }
        assert!(
            !workspace.run("check", "model", "").stderr.contains(['\t', '\u{1B}']) && !workspace.path("runs").exists()
        );
    }
}

#[test]
fn an_unusual_name_that_passes_is_sampled_and_reported() {
    let name = format!("a/b %ñ, =1 {}", "x".repeat(200));
    let workspace = with_survey_named(&name, &name);
    let ran = workspace.run("sample", "model", "--chains 1 --draws 20 --warmup 40 --out run");
    assert!(ran.code == 3 && workspace.path("run/report.html").exists(), "{}", ran.stderr);
}
