//! ASAP models, against worked numbers and against the results that their authors stored.

use std::fs;

use serde_json::Value;

use crate::workspace::{Workspace, assert_close, in_project, number, read_json};

/// The months that the stored results of Georges Bank haddock echo. Its input file has them as calendar months.
const HADDOCK_MONTHS: (&str, &str) = ("4.5  10  3  4.5", "0.292 0.75 0.167 0.292");
const STORED: [(&str, &str); 3] = [
    ("gb-haddock/BASE_3.DAT", "gb-haddock/BASE_3.RDAT"),
    ("gom-haddock/GOMH.dat", "gom-haddock/GOMH_000.rdat"),
    ("gb-yellowtail/GBYT.dat", "gb-yellowtail/GBYT_000.rdat"),
];
const INPUTS_ONLY: [&str; 3] =
    ["inputs-only/bluefish_23.dat", "inputs-only/ex1_SNEMAYT.dat", "inputs-only/ex5_summerflounder.dat"];

pub fn case(path: &str) -> String {
    format!("{}/asap/{path}", std::env::var("BARANOV_CASES").expect("BARANOV_CASES names the reference cases"))
}

/// A workspace with the small model, where each edit replaces the values under a comment.
pub fn small<'a>(edits: impl IntoIterator<Item = (&'a str, &'a str)>) -> Workspace {
    let workspace = Workspace::new();
    workspace.copy(in_project("tests/data/asap-small"), "");
    let mut text = workspace.read("small.dat");
    for (comment, values) in edits {
        let start = text.find(&format!("# {comment}\n")).unwrap() + comment.len() + 3;
        text.replace_range(start..start + text[start..].find("\n#").unwrap(), values);
    }
    workspace.write("small.dat", &text);
    workspace
}

