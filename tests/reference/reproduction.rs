//! The objective, series and derived values against those of Stock Synthesis v3.30.24.2.

use serde_json::{Map, Value, json};

use crate::workspace::{Workspace, assert_close, case, in_project, number, read_json};

const CASES: [&str; 6] = ["sardine-2024", "hake-2025", "hake-2018", "sardine-iberian", "two-sex", "simulated-dome"];

/// The agreement of objectives and their components that `docs/validation.md` claims.
const OBJECTIVE_TOLERANCE: f64 = 0.001;
/// The relative agreement of series, reference points and forecasts that `docs/validation.md` claims.
pub const RELATIVE_TOLERANCE: f64 = 1e-4;

/// Stock Synthesis reports a component to six digits, so one of 1,000 or more is known only to half of its last digit.
fn component_tolerance(reported: f64) -> f64 {
    let last_digit = 10_f64.powf(reported.abs().log10().floor() - 5.0);
    OBJECTIVE_TOLERANCE.max(0.5 * last_digit)
}

fn entries(object: &Value) -> &Map<String, Value> {
    object.as_object().unwrap()
}

/// Each expected value that is missing from `found`, or that differs by more than its tolerance.
pub fn misses(found: &Value, expected: &Value, relative_tolerance: f64) -> Vec<String> {
    let mut misses = Vec::new();
    let mut compare = |name: &str, found: &Value, expected: f64, tolerance: f64| {
        if !found.as_f64().is_some_and(|found| (found - expected).abs() <= tolerance) {
            misses.push(format!("{name}: {found} against {expected}"));
        }
    };
    compare("objective", &found["objective"], number(&expected["objective"]), OBJECTIVE_TOLERANCE);
    for (name, value) in entries(&expected["components"]) {
        compare(name, &found["components"][name], number(value), component_tolerance(number(value)));
    }
    for (name, years) in entries(&expected["series"]) {
        for (year, value) in entries(years) {
            let tolerance = relative_tolerance * number(value).abs();
            compare(&format!("{name} {year}"), &found["series"][name][year], number(value), tolerance);
        }
    }
    for (name, value) in entries(&expected["derived"]) {
        compare(name, &found["derived"][name], number(value), relative_tolerance * number(value).abs());
    }
    misses
}

#[test]
fn a_value_that_is_missing_or_just_out_of_tolerance_is_a_miss() {
    let expected = json!({
        "objective": 500.0,
        "components": { "catch": 0.0, "index": 500.0 },
        "series": { "recruitment": { "2001": 100.0 } },
        "derived": { "SSB_MSY": 100.0 },
    });
    assert!(misses(&expected, &expected, RELATIVE_TOLERANCE).is_empty());
    for (pointer, wrong) in [
        ("/objective", 500.002),
        ("/components/catch", 0.002),
        ("/components/index", 499.998),
        ("/series/recruitment/2001", 100.02),
        ("/derived/SSB_MSY", 99.98),
    ] {
        for replacement in [json!(wrong), Value::Null] {
            let mut found = expected.clone();
            *found.pointer_mut(pointer).unwrap() = replacement;
            assert_eq!(misses(&found, &expected, RELATIVE_TOLERANCE).len(), 1, "{found}");
        }
    }
}

fn assert_matches(name: &str, found: &Value, expected: &Value) {
    let misses = misses(found, expected, RELATIVE_TOLERANCE);
    assert!(misses.is_empty(), "{name}: {misses:#?}");
}

#[test]
fn small_models_with_every_supported_option_match_stock_synthesis() {
    let folders = std::fs::read_dir(in_project("tests/data/ss3-options")).unwrap().map(|entry| entry.unwrap().path());
    let variants: Vec<_> = folders.filter(|path| path.is_dir()).collect();
    assert!(!variants.is_empty());
    for variant in variants {
        let workspace = Workspace::new();
        let name = variant.display().to_string();
        workspace.copy(in_project("tests/data/ss3-small"), "ss3");
        workspace.copy(&variant, "ss3");
        let expected = read_json(variant.join("expected.json"));
        assert_matches(&name, &workspace.json("evaluate", "ss3", ""), &expected);
        workspace.json("convert", "ss3", "--out native");
        assert_matches(&name, &workspace.json("evaluate", "native", ""), &expected);
    }
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_cases_match_at_and_off_the_mode_before_and_after_conversion() {
    for name in CASES {
        let workspace = Workspace::new();
        let model = case(&format!("{name}/model"));
        workspace.json("convert", &model, "--out native");
        for point in ["mode", "off-mode"] {
            workspace.copy(case(&format!("{name}/{point}")), point);
            let options = format!("--par {point}/ss3.par");
            let expected = read_json(workspace.path(point).join("expected.json"));
            let found = workspace.json("evaluate", &model, &options);
            assert_eq!(found["parameters"], expected["parameters"]);
            assert_matches(name, &found, &expected);
            assert_close(
                number(&workspace.json("evaluate", "native", &options)["objective"]),
                number(&found["objective"]),
                1e-8,
            );
        }
    }
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn fit_reaches_each_optimum_from_the_control_files_starting_values() {
    for name in CASES {
        let found = Workspace::new().json("fit", &case(&format!("{name}/model")), "");
        assert_matches(name, &found, &read_json(case(&format!("{name}/mode/expected.json"))));
        assert!(number(&found["max_gradient"]) < 1e-5);
        // A small F that its catch fixes closely is near 0, but not held there.
        assert!(!found["at_bound"].to_string().contains("\"f."), "{name}");
    }
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_sardine_rule_gives_the_specification_published_for_2024() {
    let workspace = Workspace::new();
    let fit = workspace.json("fit", &case("sardine-2024/model"), "--out run");
    let names = |key: &str| fit[key].to_string();
    assert!(names("uninformed").contains("unused.AgeSel_P1_MexCal_S1_1") && names("at_bound").contains("AT_Survey"));
    let advice = workspace.json("advise", "run", "--rule sardine --emsy 0.163 --category 2 --pstar 0.40");
    assert_eq!(advice["year"], 2024);
    assert_close(number(&advice["biomass"]), 58_614.0, 0.5);
    assert_close(number(&advice["ofl"]), 8_312.0, 0.5);
    assert_close(number(&advice["abc"]), 6_005.0, 2.0);
    assert_eq!(advice["harvest_guideline"], 0.0);
}
