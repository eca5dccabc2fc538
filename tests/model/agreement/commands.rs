//! `sample`, `resume`, `advise` and `report` give one answer from one set of draws, as `fit` and `advise` do from a mode.

use std::collections::HashMap;

use serde_json::Value;

use super::files::LAST_YEAR;
use super::generate;
use super::outputs::{self, Disagreements, Outputs};
use crate::workspace::{Workspace, number, read_csv};

const SAMPLED_STOCKS: u64 = 6;
const FITTED_STOCKS: u64 = 6;
/// Agreement needs no convergence, so the runs are short.
const EFFORT: &str = "--chains 2 --warmup 100 --draws 30 --threads 1";
/// Stored draws go from the sampler's coordinates to natural values and back, which costs only rounding errors.
const TOLERANCE: f64 = 1e-6;

type Row = HashMap<String, String>;

/// The JSON of a run that need not have converged.
fn sampled(workspace: &Workspace, command: &str, target: &str, options: &str) -> Value {
    let ran = workspace.run(command, target, &format!("{options} --no-report --json"));
    assert!([0, 3].contains(&ran.code), "{}", ran.stderr);
    serde_json::from_str(&ran.stdout).unwrap()
}

fn name_of(quantity: &str, year: &str) -> String {
    if year.is_empty() { quantity.to_owned() } else { format!("{quantity}[{year}]") }
}

fn medians_in_summary(workspace: &Workspace) -> Outputs {
    let rows = read_csv(workspace.path("run/summary.csv"));
    rows.iter().map(|row| (name_of(&row["quantity"], &row["year"]), row["q50"].parse().unwrap())).collect()
}

/// The reference points and the projection.
fn estimates_of(advice: &Value) -> Outputs {
    let named = |estimate: &Value| {
        let year = estimate["year"].as_i64().map_or(String::new(), |year| year.to_string());
        (name_of(estimate["quantity"].as_str().unwrap(), &year), number(&estimate["value"]))
    };
    advice["estimates"].as_array().unwrap().iter().map(named).collect()
}

/// The median prediction of each index value, which `sample` works out in the sampler's coordinates.
fn indices_in_tables(workspace: &Workspace) -> Outputs {
    let named = |row: &Row| (name_of(&row["fleet"], &row["year"]), row["predicted"].parse().unwrap());
    read_csv(workspace.path("run/tables/indices.csv")).iter().map(named).collect()
}

/// The same, as `report` works it out from the stored draws.
fn indices_in_figure(workspace: &Workspace) -> Outputs {
    let named = |row: &Row| {
        let (fleet, _) = row["panel"].split_once(':').unwrap();
        (name_of(fleet, &row["Year"]), row["Index (in its own units)"].parse().unwrap())
    };
    let rows = read_csv(workspace.path("figures/fit-to-the-indices.csv"));
    rows.iter().filter(|row| row["series"] == "Predicted").map(named).collect()
}

#[test]
fn sample_resume_advise_and_report_agree_on_the_same_draws() {
    let mut disagreements = Disagreements::default();
    for seed in 0..SAMPLED_STOCKS {
        let workspace = generate::stock(seed).write();
        let density = if seed % 4 == 0 { "--ss3-density" } else { "" };
        let sample = sampled(&workspace, "sample", "model.toml", &format!("--out run {EFFORT} {density}"));
        let advice = outputs::of_json(&sample["advice"]);
        let medians = medians_in_summary(&workspace);
        let mut compare = |what: &str, found: &Outputs, expected: &Outputs| {
            disagreements.compare(&format!("stock {seed}, {what}"), found, expected, TOLERANCE);
        };

        let advised = workspace.json("advise", "run", "");
        compare("advise", &outputs::of_json(&advised), &advice);
        compare("the medians of advise", &medians, &estimates_of(&advised));

        let report = workspace.json("report", "run", "--figures figures");
        compare("report", &outputs::of_json(&report["runs"][0]["advice"]), &advice);
        compare("the report's fit to the indices", &indices_in_figure(&workspace), &indices_in_tables(&workspace));

        let resumed = sampled(&workspace, "resume", "run", "--budget 0s");
        compare("resume", &outputs::of_json(&resumed["advice"]), &advice);
        compare("the medians of resume", &medians_in_summary(&workspace), &medians);

        let longer = sampled(&workspace, "resume", "run", "--draws 40");
        let advised = workspace.json("advise", "run", "");
        compare("advise after more draws", &outputs::of_json(&advised), &outputs::of_json(&longer["advice"]));
    }
    disagreements.assert_none();
}

#[test]
fn advise_for_a_later_year_gives_what_a_fit_for_that_year_gives() {
    let mut disagreements = Disagreements::default();
    let later = format!("--year {} --rule forecast --category 2", LAST_YEAR + 7);
    for seed in 0..FITTED_STOCKS {
        let workspace = generate::stock(seed).write();
        workspace.json("fit", "model.toml", "--out run --no-report");
        let advised = workspace.json("advise", "run", &later);
        let fit = workspace.json("fit", "model.toml", &format!("--no-report --set projection.years=7 {later}"));
        let case = format!("stock {seed}");
        disagreements.compare(&case, &outputs::of_json(&advised), &outputs::of_json(&fit["advice"]), 1e-4);
    }
    disagreements.assert_none();
}
