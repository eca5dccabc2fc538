//! Sound models get no warning of a slip, before a fit or after it.

use super::slips;
use crate::workspace::{Workspace, case, in_project};

#[track_caller]
fn assert_none(models: &[String]) {
    // A fit has the warnings of `check` too.
    let of_model = |model: &String| slips(&Workspace::new(), "fit", model, "--no-report");
    let found: Vec<String> = models.iter().flat_map(of_model).collect();
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn the_examples_have_no_slips() {
    let variants = ["semesters", "cansar-tam", "sam"].map(|name| format!("sardine-1998/variants/{name}.toml"));
    let names = ["simulated", "calibration", "calibration-growth", "li-2021", "sardine-1998", "two-areas"]
        .map(String::from)
        .into_iter()
        .chain(variants);
    assert_none(&Vec::from_iter(names.map(|name| in_project(&format!("examples/{name}")))));
}

#[test]
fn the_raw_example_has_no_slips() {
    let workspace = Workspace::new();
    workspace.copy(in_project("examples/raw"), "");
    for step in [
        "catches landings.csv --out made/catches.csv",
        "age-composition samples.csv --landings landings.csv --out made/fishery-ages.csv",
        "weight-at-age samples.csv --maturity 0,0.5,1,1,1,1 --out made/weights.csv",
        "survey survey.csv --out made/indices.csv",
        "age-length-key survey-aged.csv --smooth --lengths 6:30:1 --out made/key.csv",
        "numbers-at-age survey-lengths.csv --key made/key.csv --out made/survey-ages.csv",
        "catchability ratios.csv --base model.toml --out priors.toml",
    ] {
        assert_eq!(slips(&workspace, "prepare", "", step), [""; 0]);
    }
    assert_eq!(slips(&workspace, "fit", "priors.toml", "--no-report"), [""; 0]);
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_reference_assessments_have_no_slips() {
    let ss3 = ["sardine-2024", "hake-2025", "hake-2018", "sardine-iberian", "two-sex", "simulated-dome"];
    let others = [
        "asap/gb-haddock/BASE_3.DAT",
        "asap/gb-yellowtail/GBYT.dat",
        "asap/gom-haddock/GOMH.dat",
        "asap/inputs-only/bluefish_23.dat",
        "asap/inputs-only/ex1_SNEMAYT.dat",
        "asap/inputs-only/ex5_summerflounder.dat",
        "pollock-2024/run",
    ];
    let ss3 = ss3.map(|name| case(&format!("{name}/model")));
    assert_none(&[&ss3[..], &others.map(|path| case(&format!("../{path}")))].concat());
}
