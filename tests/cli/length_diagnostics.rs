//! Simulation and the diagnostics, on a small model with growth and every kind of data.

use serde_json::Value;

use crate::reference::ss3_lengths::small_models;
use crate::workspace::{Workspace, assert_close, number};

const MODEL: &str = "every-kind-of-data";

/// A workspace whose folder `data` holds the model with data that were simulated from its starting values.
fn simulated(errors: &str) -> Workspace {
    let workspace = small_models(&[MODEL]);
    workspace.json("simulate", MODEL, &format!("--errors {errors} --out data"));
    workspace
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[test]
fn a_study_gives_a_model_every_kind_of_the_truths_data_and_scores_growth() {
    let workspace = small_models(&[MODEL]);
    workspace.write("study.toml", &format!("replicates = 1\n[truth]\nmodel = '{MODEL}'\nerrors = 'none'\n"));
    let found = workspace.json("study", "study.toml", "--out out");
    let scores = list(&found["results"][0]["scores"]);
    for quantity in ["growth.rate", "growth.old_length.male", "ofl"] {
        let score = scores.iter().find(|score| score["quantity"] == quantity).unwrap();
        assert_close(number(&score["median_error"]), 0.0, 0.05);
    }
}

#[test]
#[ignore = "slow"]
fn every_diagnostic_runs_and_the_weights_are_model_files() {
    let workspace = simulated("observation");
    let found =
        workspace.json("diagnose", "all", "data --out run --runs 2 --peels 2 --rounds 2 --over ln_r0 --values 8.6");

    let point = &found["profile"][0]["points"][0];
    for component in ["length_composition", "size_composition", "discards", "mean_weight", "size_at_age"] {
        let of_fleets: f64 = point["fleets"][component].as_object().unwrap().values().map(number).sum();
        assert_close(of_fleets, number(&point["components"][component]), 1e-8);
    }
    let trials = || list(&found["sensitivity"]["trials"]).iter().chain(list(&found["aspm"]["trials"]));
    for fit in trials().chain(list(&found["retro"]["peels"])) {
        assert!(fit["failure"].is_null(), "{}: {}", fit["name"], fit["failure"]);
    }
    for name in ["no Trawl lengths", "no Trawl discards", "no Trawl mean weights", "no Survey sizes at age"] {
        assert!(trials().any(|trial| trial["name"] == name), "{name}");
    }
    let mut predicted = list(&found["hindcast"]["sources"]).iter().filter(|source| !source["mase"].is_null());
    assert!(predicted.any(|source| source["kind"] == "mean_length"));

    for reweighting in list(&found["reweight"]) {
        assert_eq!(reweighting["weights"].as_object().unwrap().len(), 9);
        let file = format!("run/diagnostics/{}.toml", reweighting["method"].as_str().unwrap());
        let again = workspace.json("fit", &file, "--no-report");
        assert_close(number(&again["objective"]), number(&reweighting["trial"]["fit"]["objective"]), 0.01);
    }
}
