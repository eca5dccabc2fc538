//! Simulation and the diagnostics, on small models with growth.

use serde_json::Value;

use crate::reference::ss3_lengths::small_models;
use crate::workspace::{Workspace, assert_close, in_project, length_case, number};

const MODEL: &str = "every-kind-of-data";

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[test]
fn a_study_gives_a_model_every_kind_of_the_truths_data_and_scores_growth() {
    let workspace = small_models(&[MODEL]);
    // Males of 78 cm lie seven SDs above their greatest mean length, where the age-length key is partly rounding error.
    workspace.replace(&format!("{MODEL}/data.ss"), "2015 7 3 2 0 1 78 78 ", "2015 7 3 2 0 1 60 60 ");
    workspace.write("study.toml", &format!("replicates = 1\n[truth]\nmodel = '{MODEL}'\nerrors = 'none'\n"));
    let found = workspace.json("study", "study.toml", "--out out");
    let scores = list(&found["results"][0]["scores"]);
    for quantity in ["growth.old_length", "growth.old_length.male", "ofl"] {
        let score = scores.iter().find(|score| score["quantity"] == quantity).unwrap();
        assert_close(number(&score["median_error"]), 0.0, 0.05);
    }
}

#[test]
fn the_diagnostics_follow_lengths_and_age_at_length() {
    let workspace = Workspace::new();
    workspace.json("simulate", &in_project("examples/calibration-growth"), "--errors observation --out data");
    let found =
        workspace.json("diagnose", "all", "data --out run --runs 1 --peels 1 --rounds 1 --over ln_r0 --values 9");

    let point = &found["profile"][0]["points"][0];
    let of_trawl = number(&point["fleets"]["length_composition"]["trawl"]);
    assert_close(of_trawl, number(&point["components"]["length_composition"]), 1e-8);
    // The last year has an index and lengths.
    assert_eq!(found["retro"]["peels"][0]["left_out"], 2);
    let mut predicted = list(&found["hindcast"]["sources"]).iter().filter(|source| !source["mase"].is_null());
    assert!(predicted.any(|source| source["kind"] == "mean_length"));
    // The production model estimates R0 and catchability.
    assert_eq!(found["aspm"]["trials"][1]["fit"]["parameters"], 2);

    // The trawl's selectivity is held without its lengths. Growth is not, since age at length informs it too.
    let parameters = |name: &str| {
        let trial = list(&found["sensitivity"]["trials"]).iter().find(|trial| trial["name"] == name).unwrap();
        number(&trial["fit"]["parameters"])
    };
    assert_eq!(parameters("no trawl lengths"), parameters("base") - 1.0);
    assert_eq!(parameters("no survey ages"), parameters("base"));

    for reweighting in list(&found["reweight"]) {
        assert!(number(&reweighting["weights"]["length_composition.trawl"]) > 0.0);
        let file = format!("run/diagnostics/{}.toml", reweighting["method"].as_str().unwrap());
        let again = workspace.json("fit", &file, "--no-report");
        assert_close(number(&again["objective"]), number(&reweighting["trial"]["fit"]["objective"]), 0.001);
    }
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_first_mcallister_ianelli_weights_of_lengths_are_those_that_stock_synthesis_recommends() {
    let options = format!("{} --method mcallister-ianelli --rounds 1 --out run", length_case("simple/model"));
    let found = Workspace::new().json("diagnose", "reweight", &options);
    let weights = &found["reweight"][0]["rounds"][1];
    assert_close(number(&weights["length_composition.FISHERY"]), 1.04782, 1e-4);
    assert_close(number(&weights["length_composition.SURVEY1"]), 1.1745, 1e-4);
}

/// The first replicates of the whole study, which `docs/validation.md` reports.
#[test]
#[ignore = "slow"]
fn the_posterior_of_growth_is_calibrated() {
    let study = in_project("examples/calibration-growth/study.toml");
    let ran = Workspace::new().run("study", &study, "--replicates 8 --out out --json");
    let result = &serde_json::from_str::<Value>(&ran.stdout).unwrap()["results"][0];
    assert_eq!(result["fitted"], 8);
    for quantity in ["growth.young_length", "growth.old_length", "growth.rate", "growth.old_spread", "ofl"] {
        let score = list(&result["scores"]).iter().find(|score| score["quantity"] == quantity).unwrap();
        assert!(list(&score["p_values"]).iter().all(|p| number(p) > 0.01 / 15.0), "{score}");
    }
}