#[test]
fn every_option_gives_its_worked_numbers_before_and_after_conversion() {
    let read = |name: &str| read_json(in_project(&format!("tests/data/asap-small/{name}.json")));
    let options = read("options");
    let worked = read("expected");
    let mut misses = Vec::new();
    for (name, edits) in options.as_object().unwrap() {
        let workspace =
            small(edits.as_object().unwrap().iter().map(|(comment, values)| (&**comment, values.as_str().unwrap())));
        workspace.json("convert", "small.dat", "--out native");
        for model in ["small.dat", "native"] {
            let found = workspace.json("evaluate", model, "--par small.par");
            let worked = &worked[name];
            let mut compare = |key: &str, found: &Value, worked: &Value| {
                if !found.as_f64().is_some_and(|found| (found - number(worked)).abs() <= 1e-5) {
                    misses.push(format!("{name}, {model}, {key}: {found} against {worked}"));
                }
            };
            compare("objective", &found["objective"], &worked["objective"]);
            for (key, value) in worked["components"].as_object().unwrap() {
                compare(key, &found["components"][key], value);
            }
            for (key, value) in worked["last_year"].as_object().unwrap() {
                compare(key, &found["series"][key]["2005"], value);
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn likelihood_constants_move_the_mode_but_not_the_posterior() {
    let plain = small([("constants", "0"), ("first N penalty", "1 0.7")]);
    let with = small([("constants", "1"), ("first N penalty", "1 0.7")]);
    let ln_r0 = |workspace: &Workspace| {
        workspace.json("fit", "small.dat", "--out mode");
        workspace.summary("mode").get("ln_r0", "", "q50")
    };
    assert!(ln_r0(&with) < ln_r0(&plain) - 1e-3);
    let sample = |workspace: Workspace| {
        let ran = workspace.run("sample", "small.dat", "--out run --seed 1 --chains 2 --warmup 100 --draws 50");
        (ran.stderr, workspace.read("run/summary.csv"))
    };
    let plain = sample(plain);
    let with = sample(with);
    let said = "ln expected recruits";
    assert!(with.0.contains(said) && !plain.0.contains(said), "{}", with.0);
    assert_eq!(plain.1, with.1);
}

#[test]
fn what_the_data_cannot_identify_is_warned_of() {
    let free = "0.2 1 0 1  0.6 1 0 1  0.9 1 0 1  0.9 1 0 1".to_owned() + &" 0".repeat(24);
    for (edit, words) in [
        (("phases", "1 2 2 2 1 3 1 -1"), "the index says nothing about the stock"),
        (("recruitment lambda", "0"), "recruitment deviations have a lambda of 0"),
        (("index lambdas", "0 1 1 1"), "nothing informs its catchability"),
        (("catch lambdas", "1 0"), "only ASAP's bounds hold it"),
        (("index links", "1 -1 -1 -1"), "held at its guess"),
        (("block 1", &free), "fix one age at 1"),
    ] {
        let ran = small([edit]).run("check", "small.dat", "");
        assert!(ran.code == 0 && (ran.stderr + &ran.stdout).contains(words), "{words}");
    }
}

#[test]
fn a_bad_value_is_refused_with_its_line_and_field() {
    let words = ["small.dat, line ", "field \"release mortality\"", "from 0 to 1"];
    small([("release mortality", "0 1.5")]).refuses("check", "small.dat", "", &words);
}

#[test]
fn a_model_file_can_build_on_a_dat_file() {
    let workspace = small([]);
    workspace
        .write("wider.toml", "base = \"small.dat\"\n[natural_mortality]\nprior = { hamel_cope = { max_age = 18 } }\n");
    let count = |model| number(&workspace.json("evaluate", model, "")["parameters"]);
    assert_eq!(count("wider.toml"), count("small.dat") + 1.0);
}

/// The numbers that follow `start` in an R data file.
fn stored(text: &str, start: &str) -> Vec<f64> {
    text.split_once(start).unwrap().1.split([',', ')']).map_while(|word| word.trim().parse().ok()).collect()
}

/// ASAP stores seven digits, so an objective of 10,000 or more is known only to 0.005.
#[track_caller]
fn assert_stored_objective(found: &Value, results: &str) {
    let expected = stored(results, "lk.total =")[0];
    assert_close(number(&found["objective"]), expected, if expected < 1e4 { 0.001 } else { 0.005 });
}

/// A workspace with a case as `case.dat`, as it was when its results were stored.
fn as_run(model: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.write("case.dat", &fs::read_to_string(case(model)).unwrap().replace(HADDOCK_MONTHS.0, HADDOCK_MONTHS.1));
    workspace
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn fit_reaches_the_stored_objective_and_spawning_biomass() {
    for (model, results) in STORED {
        let found = as_run(model).json("fit", "case.dat", "");
        let text = fs::read_to_string(case(results)).unwrap();
        assert_stored_objective(&found, &text);
        let series = &found["series"]["spawning_biomass"];
        let expected = stored(&text, ", SSB = structure(c(");
        assert!(expected.len() > 40 && series.as_object().unwrap().len() >= expected.len());
        for (found, expected) in series.as_object().unwrap().values().zip(expected) {
            assert_close(number(found), expected, 1e-4 * expected);
        }
    }
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_stored_parameters_of_haddock_give_its_stored_components() {
    let workspace = as_run(STORED[0].0);
    let text = fs::read_to_string(case(STORED[0].1)).unwrap();
    workspace.write("case.par", &fs::read_to_string(case("gb-haddock/BASE_3.PAR")).unwrap());
    let found = workspace.json("evaluate", "case.dat", "--par case.par");
    assert_eq!(found["parameters"], 224);
    for (ours, theirs) in [("catch", "catch.total"), ("index", "index.fit.total"), ("recruitment", "Recruit.devs")] {
        assert_close(number(&found["components"][ours]), stored(&text, &format!("lk.{theirs} ="))[0], 1e-3);
    }
    let age_composition = stored(&text, "lk.catch.age.comp =")[0] + stored(&text, "lk.index.age.comp =")[0];
    assert_close(number(&found["components"]["age_composition"]), age_composition, 1e-3);
    assert_stored_objective(&found, &text);
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_cases_without_results_are_fitted() {
    for model in INPUTS_ONLY {
        assert!(number(&Workspace::new().json("fit", &case(model), "")["max_gradient"]) < 1e-3, "{model}");
    }
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn every_case_keeps_its_objective_through_conversion() {
    for model in STORED.map(|(model, _)| model).into_iter().chain(INPUTS_ONLY).map(case) {
        let workspace = Workspace::new();
        workspace.json("convert", &model, "--out native");
        let before = number(&workspace.json("evaluate", &model, "")["objective"]);
        let after = number(&workspace.json("evaluate", "native", "")["objective"]);
        assert_close(after, before, 1e-10 * before.abs());
    }
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn sampling_converges_on_georges_bank_haddock() {
    assert_eq!(Workspace::new().json("sample", &case(STORED[0].0), "--seed 1")["converged"], true);
}
