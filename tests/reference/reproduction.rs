//! The objective, series and derived values against those of Stock Synthesis v3.30.24.2.

use serde_json::Value;

use crate::workspace::{Workspace, assert_close, case, in_project, number, read_json};

const CASES: [&str; 6] = ["sardine-2024", "hake-2025", "hake-2018", "sardine-iberian", "two-sex", "simulated-dome"];

/// What differs: the objective or a component by over 0.01 and 1 part in 100,000, and all else by over 0.1%.
pub fn misses(found: &Value, expected: &Value) -> Vec<String> {
    let mut misses = Vec::new();
    let mut compare = |key: String, found: f64, expected: &Value, absolute: f64, relative: f64| {
        let expected = number(expected);
        if (found - expected).abs() > absolute.max(relative * expected.abs()) {
            misses.push(format!("{key}: {found} against {expected}"));
        }
    };
    let entries = |value: &Value| value.as_object().unwrap().clone();
    compare("objective".into(), number(&found["objective"]), &expected["objective"], 0.01, 1e-5);
    for (key, value) in entries(&expected["components"]) {
        compare(key.clone(), found["components"][&key].as_f64().unwrap_or(0.0), &value, 0.01, 1e-5);
    }
    for (series, years) in entries(&expected["series"]) {
        for (year, value) in entries(&years) {
            compare(
                format!("{series} {year}"),
                found["series"][&series][&year].as_f64().unwrap_or(f64::INFINITY),
                &value,
                0.0,
                1e-3,
            );
        }
    }
    for (key, value) in entries(&expected["derived"]) {
        compare(key.clone(), number(&found["derived"][&key]), &value, 0.0, 1e-3);
    }
    misses
}

fn assert_matches(name: &str, found: &Value, expected: &Value) {
    let misses = misses(found, expected);
    assert!(misses.is_empty(), "{name}: {misses:#?}");
}

#[test]
fn small_models_with_every_supported_option_match_stock_synthesis() {
    let folders = std::fs::read_dir(in_project("tests/data/ss3-options")).unwrap().map(|entry| entry.unwrap().path());
    let variants: Vec<_> = folders.filter(|path| path.is_dir()).collect();
    assert!(!variants.is_empty());
    for variant in variants {
        let (workspace, name) = (Workspace::new(), variant.display().to_string());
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
        let (workspace, model) = (Workspace::new(), case(&format!("{name}/model")));
        workspace.json("convert", &model, "--out native");
        for point in ["mode", "off-mode"] {
            workspace.copy(case(&format!("{name}/{point}")), point);
            let (options, expected) =
                (format!("--par {point}/ss3.par"), read_json(workspace.path(point).join("expected.json")));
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
