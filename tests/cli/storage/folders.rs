//! A folder that is both a model and a run, and names that a run could not store.

use super::runs::model;
use crate::workspace::{Desk, assert_close, number, read_json};

#[test]
fn a_folder_whose_model_has_changed_since_its_run_is_read_as_that_model() {
    let desk = Desk::new();
    desk.copy(model(), "both");
    let before = desk.json("fit", "both", "--out both --no-report");
    assert_eq!(desk.json("diagnose", "residuals", "both --no-report")["run"], "both");
    assert!(!desk.run("advise", "both", "").stderr.contains("beside"));

    desk.replace("both/catches.csv", "2024,trawl,", "2024,trawl,1");
    let after = desk.json("fit", "both", "--out after --no-report");
    let ofl = |fit: &serde_json::Value| number(&fit["advice"]["ofl"]);
    assert!(ofl(&after) < 0.9 * ofl(&before));

    let bridge = desk.json("bridge", &model(), "both");
    let last_step = bridge["steps"].as_array().unwrap().last().unwrap();
    assert_close(number(&last_step["fit"]["ofl"]) / ofl(&after), 1.0, 1e-4);
    let diagnosed = desk.json("diagnose", "residuals", "both --no-report");
    let record = read_json(desk.path(diagnosed["run"].as_str().unwrap()).join("run.json"));
    assert_close(number(&record["result"]["objective"]), number(&after["objective"]), 1e-6);

    // What takes only a run gives the run's results, and says so.
    assert_close(number(&desk.json("advise", "both", "")["ofl"]) / ofl(&before), 1.0, 1e-6);
    let readers = [("advise", "both", ""), ("report", "both", ""), ("simulate", "both", "--from both --out new")];
    for (command, target, options) in readers {
        assert!(desk.run(command, target, options).stderr.contains("not made from the model that is now beside it"));
    }
    desk.refuses("fit", "after", "", &["no model.toml", "for the model inside it"]);
}

/// The example, with its survey renamed.
fn with_survey_named(in_toml: &str, name: &str) -> Desk {
    let desk = Desk::new();
    desk.json("convert", &model(), "--out model");
    desk.write("model/model.toml", &desk.read("model/model.toml").replace(".survey", &format!(".\"{in_toml}\"")));
    for table in ["indices", "compositions", "weights"].map(|table| format!("model/{table}.csv")) {
        desk.write(&table, &desk.read(&table).replace("survey,", &format!("\"{name}\",")));
    }
    desk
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
        let desk = with_survey_named(in_toml, name);
        for command in ["check", "sample"] {
            desk.refuses(command, "model", "", &[words, "model.toml, line"]);
        }
        assert!(!desk.run("check", "model", "").stderr.contains(['\t', '\u{1B}']) && !desk.path("runs").exists());
    }
}

#[test]
fn an_unusual_name_that_passes_is_sampled_and_reported() {
    let name = format!("a/b %ñ, =1 {}", "x".repeat(200));
    let desk = with_survey_named(&name, &name);
    let ran = desk.run("sample", "model", "--chains 1 --draws 20 --warmup 40 --out run");
    assert!(ran.code == 3 && desk.path("run/report.html").exists(), "{}", ran.stderr);
}
