//! Bad input exits with 2, and says where the fault is.

use crate::workspace::{Workspace, in_project};

fn with(model: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.copy(in_project(model), "m");
    workspace
}

/// "line N" for the first line that holds `text`.
fn line_of(workspace: &Workspace, file: &str, text: &str) -> String {
    format!("line {}", workspace.read(file).lines().position(|line| line.contains(text)).unwrap() + 1)
}

#[test]
fn a_missing_file_is_reported_where_it_is_named() {
    let ss3 = with("tests/data/ss3-small");
    std::fs::remove_file(ss3.path("m/data.ss")).unwrap();
    ss3.refuses("check", "m", "", &["data.ss", "starter.ss", &line_of(&ss3, "m/starter.ss", "data.ss"), "field"]);
    let native = with("examples/simulated");
    std::fs::remove_file(native.path("m/indices.csv")).unwrap();
    let line = line_of(&native, "m/model.toml", "indices.csv");
    native.refuses("fit", "m", "", &["indices.csv", "model.toml", &line, "tables.indices"]);
}

#[test]
fn a_cut_off_file_is_reported_where_it_ends() {
    let ss3 = with("tests/data/ss3-small");
    ss3.write("m/control.ss", &ss3.read("m/control.ss").lines().take(21).collect::<Vec<_>>().join("\n"));
    ss3.refuses("sample", "m", "", &["control.ss", "line 21", "field"]);
    let native = with("examples/simulated");
    native.write("m/indices.csv", "year,month,fleet,value,log_se\n2000,7,survey,80981,0.15\n2001,7,survey");
    native.refuses("sample", "m", "", &["indices.csv", "line 3", "column"]);
}

#[test]
fn a_word_in_place_of_a_number_is_reported_with_its_field() {
    let ss3 = with("tests/data/ss3-small");
    ss3.replace("m/data.ss", "2022 # end year", "last # end year");
    ss3.refuses("evaluate", "m", "", &["data.ss", "line 3", "end year", "last"]);
    let native = with("examples/simulated");
    native.replace("m/catches.csv", "5155", "many");
    native.refuses("evaluate", "m", "", &["catches.csv", "line 3", "column \"catch\"", "many"]);
}

#[test]
fn a_starting_value_outside_its_bounds_is_reported_with_its_field() {
    let ss3 = with("tests/data/ss3-small");
    ss3.replace("m/control.ss", "0.1 0.8 0.3 ", "0.1 0.8 0.9 ");
    ss3.refuses("fit", "m", "", &["control.ss", &line_of(&ss3, "m/control.ss", "0.1 0.8 0.9"), "field", "bounds"]);
    let native = with("examples/simulated");
    native.replace("m/model.toml", "prior = { hamel_cope", "value = 0.9\nbounds = [0.1, 0.5]\nprior = { hamel_cope");
    let line = line_of(&native, "m/model.toml", "value = 0.9");
    native.refuses("fit", "m", "", &["model.toml", &line, "natural_mortality", "bounds"]);
}

#[test]
fn an_unknown_key_suggests_the_nearest() {
    with("examples/simulated").refuses("check", "m", "--set stepness.fixed=0.7", &["stepness", "steepness"]);
}

#[test]
fn a_steepness_with_no_surplus_is_refused() {
    with("examples/simulated").refuses("check", "m", "--set steepness.fixed=0.2", &["steepness", "above 0.2"]);
}

#[test]
fn recruits_that_spawn_as_they_settle_are_warned_of_in_a_stock_synthesis_model() {
    let workspace = with("tests/data/ss3-small");
    workspace.replace("m/wtatage.ss", "-9999", "2015 1 1 1 1 -2 1 1 1 1 1 1 1\n-9999");
    let warnings = workspace.json("check", "m", "")["warnings"].to_string();
    assert!(warnings.contains("recruits settle as the stock spawns") && warnings.contains("wtatage.ss, line 8"));
}
