//! The slips that `check` can see.

use super::{Model, assert_said, slips};
use crate::workspace::{Workspace, in_project};

/// The columns of the simulated example's tables.
const CATCH: usize = 2;
const INDEX: usize = 3;
const LOG_SE: usize = 4;
const SAMPLE_SIZE: usize = 3;
const AGE_0: usize = 4;

#[test]
fn a_catch_or_an_index_of_the_wrong_size_is_named_with_its_line() {
    for (table, column, name) in [("catches", CATCH, "catch of \"trawl\""), ("indices", INDEX, "index \"survey\"")] {
        for (year, factor) in [(2000, 1000.0), (2021, 0.1), (2015, 10.0), (2015, 0.001), (2024, 10.0), (2024, 1000.0)] {
            let found = Model::simulated().scale(table, &year.to_string(), column..=column, factor).check();
            assert_said(&found, &[&format!("{name} in {year}"), &format!("{table}.csv, line {})", year - 1998)]);
            assert_eq!(found.len(), 1, "{found:?}");
        }
    }
}

#[test]
fn the_worst_slip_comes_first() {
    let model = Model::simulated().scale("catches", "2010", CATCH..=CATCH, 10.0);
    let found = model.scale("indices", "2005", INDEX..=INDEX, 1000.0).check();
    assert_said(&found[..1], &["index \"survey\" in 2005"]);
    assert_said(&found[1..], &["catch of \"trawl\" in 2010"]);
}

#[test]
fn a_run_of_years_in_other_units_is_named_at_its_start() {
    for (table, column) in [("catches", CATCH), ("indices", INDEX)] {
        for factor in [1000.0, 0.001] {
            let found = Model::simulated().scale(table, "202", column..=column, factor).check();
            assert_said(&found, &["in 2020", "stays at that level", &format!("{table}.csv, line 22")]);
        }
    }
}

#[test]
fn catches_and_an_index_in_different_units_contradict_its_catchability() {
    for (table, column) in [("catches", CATCH), ("indices", INDEX)] {
        for factor in [1000.0, 0.001] {
            let found = Model::simulated().scale(table, "20", column..=column, factor).check();
            assert_said(&found, &["at a catchability of 1,", "\"survey\"", "same units"]);
        }
    }
}

#[test]
fn a_year_without_a_catch_is_a_slip_unless_it_is_given_as_0() {
    for year in ["2000", "2015", "2024"] {
        let found = Model::simulated().edit("catches", year, Vec::clear).check();
        assert_said(&found, &["\"trawl\"", "row", &format!("for {year},")]);
        assert_eq!(Model::simulated().scale("catches", year, CATCH..=CATCH, 0.0).check(), [""; 0]);
    }
}

#[test]
fn a_season_that_one_fleet_lacks_is_named() {
    for year in [1995, 1998] {
        let workspace = Workspace::new();
        let variant = in_project("examples/sardine-1998/variants/semesters.toml");
        workspace.json("convert", &variant, "--out m");
        let found = Model(workspace).edit("catches", &format!("{year},2,ensenada"), Vec::clear).check();
        assert_said(&found, &[&format!("\"ensenada\" has no row for season 2 of {year}")]);
    }
}

#[test]
fn a_stock_synthesis_model_has_the_same_checks() {
    let model = Model::copy_of("tests/data/ss3-small");
    let data = model.0.read("m/data.ss");
    let (place, row) = data.lines().enumerate().find(|(_, line)| line.starts_with("2016 1 1 ")).unwrap();
    let mut cells: Vec<String> = row.split_whitespace().map(String::from).collect();
    cells[3] += "e3";
    model.0.replace("m/data.ss", row, &cells.join(" "));
    assert_said(&model.check(), &["catch of", "in 2016", &format!("data.ss, line {})", place + 1)]);
}

#[test]
fn a_projected_catch_far_above_the_history_is_named() {
    let model = Model::simulated();
    model.0.write("fixed.csv", "year,fleet,catch\n2025,trawl,9000000\n");
    let found = slips(&model.0, "check", "m", "--set tables.projected_catches=fixed.csv --set projection.years=2");
    assert_said(&found, &["\"trawl\" in 2025 is 9000000", "fixed.csv, line 2"]);
}

#[test]
fn a_lost_column_of_the_compositions_is_named() {
    for (age, words) in [(1, "age 1;"), (5, "age 5;"), (11, "age 11;"), (12, "age 12 and older"), (0, "age 0 and you")]
    {
        let model = Model::simulated().edit("compositions", "", |cells| drop(cells.remove(AGE_0 + age)));
        assert_said(&model.check(), &[words, "compositions.csv"]);
    }
    // Numbers of fish have no total to fall short of.
    let model = Model::simulated().scale("compositions", "20", AGE_0..=AGE_0 + 12, 37.0);
    assert_said(&model.edit("compositions", "", |cells| drop(cells.pop())).check(), &["no column for age 12"]);
}

