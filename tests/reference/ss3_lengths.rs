//! Models with growth, lengths and discards against Stock Synthesis v3.30.24.2: the small ones of
//! `tests/data/ss3-lengths`, and the reference assessments.

use std::fs;
use std::process::Command;

use rayon::prelude::*;

use crate::reference::reproduction::{RELATIVE_TOLERANCE, misses};
use crate::workspace::{Workspace, in_project, length_case, number, read_json};

const SMALL_MODELS: &str = "tests/data/ss3-lengths";

/// What SS3 reports as the spawning biomass of a stock that cannot persist. Baranov must give exactly 0.
const NO_STOCK: f64 = 1e-6;
/// Off the mode this stock cannot yield its fixed catches, so the forecast's steps towards F do not settle.
const UNSETTLED_FORECAST: &str = "swordfish-indian";
/// The agreement that `check --against` calls a match.
const MATCHING_TOLERANCE: f64 = 1e-3;

const CASES: [&str; 11] = [
    "simple",
    "simple-discards",
    "simple-lorenzen-trend",
    "varying-growth",
    "petrale-2023",
    "yellowtail-rockfish-2025",
    "big-skate-2019",
    "sablefish-2015",
    "alaska-skate-2023",
    "albacore-south-atlantic",
    "striped-marlin-swpo-2025",
];

/// A workspace with a Stock Synthesis folder for each of the named small models, or for all of them if none is named.
pub fn small_models(names: &[&str]) -> Workspace {
    let workspace = Workspace::new();
    let mut command = Command::new("python3");
    command.arg("-B").arg(in_project(&format!("{SMALL_MODELS}/cases.py"))).arg("write").arg(workspace.path("."));
    let output = command.args(names).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    workspace
}

/// Where a model parts from the expected values, and where its converted copy parts from it.
fn faults(workspace: &Workspace, model: &str, converted: &str, options: &str, expected: &str) -> Vec<String> {
    let tolerance = if converted == UNSETTLED_FORECAST { MATCHING_TOLERANCE } else { RELATIVE_TOLERANCE };
    let mut expected = read_json(expected);
    if expected["derived"]["SSB_SPR"] == NO_STOCK {
        expected["derived"]["SSB_SPR"] = 0.into();
        expected["derived"]["Dead_Catch_SPR"] = 0.into();
    }
    let mut objectives = Vec::new();
    let mut faults = Vec::new();
    for folder in [model, converted] {
        let ran = workspace.run("evaluate", folder, &format!("--json {options}"));
        if ran.code != 0 {
            return vec![format!("{folder}: {}", ran.stderr)];
        }
        let found = serde_json::from_str(&ran.stdout).unwrap();
        faults.extend(misses(&found, &expected, tolerance).iter().map(|miss| format!("{folder}: {miss}")));
        if expected.get("parameters").is_some_and(|count| *count != found["parameters"]) {
            faults.push(format!("{folder}: {} parameters", found["parameters"]));
        }
        objectives.push(number(&found["objective"]));
    }
    if (objectives[0] - objectives[1]).abs() > 1e-8 {
        faults.push(format!("{converted}: conversion changes the objective: {objectives:?}"));
    }
    faults
}

#[test]
fn each_option_and_each_random_combination_matches_before_and_after_conversion() {
    let workspace = small_models(&[]);
    let folders = fs::read_dir(workspace.path(".")).unwrap();
    let names: Vec<String> = folders.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    assert!(names.iter().any(|name| name.starts_with("random-")));
    let of_model = |name: &String| {
        let converted = format!("{name}-native");
        let ran = workspace.run("convert", name, &format!("--out {converted}"));
        if ran.code != 0 {
            return vec![format!("{name}, convert: {}", ran.stderr)];
        }
        faults(&workspace, name, &converted, "", &in_project(&format!("{SMALL_MODELS}/expected/{name}.json")))
    };
    let faults: Vec<String> = names.par_iter().flat_map(of_model).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn density_dependence_matches_a_covariate_that_holds_the_same_densities() {
    let name = "environment-that-is-the-density";
    let workspace = small_models(&[name]);
    let mut options = String::from("--json --set growth.last_cohort_grows_as_projected=false");
    for (key, effect, slope) in [
        ("natural_mortality", "multiply", 0.3),
        ("growth.old_length", "multiply", -0.1),
        ("maturity.length_50", "multiply", 0.1),
        ("length_selectivity.Trawl.length_50", "multiply", 0.2),
        ("regime", "add", 0.3),
    ] {
        options += &format!(" --set {key}.covariate=none");
        options += &format!(" --set {key}.density={{measure='spawning_biomass',effect='{effect}',slope={slope}}}");
    }
    let found = serde_json::from_str(&workspace.run("evaluate", name, &options).stdout).unwrap();
    let expected = read_json(in_project(&format!("{SMALL_MODELS}/expected/{name}.json")));
    let misses = misses(&found, &expected, RELATIVE_TOLERANCE);
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

/// `case` gives the full path of a file or folder of the cases.
pub fn assert_cases_match(names: &[&str], case: fn(&str) -> String) {
    let mut found = Vec::new();
    for &name in names {
        let workspace = Workspace::new();
        let model = case(&format!("{name}/model"));
        workspace.json("convert", &model, &format!("--out {name}"));
        for point in ["mode", "off-mode"] {
            workspace.copy(case(&format!("{name}/{point}")), point);
            let expected = case(&format!("{name}/{point}/expected.json"));
            found.extend(faults(&workspace, &model, name, &format!("--par {point}/ss3.par"), &expected));
        }
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_cases_match_at_and_off_the_mode_before_and_after_conversion() {
    assert_cases_match(&CASES, length_case);
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn fit_reaches_the_optimum_of_each_small_case() {
    for name in ["simple", "simple-discards", "varying-growth"] {
        let found = Workspace::new().json("fit", &length_case(&format!("{name}/model")), "--no-report");
        let expected = read_json(length_case(&format!("{name}/mode/expected.json")));
        assert!(number(&found["objective"]) < number(&expected["objective"]) + 0.001, "{name}: {}", found["objective"]);
    }
}
