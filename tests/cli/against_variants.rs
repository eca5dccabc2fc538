//! `check --against`, on variants of one model whose like has been found among public assessments.

use serde_json::Value;

use crate::workspace::{Workspace, assert_close, in_project, number};

/// A file, some of its text, and what replaces that text.
type Edit = (&'static str, &'static str, &'static str);

const HYBRID_F: &str = "-2015\n3\n3\n4\n";
const CRASHED: [Edit; 2] = [("control.ss", HYBRID_F, "-2015\n1\n0.9\n"), ("control.ss", "5 14 8.6 ", "5 14 6.5 ")];
/// A steepness of 0.99, and a forecast at the rate of MSY.
const STEEP: [Edit; 2] = [("control.ss", "0.2 1 0.75 ", "0.2 1 0.99 "), ("forecast.ss", "0\n1\n1\n4\n", "0\n1\n2\n4\n")];

fn edited(edits: &[Edit]) -> Workspace {
    let workspace = Workspace::new();
    workspace.copy(in_project("tests/data/ss3-report"), "ss3");
    workspace.copy(in_project("tests/data/ss3-report/variants"), "variants");
    for (file, old, new) in edits {
        workspace.replace(&format!("ss3/{file}"), old, new);
    }
    workspace
}

fn compared(workspace: &Workspace, variant: &str, options: &str) -> Value {
    let ran = workspace.run("check", "ss3", &format!("--against variants/{variant}.sso.gz --json {options}"));
    serde_json::from_str(&ran.stdout).expect(&ran.stderr)
}

fn named<'a>(pairs: &'a Value, name: &str) -> &'a Value {
    pairs.as_array().unwrap().iter().find(|pair| pair["name"] == name).unwrap()
}

#[test]
fn a_crash_penalty_that_the_report_counts_twice_is_marked() {
    let found = compared(&edited(&CRASHED), "crash", "");
    assert_eq!(found["verdict"], "matches");
    assert_eq!(named(&found["components"], "crash_penalty")["remark"], "SS3 counts it twice");
    let in_par_file = 59386.3597;
    assert_close(number(&found["objective"]["baranov"]), in_par_file, 1e-3);
}

#[test]
fn another_crash_penalty_is_not_marked() {
    let workspace = edited(&CRASHED);
    workspace.replace("ss3/control.ss", "-2015\n1\n0.9\n", "-2015\n1\n0.8\n");
    let found = compared(&workspace, "crash", "");
    assert_eq!(found["verdict"], "differs");
    assert!(named(&found["components"], "crash_penalty")["remark"].is_null());
}

const SEARCH_TO_THE_PEAK: &str = "--set reference_points.fixed_steps_beside=none";

#[test]
fn a_search_for_msy_under_a_ceiling_ends_where_that_of_ss3_does_and_warns() {
    let workspace = edited(&STEEP);
    let found = compared(&workspace, "short-search", "");
    for pairs in [&found["reference_points"], &found["forecast"]] {
        assert!(pairs.as_array().unwrap().iter().all(|pair| pair["agrees"] == true), "{pairs}");
    }
    let ran = workspace.run("evaluate", "ss3", "");
    assert!(ran.stderr.contains("no maximum below the search's ceiling"), "{}", ran.stderr);
}

#[test]
fn what_rests_on_a_short_search_for_msy_agrees_at_the_rate_where_it_stopped() {
    let workspace = edited(&STEEP);
    let found = compared(&workspace, "short-search", SEARCH_TO_THE_PEAK);
    assert_eq!(found["verdict"], "matches");
    assert_eq!(named(&found["forecast"], "OFLCatch")["remark"], "SS3 stops short");
    let peak = named(&found["reference_points"], "Dead_Catch_MSY");
    assert!(number(&peak["baranov"]) > number(&peak["ss3"]));

    let explanations = found["explanations"].as_array().unwrap();
    let option = explanations.iter().find_map(|text| text.as_str()?.split_once("add ")).unwrap().1;
    let at_same_rate = compared(&workspace, "short-search", option.trim_end_matches('.'));
    for pairs in [&at_same_rate["reference_points"], &at_same_rate["forecast"]] {
        assert!(pairs.as_array().unwrap().iter().all(|pair| pair["agrees"] == true), "{pairs}");
    }
}