#[test]
fn ages_that_are_summed_into_the_last_column_are_no_slip() {
    let sum_last_two = |cells: &mut Vec<String>| {
        let oldest: f64 = cells.pop().unwrap().parse().unwrap();
        if cells[0] != "year" {
            cells[AGE_0 + 11] = (cells[AGE_0 + 11].parse::<f64>().unwrap() + oldest).to_string();
        }
    };
    assert_eq!(Model::simulated().edit("compositions", "", sum_last_two).check(), [""; 0]);
}

#[test]
fn a_mistyped_cell_or_sample_size_is_named() {
    let found = Model::simulated().scale("compositions", "2000,7,trawl", AGE_0 + 5..=AGE_0 + 5, 10.0).check();
    assert_said(&found, &["\"trawl\" in 2000 has 170 at age 5", "line 2)"]);
    let found = Model::simulated().scale("compositions", "2001,7,trawl", SAMPLE_SIZE..=SAMPLE_SIZE, 10.0).check();
    assert_said(&found, &["\"trawl\" in 2001 has a sample size of 1000, 10 times", "line 4)"]);
    let found = Model::simulated().scale("compositions", "20", SAMPLE_SIZE..=SAMPLE_SIZE, 1000.0).check();
    assert_said(&found, &["\"survey\" in 2000 has a sample size of 60000", "24 more"]);
}

#[test]
fn an_implausible_standard_error_is_named() {
    for error in ["15", "12000", "0.015", "0.0015"] {
        let found = Model::simulated().edit("indices", "2024", |cells| cells[LOG_SE] = error.into()).check();
        assert_said(&found, &[&format!("\"survey\" in 2024 has a standard error of {error}"), "line 26)"]);
    }
    assert_said(&Model::simulated().scale("indices", "20", LOG_SE..=LOG_SE, 100.0).check(), &["of 15;", "24 more"]);
    let in_percent = |cells: &mut Vec<String>| cells.push(if cells[0] == "year" { "log_se" } else { "5" }.into());
    assert_said(&Model::simulated().edit("catches", "", in_percent).check(), &["\"trawl\"", "standard error of 5;"]);
    let found = slips(&Model::simulated().0, "check", "m", "--set index.survey.errors=normal");
    assert_said(&found, &["standard error of 0.15", "the index's own units"]);
}

#[test]
fn discards_have_the_checks_of_catches() {
    let Model(workspace) = Model::simulated();
    let ages = Vec::from_iter((0..=12).map(|age| age.to_string())).join(",");
    let tenths = ",0.1".repeat(13);
    let blanks = ",".repeat(13);
    workspace.write("more.csv", &format!("quantity,fleet,{ages}\nreleased,trawl{tenths}\ndiscarded,trawl{tenths}\n"));
    let rows = ["2001,50,0.2", "2002,60,0.2", "2003,55000,20", "2004,52,0.2", "2005,58,0.2"];
    let rows = rows.map(|row| format!("{row},trawl,{blanks}\n")).concat();
    workspace.write("discards.csv", &format!("year,discards,log_se,fleet,sample_size,{ages}\n{rows}"));
    let overlay = "base = 'm'
        tables = { weights = ['m/weights.csv', 'more.csv'], discards = 'discards.csv' }
        discards.trawl.mortality = 1
        f_walk.trawl = { first = 0.1, steps = { years = [2001, 2024] } }";
    workspace.write("discarding.toml", overlay);
    let found = slips(&workspace, "check", "discarding.toml", "");
    assert_said(&found, &["the discard of", "times the level of the years around it", "discards.csv, line 4)"]);
    assert_said(&found, &["the discard of", "standard error of 20", "discards.csv, line 4)"]);
}

#[test]
fn an_unused_copy_of_a_row_does_not_drop_it() {
    for (table, words) in [("indices", "index \"survey\" in 2000"), ("compositions", "\"trawl\" in 2000")] {
        let model = Model::simulated();
        let text = model.0.read(&format!("m/{table}.csv"));
        let header = text.lines().next().unwrap();
        let first = text.lines().nth(1).unwrap();
        model.0.write("drop.csv", &format!("{header},used\n{first},false\n"));
        let found = slips(&model.0, "check", "m", &format!("--set tables.{table}=['m/{table}.csv','drop.csv']"));
        assert_said(&found, &[words, "is still fitted", &format!("{table}.csv, line 2)")]);
    }
}

