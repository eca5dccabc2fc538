//! Single cases, on the simulated example, in which the answer once depended on how it was reached.

use serde_json::Value;

use crate::workspace::{Workspace, assert_close, in_project, number};

fn example() -> Workspace {
    let workspace = Workspace::new();
    workspace.copy(in_project("examples/simulated"), "stock");
    workspace
}

fn add_weights(workspace: &Workspace, row: &str) {
    workspace.write("stock/weights.csv", &format!("{}{row}\n", workspace.read("stock/weights.csv")));
}

#[test]
fn autocorrelated_recruits_follow_on_from_the_last_year_class_in_sample_as_in_advise() {
    let workspace = example();
    let model = "--set autocorrelation=0.8 --set recruitment_deviations.late=none --set projection.recruitment=curve";
    let effort = "--chains 2 --warmup 100 --draws 50 --no-report --json";
    let options = format!("{model} --set projection.years=5 --year 2029 --out run {effort}");
    let sampled: Value = serde_json::from_str(&workspace.run("sample", "stock", &options).stdout).unwrap();
    let advised = workspace.json("advise", "run", "");
    assert_close(number(&sampled["advice"]["ofl"]) / number(&advised["ofl"]), 1.0, 1e-8);
}

#[test]
fn sigma_grows_with_the_mortality_of_mature_fish_whatever_ages_a_table_is_scaled_by() {
    let workspace = example();
    add_weights(&workspace, "natural_mortality,1.2,0.7,0.45,0.33,0.3,0.28,0.27,0.26,0.25,0.25,0.25,0.25,0.25");
    workspace.replace(
        "stock/model.toml",
        "prior = { hamel_cope = { max_age = 16 } }\nphase = 3",
        "table_ages = [0, 12]",
    );
    // The example's maturity is 0, 0.020, 0.123, 0.5, 0.877, 0.981, 0.997 and then 1, so mature fish die at 2.551 / 9.497.
    let mature_mortality = 0.2686;
    for ages in ["[0,0]", "[0,12]", "[8,12]"] {
        let options = format!("--no-report --category 2 --set natural_mortality.table_ages={ages}");
        let fit = workspace.json("fit", "stock", &options);
        assert_close(number(&fit["advice"]["sigma"]), 1.0 + 0.52 * mature_mortality, 1e-4);
    }
}

#[test]
fn dynamic_b0_keeps_deviations_from_the_curve_even_where_they_are_measured_from_r0() {
    let workspace = example();
    let dynamic_b0 = |from_r0: bool| {
        let switch = format!("--set recruitment.deviations_from_r0={from_r0}");
        workspace.json("fit", "stock", &format!("--no-report --set steepness.fixed=0.4 {switch} --out {from_r0}"));
        workspace.summary(&from_r0.to_string()).get("dynamic_b0", "2024", "q50")
    };
    assert_close(dynamic_b0(true) / dynamic_b0(false), 1.0, 1e-6);
}
