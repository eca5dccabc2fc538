//! The tables and the likelihood of a fit, against the worked history.

use std::collections::HashMap;

use serde_json::Value;

use super::files::*;
use super::worked::{self, Fishing, Season};
use crate::workspace::{Workspace, assert_close, number, read_csv};

type Row = HashMap<String, String>;

#[track_caller]
fn assert_cell(row: &Row, column: &str, expected: f64) {
    let found: f64 = row[column].parse().unwrap();
    let tolerance = 1e-6 * expected.abs() + 1e-12;
    assert!((found - expected).abs() <= tolerance, "column {column} is not {expected} in {row:?}");
}

/// The one row of a table of the run that has these cells.
#[track_caller]
fn row(workspace: &Workspace, table: &str, cells: &[(&str, &str)]) -> Row {
    let mut rows = read_csv(workspace.path(&format!("run/tables/{table}.csv")));
    rows.retain(|row| cells.iter().all(|&(column, text)| row[column] == text));
    assert_eq!(rows.len(), 1, "{cells:?} in {table}");
    rows.remove(0)
}

fn assert_season(workspace: &Workspace, worked: &Season) {
    let year = worked.year.to_string();
    let season = (worked.season + 1).to_string();
    let catch = row(workspace, "catches", &[("year", &year), ("season", &season)]);
    assert_cell(&catch, "predicted", worked.landed_weight);
    for (table, by_sex) in
        [("numbers_at_age", worked.numbers_at_start), ("fishing_mortality_at_age", worked.fishing_mortality)]
    {
        for (sex, at_age) in SEXES.into_iter().zip(by_sex) {
            let found = row(workspace, table, &[("year", &year), ("season", &season), ("sex", sex)]);
            for (age, expected) in at_age.into_iter().enumerate() {
                assert_cell(&found, &age.to_string(), expected);
            }
        }
    }
}

fn assert_discards(workspace: &Workspace, history: &[Season], components: &Value) {
    let mut of_totals = 0.0;
    let mut of_compositions = 0.0;
    for record in &DISCARD_RECORDS {
        let discards = worked::discards(history, record);
        let found = |age: &str| row(workspace, "discards", &[("year", &record.year.to_string()), ("age", age)]);
        assert_cell(&found("total"), "predicted", discards.weight);
        for (age, proportion) in discards.proportions.into_iter().enumerate() {
            assert_cell(&found(&age.to_string()), "predicted", proportion);
        }
        of_totals += worked::lognormal(discards.weight, record.weight, record.log_se);
        of_compositions += worked::multinomial(discards.proportions, record);
    }
    assert_close(number(&components["discards"]), of_totals, 1e-5);
    assert_close(number(&components["discard_composition"]), of_compositions, 1e-5);
}

fn assert_as_worked(changes: &str, fishing: Fishing) {
    let workspace = model(changes).0;
    let fit = workspace.json("fit", "model.toml", "--out run --no-report");
    let history = worked::history(fishing);
    let mut of_landings = 0.0;
    for (season, &landings) in history.iter().zip(LANDINGS.as_flattened()) {
        assert_season(&workspace, season);
        of_landings += worked::lognormal(season.landed_weight, landings, LANDINGS_LOG_SE);
    }
    assert_close(number(&fit["components"]["catch"]), of_landings, 1e-5);
    assert_discards(&workspace, &history, &fit["components"]);
}

#[test]
fn f_is_solved_from_the_landings_and_also_kills_the_discards() {
    assert_as_worked("fishing.refinements = 30", Fishing::FromLandings);
}

#[test]
fn popes_approximation_takes_landings_and_discards_at_mid_season() {
    assert_as_worked(POPE, Fishing::Pope);
}

#[test]
fn a_walking_f_lands_and_discards_in_every_season() {
    assert_as_worked(F_WALK, Fishing::Walk);
}

#[test]
fn a_season_with_no_rows_of_release_takes_those_of_the_first() {
    let objective = |second_season: &str| {
        let workspace = model("").0;
        let rows = "released,net,2,female,0.6,0.2,0,0\nreleased,net,2,male,0.8,0.4,0,0\n";
        workspace.replace("weights.csv", rows, second_season);
        number(&workspace.json("evaluate", "model.toml", "")["objective"])
    };
    let as_the_first = "released,net,2,female,0.9,0.5,0,0\nreleased,net,2,male,1,0.7,0.3,0\n";
    assert_eq!(objective(""), objective(as_the_first));
}

#[test]
fn gradients_are_true_and_conversion_keeps_every_result() {
    let estimated_walk = "f_walk.net.first.prior.lognormal = { median = 0.3, log_sd = 0.1 }\n\
        f_walk.net.steps = { years = [2002, 2002], prior.normal = { mean = 0, sd = 0.3 } }\n";
    for fishing in ["", POPE, estimated_walk] {
        let model = model(&format!("{fishing}{ESTIMATED}"));
        model.evaluate();
        model.check_gradients();
    }
}
