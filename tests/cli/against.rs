//! `check --against`, on a model with SS3's own report.

use std::fs;

use serde_json::Value;

use crate::workspace::{Workspace, assert_close, in_project, number, read_json};

const REPORT: &str = "--against ss3/Report.sso.gz";
const SUMMARY: &str = "--against ss3/ss_summary.sso";

fn with_report() -> Workspace {
    let workspace = Workspace::new();
    workspace.copy(in_project("tests/data/ss3-report"), "ss3");
    workspace
}

/// The JSON of a comparison that must find a difference.
#[track_caller]
fn differences(workspace: &Workspace, options: &str) -> Value {
    let ran = workspace.run("check", "ss3", &format!("{options} --json"));
    assert_eq!(ran.code, 1, "{}", ran.stderr);
    serde_json::from_str(&ran.stdout).unwrap()
}

#[test]
fn every_stage_agrees_at_the_digits_of_the_par_file() {
    let found = with_report().json("check", "ss3", REPORT);
    assert_eq!(found["verdict"], "matches");
    assert_eq!(found["parameters_from"], "ss3/ss3.par");
    let stages = found["stages"].as_array().unwrap();
    let names: Vec<&str> = stages.iter().map(|stage| stage["name"].as_str().unwrap()).collect();
    let in_order = "parameters, growth, biology, selectivity, numbers at age, fishing mortality, series, fits, \
                    likelihood, reference points, forecast";
    assert_eq!(names.join(", "), in_order);
    assert!(stages.iter().all(|stage| stage["differing"] == 0), "{stages:?}");
}

#[test]
fn a_par_file_of_another_run_is_passed_over() {
    let workspace = with_report();
    let par = workspace.read("ss3/ss3.par");
    let mortality = par.lines().skip_while(|line| *line != "# MGparm[1]:").nth(1).unwrap();
    workspace.replace("ss3/ss3.par", mortality, "0.3");
    let found = workspace.json("check", "ss3", SUMMARY);
    assert_eq!(found["parameters_from"], "ss3/ss_summary.sso");

    let at_par = differences(&workspace, &format!("{SUMMARY} --par ss3/ss3.par"));
    assert_eq!(at_par["first_difference"]["first_difference"]["name"], "NatM_uniform_Fem_GP_1");
}

#[test]
fn the_first_difference_lies_where_the_model_was_changed() {
    let changes = [
        ("control.ss", "20 60 42 0", "20 60 43 0", "parameters", "Mat50%_Fem_GP_1"),
        ("control.ss", "1 10 -999 0", "1 11 -999 0", "growth", "mean length at age"),
        ("data.ss", "2009 7 3 8310", "2009 7 3 9310", "fits", "observed index"),
        ("data.ss", "2009 7 3 8310 0.2", "2009 7 3 8310 0.3", "likelihood", "index"),
        ("forecast.ss", "0.5\n0.4", "0.5\n0.3", "reference points", "SSB_Btgt"),
    ];
    for (file, old, new, stage, name) in changes {
        let workspace = with_report();
        workspace.replace(&format!("ss3/{file}"), old, new);
        let found = differences(&workspace, REPORT);
        let first = &found["first_difference"];
        assert_eq!(first["name"], stage);
        assert!(first["first_difference"]["name"].as_str().unwrap().starts_with(name), "{first}");
        assert_eq!(found["verdict"], if file == "forecast.ss" { "history_matches" } else { "differs" });
    }
}

#[test]
fn a_report_of_an_early_release_is_read_under_its_own_labels() {
    let workspace = with_report();
    fs::remove_file(workspace.path("ss3/ss3.par")).unwrap();
    let present = workspace.json("check", "ss3", SUMMARY);
    let mut summary = workspace.read("ss3/ss_summary.sso");
    let labels = [
        ("#V3.30.xx.yy", "#V3.30.08.03"),
        ("NatM_uniform", "NatM_p_1"),
        ("Size_inflection", "SizeSel_P1"),
        ("SSB_2", "SPB_2"),
        ("annF_", "Fstd_"),
        ("Dead_Catch_", "TotYield_"),
        ("#_Catchability", "Impl_err_2021 0 0 Fix 0.5\n#_Catchability"),
    ];
    for (new, old) in labels {
        assert!(summary.contains(new), "{new}");
        summary = summary.replace(new, old);
    }
    workspace.write("ss3/ss_summary.sso", &summary);
    let early = workspace.json("check", "ss3", SUMMARY);
    assert_eq!(early["ss3_version"], "3.30.08.3");
    for key in ["objective", "series", "reference_points"] {
        assert_eq!(early[key], present[key]);
    }
}

#[test]
fn a_damaged_report_is_bad_input() {
    let workspace = with_report();
    let summary = workspace.read("ss3/ss_summary.sso");
    let refuses = |text: &str, words: &[&str]| {
        workspace.write("damaged.sso", text);
        workspace.refuses("check", "ss3", "--against damaged.sso", words);
    };
    refuses("", &["damaged.sso", "no total likelihood"]);
    refuses(&summary[..summary.find("#_Derived").unwrap()], &["no derived quantities"]);
    refuses(&summary.replace("SR_LN(R0) ", "SR_LN(R0) x"), &["line", "SR_LN(R0)", "not a number"]);

    let packed = fs::read(workspace.path("ss3/Report.sso.gz")).unwrap();
    fs::write(workspace.path("cut.gz"), &packed[..packed.len() / 2]).unwrap();
    workspace.refuses("check", "ss3", "--against cut.gz", &["cannot unpack"]);

    workspace.copy(in_project("tests/data/ss3-small"), "other");
    workspace.refuses("check", "other", SUMMARY, &["another model"]);
}

#[test]
fn a_run_keeps_the_comparison_and_a_damaged_report_does_not_stop_it() {
    let workspace = with_report();
    // With only its first phase, the fit is quick.
    workspace.replace("ss3/starter.ss", "\n10\n", "\n1\n");
    let fit = |out: &str| {
        let ran = workspace.run("fit", "ss3", &format!("--out {out}"));
        assert!(matches!(ran.code, 0 | 3), "{}", ran.stderr);
        ran.stderr
    };
    let expected = workspace.json("check", "ss3", REPORT);
    fit("run");
    workspace.write("ss3/Report.sso", "LIKELIHOOD");
    assert!(fit("second").contains("the run is not compared with"));

    let stored = read_json(workspace.path("run/run.json"));
    assert_close(
        number(&stored["ss3_comparison"]["objective"]["baranov"]),
        number(&expected["objective"]["ss3"]),
        1e-3,
    );
    workspace.json("report", "run", "");
    assert!(workspace.read("run/report.html").contains("Baranov matches SS3"));
    assert!(!workspace.read("second/report.html").contains("Comparison with Stock Synthesis"));
}
