//! Values in a run folder that the pollock program passes over, or reads in its own way.

use serde_json::Value;

use crate::model::gradients;
use crate::reference::pollock_files;
use crate::workspace::{Workspace, assert_close, number};

fn run_with(changes: &[&str]) -> Workspace {
    let workspace = Workspace::new();
    pollock_files::write(&workspace, changes);
    workspace
}

/// At the starting values. It must survive conversion, and `check` must say `words`.
#[track_caller]
fn evaluation(workspace: &Workspace, words: &str) -> Value {
    let ran = workspace.run("check", "run", "");
    let said = (ran.stderr + &ran.stdout).split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(ran.code == 0 && said.contains(words), "{words}: {said}");
    workspace.json("convert", "run", "--out native");
    let found = workspace.json("evaluate", "run", "");
    let converted = workspace.json("evaluate", "native", "");
    assert_close(number(&converted["objective"]) / number(&found["objective"]), 1.0, 1e-12);
    found
}

fn objective(workspace: &Workspace, words: &str) -> f64 {
    number(&evaluation(workspace, words)["objective"])
}

#[test]
fn odd_values_of_the_control_file_are_read_as_the_program_reads_them() {
    for (odd, plain, words) in [
        ("SrType 2.5", "SrType 2", "should be a whole number, and is read as 2"),
        ("use_age_err 2", "use_age_err 1", "should be 0 or 1, and is read as 1"),
        ("use_popwts_ssb -1", "use_popwts_ssb 1", "is read as 1"),
        ("flags_20_to_27 -1 -1 1 -1 -1 1 2 -1", "flag_19 1", ""),
        ("flag_19 -1", "flag_19 0", ""),
        ("extensions 1 -1 0 1 1", "flag_19 1", "has no phase, and so no effect"),
        ("extensions 0 1 -1 1 1", "flag_19 1", "so predation is off"),
        ("extensions ", "flag_19 1", "ends before temperature and predation"),
        ("steepness 1 0.1 4", "steepness 0.99 0.1 4", "is moved to 0.99"),
    ] {
        assert_eq!(objective(&run_with(&[odd]), words), objective(&run_with(&[plain]), ""), "{odd}");
    }
}

#[test]
fn a_weight_of_zero_leaves_its_term_out() {
    let plain = evaluation(&run_with(&[]), "");
    let workspace = run_with(&["flags_1_to_18 0 1 1 0 0 1 1 1 1 2 1 1 3 0 2 1 1 1"]);
    let expected = number(&plain["objective"]) - number(&plain["components"]["catch"]);
    assert!(number(&plain["components"]["catch"]) > 1.0);
    assert_close(objective(&workspace, "the weight on the catch is 0"), expected, 1e-6);
}

#[test]
fn one_selectivity_coefficient_may_serve_all_ages() {
    let workspace = run_with(&["last_ages 15 8 14"]);
    evaluation(&workspace, "");
    gradients::check(workspace.path("run").to_str().unwrap());
}

#[test]
fn an_ageing_error_whose_rows_sum_to_one_is_used_as_it_stands() {
    let workspace = run_with(&["use_age_err 1"]);
    let balanced = evaluation(&run_with(&["use_age_err 1"]), "");
    workspace.replace("run/data.dat", "\n0.1 0.8 0.1 0 ", "\n0.3 0.6 0.1 0 ");
    let found = evaluation(&workspace, "true age 1 sums to 1.180, not 1; its rows sum to 1 instead");
    assert_ne!(found["components"]["age_composition"], balanced["components"]["age_composition"]);
    let options = "--set composition.fishery.shares_before_ageing_error=false";
    workspace.refuses("check", "native", options, &["sum to 1.180, not 1"]);
}

#[test]
fn years_may_be_listed_in_any_order_and_a_fisherys_twice() {
    let plain = objective(&run_with(&[]), "");
    let workspace = run_with(&[]);
    let rows = "2001 2002 2003 \n4000 4447.42313 3403.7854 \n";
    workspace.replace("run/data.dat", rows, "2002 2001 2003 \n4447.42313 4000 3403.7854 \n");
    assert_close(objective(&workspace, "the year 2001 is listed after 2002"), plain, 1e-6);
    let workspace = run_with(&[]);
    workspace.replace("run/data.dat", "7 6 6\n2001 2002 2003 ", "7 6 6\n2001 2002 2002 ");
    workspace.replace(
        "run/data.dat",
        "2007 \n2003 2004 2005 2006 2007 2008 \n2003 2004 ",
        "2007 \n2004 2003 2005 2006 2007 2008 \n2004 2003 ",
    );
    workspace.replace("run/weights.dat", "2004 2005 2006", "2005 2004 2006");
    assert!((objective(&workspace, "is listed after") - plain).abs() > 1e-3);
}

#[test]
fn what_the_program_does_not_read_has_no_effect() {
    let plain = objective(&run_with(&[]), "");
    for (file, old, new, words) in [
        ("changes.dat", "2004 ", "2003 ", "the row for 2004 states 2003"),
        ("cov.dat", "240000 600000 \n", "240000 600000 \n1234567\n", "the rest is not read"),
        ("more.dat", "1234567\n", "1234567\nnotes 5\n", ""),
        ("more.dat", "-1 2\n2003 2004\n10 20\n3 4\n", "-1 0\n", ""),
        ("data.dat", "\n0.1 0.8 0.1 0 ", "\n-1 -1 -1 -1 ", ""),
    ] {
        let workspace = run_with(&[]);
        workspace.replace(&format!("run/{file}"), old, new);
        assert_eq!(objective(&workspace, words), plain, "{file}");
    }
}

#[test]
fn too_many_years_are_refused_with_the_limit() {
    let workspace = run_with(&[]);
    workspace.replace("run/data.dat", "2003 2008 1 15", "2003 3001 1 15");
    workspace.refuses("check", "run", "", &["field \"endyr\"", "at most 1000 years"]);
}

#[test]
fn the_covariance_of_more_surveys_is_refused() {
    let workspace = run_with(&[]);
    let wider: String = workspace.read("run/cov.dat").lines().map(|row| format!("{row} 10\n")).collect();
    workspace.write("run/cov.dat", &format!("{wider}10 10 10 10 10 10 600000\n"));
    workspace.refuses("check", "run", "", &["more than 6 by 6 values", "out of step"]);
}
