//! `fit`, against closed forms and a simulated truth.

use crate::workspace::{Workspace, assert_close, in_project, number, read_csv};

#[test]
fn a_fit_recovers_the_simulated_stock_within_its_errors() {
    let workspace = Workspace::new();
    assert!(number(&workspace.json("fit", &in_project("examples/simulated"), "--out run")["max_gradient"]) < 1e-5);
    let summary = workspace.summary("run");
    let near = |quantity: &str, year: &str, truth: f64| {
        assert_close(summary.get(quantity, year, "q50"), truth, 3.0 * summary.get(quantity, year, "sd"));
    };
    near("natural_mortality", "", 0.3);
    near("ln_r0", "", 11.0);
    near("catchability.survey", "", 0.8);
    for row in read_csv(in_project("examples/simulated/truth.csv")) {
        near("spawning_biomass", &row["year"], row["spawning_biomass"].parse().unwrap());
    }
}

#[test]
fn without_data_the_mode_and_its_errors_are_the_priors() {
    let workspace = Workspace::new();
    workspace.write("model.toml", &crate::model::sampling::without_likelihood());
    let fit = workspace.json("fit", ".", "--out run");
    let summary = workspace.summary("run");
    assert_close(summary.get("ln_r0", "", "q50"), 12.0, 1e-6);
    assert_close(summary.get("ln_r0", "", "sd"), 2.0, 1e-4);
    assert_close(summary.get("recruitment_deviations.main", "2010", "sd"), 0.5, 1e-4);
    // A lognormal's mode is its median times exp(-log_sd^2).
    assert_close(summary.get("natural_mortality", "", "q50"), 5.4 / 16.0 * (-0.31_f64 * 0.31).exp(), 1e-6);
    assert!(fit["uninformed"].as_array().unwrap().contains(&"ln_r0".into()));
}

#[test]
fn a_parameter_that_presses_on_its_bound_is_named() {
    let fit =
        Workspace::new().json("fit", &in_project("examples/simulated"), "--set natural_mortality.bounds=[0.1,0.2]");
    assert_eq!(fit["at_bound"], serde_json::json!(["natural_mortality"]));
}

#[test]
fn deviations_that_sum_to_zero_do_so_at_the_mode() {
    let workspace = Workspace::new();
    let options = "--out run --set recruitment_deviations.main.sum_to_zero=true --set recruitment_deviations.main.bounds=[-0.7,0.7]";
    workspace.json("fit", &in_project("examples/simulated"), options);
    let summary = workspace.summary("run");
    let deviations: Vec<f64> =
        (2000..=2024).map(|year| summary.get("recruitment_deviations.main", &year.to_string(), "q50")).collect();
    assert_close(deviations.iter().sum(), 0.0, 1e-9);
    assert_close(deviations.iter().fold(0.0, |most, value| value.abs().max(most)), 0.7, 2e-3);
}

#[test]
fn evaluate_at_a_stored_mode_gives_the_fitted_objective() {
    let workspace = Workspace::new();
    let fit = workspace.json("fit", &in_project("tests/data/ss3-small"), "--out run");
    let again = workspace.json("evaluate", "run/model", "--par run/mode.json");
    assert_close(number(&again["objective"]), number(&fit["objective"]), 1e-8);
}

#[test]
fn a_value_that_the_user_fixes_outlasts_the_values_of_a_file() {
    let workspace = Workspace::new();
    let model = in_project("tests/data/ss3-small");
    let fit = workspace.json("fit", &model, "--out run");
    let options = "--par run/mode.json --set natural_mortality.fixed=0.6";
    assert!(number(&workspace.json("evaluate", &model, options)["objective"]) > number(&fit["objective"]) + 1.0);
    assert!(workspace.run("evaluate", &model, options).stderr.contains("natural_mortality keeps its fixed value"));
}