#[test]
fn a_short_search_does_not_hide_another_difference_in_the_forecast() {
    let workspace = edited(&STEEP);
    workspace.replace("ss3/forecast.ss", "0.4 0.1\n0.9\n", "0.4 0.1\n0.8\n");
    let found = compared(&workspace, "short-search", SEARCH_TO_THE_PEAK);
    assert_eq!(found["verdict"], "history_matches");
    assert_eq!(found["first_difference"]["first_difference"]["name"], "ForeCatch");
}

#[test]
fn a_negative_equilibrium_is_marked_as_a_lost_stock() {
    let ricker = [("control.ss", "3\n0 0\n5 14", "2\n0 0\n5 14"), ("control.ss", "0.2 1 0.75 ", "0.2 1 0.6 ")];
    let found = compared(&edited(&ricker), "lost-stock", "");
    assert_eq!(found["verdict"], "matches");
    assert_eq!(named(&found["reference_points"], "SSB_SPR")["remark"], "the stock is lost");
}

#[test]
fn the_harvest_rates_of_two_fleets_may_sum_to_more_than_the_ceiling_on_each() {
    let found = compared(&edited(&[("control.ss", HYBRID_F, "-2015\n1\n0.15\n")]), "shared-ceiling", "");
    assert_eq!(named(&found["reference_points"], "annF_Btgt")["agrees"], true);
    assert_eq!(found["verdict"], "matches");
}

#[test]
fn a_par_file_may_move_an_estimated_knot_and_the_code_of_a_spline_but_not_across_10() {
    let line = |start: &str, phase: i32| format!("{start} 0 0 0 {phase} 0 0 0 0 0 0 0\n");
    let code_and_slopes = ["0 55 0", "-1 1 0.2", "-1 1 0"].map(|start| line(start, 3));
    let knots = [line("0 70 16", -1), line("0 70 30", -1), line("0 70 58", 3)];
    let values = [line("-9 7 -2", 2), line("-9 7 0", -1), line("-9 7 -0.3", 2)];
    let logistic = line("10 70 24", 2) + &line("0.5 40 9", 2);
    let workspace = edited(&[("control.ss", "1 0 0 0\n0 0 0 0\n", "27 0 0 3\n0 0 0 0\n")]);
    workspace.replace("ss3/control.ss", &logistic, &[code_and_slopes, knots, values].concat().concat());
    let found = compared(&workspace, "spline-code", "--par variants/spline-code.par");
    assert_eq!(found["verdict"], "matches");

    workspace.replace("variants/spline-code.par", "selparm[13]:\n1.05", "selparm[13]:\n10.5");
    workspace.refuses("evaluate", "ss3", "--par variants/spline-code.par", &["Spline_Code", "cannot change it"]);
}

#[test]
fn a_model_may_have_only_bycatch_fleets_with_rates_of_their_own() {
    let fisheries = "1 -1 1 1 0 Trawl\n1 -1 1 1 0 Line\n3 1 1 1 0 Survey\n";
    let bycatch = "2 -1 1 1 0 Trawl\n2 -1 1 1 0 Line\n3 1 1 1 0 Survey\n1 1 3 2015 2020 0\n2 1 2 0.02 0 0\n";
    let workspace = edited(&[("data.ss", fisheries, bycatch), ("control.ss", HYBRID_F, "-2015\n2\n3\n0.08 1 0\n")]);
    assert_eq!(compared(&workspace, "only-bycatch", "")["verdict"], "matches");
    assert!(workspace.run("check", "ss3", "").stderr.contains("describe only bycatch"));
}
