//! An overlay's table replaces its base's, which is warned of where that drops much of the data.

use super::{Model, assert_said, slips};
use crate::workspace::{Workspace, in_project};

#[test]
fn a_table_of_one_new_year_is_said_to_replace_the_rest() {
    let Model(workspace) = Model::simulated();
    workspace.write("new.csv", "year,month,fleet,value,log_se\n2025,7,survey,50000,0.15\n");
    workspace.write("catch.csv", "year,fleet,catch\n2025,trawl,9000\n");
    let start = "base = 'm'\ncalendar.last_year = 2025\ntables.catches = ['m/catches.csv', 'catch.csv']\n";
    workspace.write("next.toml", &format!("{start}tables.indices = 'new.csv'"));
    let words = ["tables.indices replaces", "25 years of \"survey\" from 2000 to 2024", "next.toml, line 4)"];
    assert_said(&slips(&workspace, "check", "next.toml", ""), &words);

    workspace.write("next.toml", &format!("{start}tables.indices = ['m/indices.csv', 'new.csv']"));
    assert_eq!(slips(&workspace, "check", "next.toml", ""), [""; 0]);
}

#[test]
fn the_data_of_a_stock_synthesis_base_count_too() {
    let workspace = Workspace::new();
    let base = in_project("tests/data/ss3-small");
    let fleet = workspace.json("check", &base, "")["fleets"][0].clone();
    workspace.write("new.csv", &format!("year,fleet,catch\n2022,{},10\n", fleet.as_str().unwrap()));
    assert_said(
        &slips(&workspace, "check", &base, "--set tables.catches=new.csv"),
        &["tables.catches replaces", "to 2021"],
    );
}

#[test]
fn a_few_dropped_years_leave_only_a_note() {
    let Model(workspace) = Model::simulated().edit("indices", "2024", Vec::clear);
    let base = in_project("examples/simulated");
    let option = "--set tables.indices=m/indices.csv";
    assert_eq!(slips(&workspace, "check", &base, option), [""; 0]);
    assert!(workspace.json("check", &base, option)["notes"].to_string().contains("drops the year 2024"));
}
