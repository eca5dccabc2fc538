//! The tables, figures and labels of a model with growth, lengths, discards and eggs.

use std::collections::HashMap;

use crate::reference::ss3_lengths::small_models;
use crate::workspace::{Workspace, assert_close, number, read_csv, read_json};

const EVERY_KIND: &str = "every-kind-of-output";
const EGGS: &str = "eggs-as-a-power-of-length";
/// The population's bin from 40 to 42 cm.
const BIN: &str = "40";
const MIDDLE_OF_BIN: f64 = 41.0;

type Row = HashMap<String, String>;

/// The rows of a file that have these cells. There is at least one.
fn rows(workspace: &Workspace, file: &str, cells: &[(&str, &str)]) -> Vec<Row> {
    let mut rows = read_csv(workspace.path(&format!("{file}.csv")));
    rows.retain(|row| cells.iter().all(|&(column, text)| row[column] == text));
    assert!(!rows.is_empty(), "{file} has no row with {cells:?}");
    rows
}

fn value(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

fn logistic(x: f64) -> f64 {
    1.0 / (1.0 + (-x).exp())
}

#[test]
fn the_tables_follow_their_equations_and_the_figures_hold_their_numbers() {
    let workspace = small_models(&[EVERY_KIND]);
    workspace.json("fit", EVERY_KIND, "--out run --no-report --ss3-output");
    check_tables(&workspace);
    workspace.json("report", "run", "--figures figures");
    check_figures(&workspace);

    let fitted = number(&read_json(workspace.path("run/mode.json"))["objective"]);
    assert_close(number(&workspace.json("evaluate", EVERY_KIND, "--par run/ss3.par")["objective"]), fitted, 1e-6);
}

fn check_tables(workspace: &Workspace) {
    let summary = workspace.summary("run");
    let first = |table: &str, cells: &[(&str, &str)], column: &str| {
        value(&rows(workspace, &format!("run/tables/{table}"), cells)[0], column)
    };

    // The males are 19 cm at age 1, and 54 cm at age 10. The other constants are those of `model.py` too.
    let rate = summary.get("growth.rate.male", "", "q50");
    let grown_by_5 = (1.0 - (-4.0 * rate).exp()) / (1.0 - (-9.0 * rate).exp());
    let maturity = logistic(0.3 * (MIDDLE_OF_BIN - 42.0));
    let selected = (MIDDLE_OF_BIN - 46.0) / 12.0;
    let retained = (MIDDLE_OF_BIN - 34.0) / 3.0;
    for (found, expected) in [
        (first("length_at_age", &[("sex", "male")], "5"), 19.0 + (54.0 - 19.0) * grown_by_5),
        (first("length_sd_at_age", &[], "1"), 20.0 * 0.12),
        (first("weight_at_length", &[("sex", "male")], BIN), 8.5e-6 * MIDDLE_OF_BIN.powf(3.05)),
        (first("maturity_at_length", &[], BIN), maturity),
        (first("fecundity_at_length", &[], BIN), maturity * 2e-6 * MIDDLE_OF_BIN.powf(3.5)),
        (first("selectivity_at_length", &[("fleet", "Line")], BIN), logistic(19_f64.ln() * selected)),
        (first("retention_at_length", &[], BIN), logistic(3.0) * logistic(retained)),
        (first("discard_mortality_at_length", &[], BIN), 1.0 - 0.6 * logistic((MIDDLE_OF_BIN - 30.0) / 6.0)),
    ] {
        assert_close(found / expected, 1.0, 1e-4);
    }

    let year = ("year", "2018");
    let spawners = |age: usize| {
        first("numbers_at_age", &[year], &age.to_string()) * first("fecundity_at_age", &[year], &age.to_string())
    };
    assert_close((0..=12).map(spawners).sum::<f64>() / summary.get("spawning_biomass", "2018", "q50"), 1.0, 1e-9);
    let fishing_over_selectivity = |age: &str| {
        let line = [("fleet", "Line"), year];
        first("fishing_mortality_at_age", &line, age) / first("combined_selectivity_at_age", &line, age)
    };
    assert_close(fishing_over_selectivity("3") / fishing_over_selectivity("9"), 1.0, 1e-9);
    assert_close(first("dead_catch", &[year], "retained") / first("catches", &[year], "predicted"), 1.0, 1e-9);
    assert!(first("dead_catch", &[year], "dead") > first("dead_catch", &[year], "retained"));
}

fn check_figures(workspace: &Workspace) {
    let mean =
        |rows: Vec<Row>, bin: &str| -> f64 { rows.iter().map(|row| value(row, bin) * value(row, "predicted")).sum() };
    let drawn = |figure: &str, cells: &[(&str, &str)], column: &str| {
        value(&rows(workspace, &format!("figures/{figure}"), cells)[0], column)
    };
    let table = |name: &str, cells: &[(&str, &str)]| rows(workspace, &format!("run/tables/{name}"), cells);
    let predicted = ("series", "Predicted");

    let discarded = table("length_compositions", &[("part", "discarded"), ("year", "2017")]);
    let at_30_cm = table("age_at_length", &[("fleet", "Survey"), ("min_length", "30"), ("sex", "male")]);
    for (found, expected) in [
        (
            drawn("mean-length", &[("panel", "Trawl, discarded"), predicted, ("Year", "2017")], "Mean length (cm)"),
            mean(discarded, "length"),
        ),
        (
            drawn(
                "mean-age-at-length",
                &[("panel", "Survey"), ("series", "Predicted males"), ("Length (cm)", "30")],
                "Mean age (years)",
            ),
            mean(at_30_cm, "age"),
        ),
        (
            drawn("fit-to-the-discards", &[predicted, ("Year", "2011")], "Discards (thousands)"),
            value(&table("total_discards", &[("year", "2011")])[0], "predicted"),
        ),
        // The data file has 200 with a standard error of 0.3 on the log scale.
        (
            drawn("fit-to-the-discards", &[("series", "Observed"), ("Year", "2013")], "upper"),
            200.0 * (1.96_f64 * 0.3).exp(),
        ),
    ] {
        assert_close(found / expected, 1.0, 1e-6);
    }

    let aggregate = rows(workspace, "figures/lengths-in-aggregate", &[("panel", "Line")]);
    for series in ["Observed", "Predicted"] {
        let both_sexes = aggregate.iter().filter(|row| row["series"].starts_with(series));
        assert_close(both_sexes.map(|row| value(row, "Proportion")).sum(), 1.0, 1e-6);
    }
    let page = workspace.read("run/report.html");
    for figure in [
        "growth-through-time",
        "weight-maturity-and-fecundity",
        "retained-and-dead-catch",
        "length-residuals-of-trawl-retained",
        "size-frequencies-in-aggregate",
        "residuals-of-age-at-length-of-survey",
        "mean-weight-at-age-of-survey",
        "selectivity-at-age",
        "discard-mortality",
    ] {
        assert!(page.contains(&format!("id=\"{figure}\"")), "the page has no {figure}");
    }
    for kind in ["Trawl discards", "Line lengths", "Survey age at length", "Line size frequencies", "Line mean weight"]
    {
        rows(workspace, "figures/data-by-year", &[("series", kind)]);
    }
}

#[test]
fn eggs_are_never_called_biomass() {
    let workspace = small_models(&[EGGS, "base"]);
    let sampled = workspace.run("sample", EGGS, "--out run --draws 10 --warmup 30 --chains 2 --ss3-output");
    let page = workspace.read("run/report.html");
    assert!(page.contains("Spawning output (units of eggs)"));
    for text in [sampled.stdout, workspace.run("advise", "run", "").stdout, page] {
        assert!(text.contains("spawning output") && !text.to_lowercase().contains("spawning biomass"), "{text:.2000}");
    }
    assert!(workspace.read("run/tables/units.csv").contains("spawning_biomass_msy,spawning output,units of eggs"));
    let stored = chains::netcdf::read_variable(workspace.path("run/posterior.nc"), "posterior", "spawning_biomass");
    assert!(stored.unwrap().attributes.contains(&("units".into(), "units of eggs".into())));
    assert!(workspace.read("run/posteriors.sso").contains(" VonBert_K_Mal_GP_1 "));

    // Its fecundity is 1 for each kilogram of body weight.
    assert!(workspace.run("evaluate", "base", "").stdout.contains("spawning biomass"));
    assert!(workspace.run("evaluate", "base", "--set units.spawning=eggs").stdout.contains("spawning output"));
}