#[test]
fn weights_and_fecundity_in_the_wrong_units_are_named() {
    let scaled = |start: &str, factor: f64| Model::simulated().scale("weights", start, 1..=13, factor).check();
    assert_said(&scaled("fecundity", 100.0), &["100 times", "not in percent", "weights.csv, line 3)"]);
    assert_said(&scaled("population", 10.0), &["fecundity at the oldest age is 1/10 of"]);
    assert_said(&scaled("population", 1000.0), &["1776 kg", "weights.csv, line 2)"]);
    for (age, factor) in [(5, 10.0), (5, 0.1), (12, 1000.0), (12, 0.1), (0, 1000.0)] {
        let found = Model::simulated().scale("weights", "population", age + 1..=age + 1, factor).check();
        assert_said(&found, &["the population's weight", &format!("at age {age},"), "line 2)"]);
    }
    let eggs = Model::simulated().scale("weights", "fecundity", 1..=13, 100.0);
    assert_eq!(slips(&eggs.0, "check", "m", "--set units.spawning=eggs"), [""; 0]);
}

#[test]
fn a_year_or_a_fleet_with_weights_in_other_units_is_named() {
    let model = Model::simulated();
    let row = |start: &str, weight: f64| format!("{start}{}\n", format!(",{weight}").repeat(13));
    let rows = [
        "quantity,fleet,year,0,1,2,3,4,5,6,7,8,9,10,11,12\n".into(),
        row("population,,2000", 1.0),
        row("population,,2001", 1.1),
        row("population,,2002", 11.0),
        row("fecundity,,2000", 1.0),
        row("fleet,trawl,2000", 1100.0),
    ];
    model.0.write("m/weights.csv", &rows.concat());
    assert_said(&model.check(), &["the population's weight in 2002 is 10 times", "line 4)"]);
    assert_said(&model.check(), &["the weight of \"trawl\" is 1000 times", "line 6)"]);
}

#[test]
fn natural_mortality_in_percent_is_named() {
    let found = slips(&Model::simulated().0, "check", "m", "--set natural_mortality.fixed=30");
    assert_said(&found, &["natural mortality is 30 a year"]);
}

#[test]
fn a_copy_of_an_index_with_no_value_does_not_drop_it() {
    let model = Model::simulated();
    model.0.write("m/indices.csv", &(model.0.read("m/indices.csv") + "2001,7,survey,NA,NA\n"));
    assert_said(&model.check(), &["\"survey\" in 2001", "is still fitted", "indices.csv, line 3)"]);
}

#[test]
fn an_ageing_error_in_percent_is_named() {
    let name_it = |cells: &mut Vec<String>| cells.push(if cells[0] == "year" { "ageing_error" } else { "lab" }.into());
    let Model(workspace) = Model::simulated().edit("compositions", "", name_it);
    workspace.write("error.csv", &format!("name,quantity,0,1,2,3,4,5,6,7,8,9,10,11,12\nlab,sd{}\n", ",10".repeat(13)));
    let found = slips(&workspace, "check", "m", "--set tables.ageing_error=error.csv");
    assert_said(&found, &["\"lab\" has an SD of 10 at age 0", "error.csv, line 2)"]);
}

#[test]
fn an_update_whose_years_are_all_far_above_the_record_is_named() {
    let model = Model::simulated().scale("catches", "2023", 2..3, 100.0).scale("catches", "2024", 2..3, 100.0);
    assert_said(&model.check(), &["2023", "stays at that level"]);
}

#[test]
fn counts_of_fish_that_fall_short_of_100_are_no_slip_when_every_age_has_its_column() {
    let counted = Model::simulated().edit("compositions", "20", |cells| cells[3] = "35".into());
    assert_eq!(counted.scale("compositions", "20", 8..17, 0.85).check(), Vec::<String>::new());
}

#[test]
fn a_mistyped_sample_size_of_lengths_is_warned_of() {
    let model =
        Model::copy_of("examples/lengths").scale("length_compositions", "2008,7,trawl,combined,retained", 5..6, 1000.0);
    let words = ["the length composition of \"trawl\" in 2008 has a sample size of", "length_compositions.csv, line"];
    assert_said(&slips(&model.0, "check", "m", ""), &words);
}

#[test]
fn a_fraction_of_discards_that_is_a_percentage_is_warned_of() {
    let model = Model::copy_of("examples/lengths");
    model.0.write("m/total_discards.csv", "year,fleet,value,standard_error\n2015,trawl,0.2,0.2\n2016,trawl,25,0.2\n");
    let warnings = slips(&model.0, "check", "m", "--set total_discards.trawl.units=fraction");
    assert_said(&warnings, &["in 2016 are a fraction of 25", "total_discards.csv, line 3"]);
    assert_eq!(warnings.len(), 1, "{warnings:#?}");
}
