//! Slips in the raw tables of `prepare`, and what it says of thin sampling.

use super::{Model, assert_said, slips};
use crate::workspace::{Workspace, assert_close, number};

fn prepared(step: &str, rows: &str) -> Vec<String> {
    slips(&Workspace::with_tables(&[("raw.csv", rows)]), "prepare", "", &format!("{step} raw.csv"))
}

#[test]
fn a_month_weighed_in_grams_is_named() {
    let Model(workspace) = Model::copy_of("examples/raw").scale("samples", "2015,5,", 3..=3, 1000.0);
    for step in ["age-composition m/samples.csv --landings m/landings.csv", "weight-at-age m/samples.csv"] {
        assert_said(
            &slips(&workspace, "prepare", "", step),
            &["month 5 of 2015", "times the usual weight", "samples.csv"],
        );
    }
}

#[test]
fn one_heavy_fish_and_a_year_in_millimetres_are_named() {
    let Model(workspace) = Model::copy_of("examples/raw").scale("survey-aged", "2015,", 2..=2, 10.0);
    assert_said(
        &slips(&workspace, "prepare", "age-length-key", "m/survey-aged.csv"),
        &["fish of 2015", "usual length"],
    );
    workspace.replace("m/samples.csv", "2010,2,3,0.111", "2010,2,3,111");
    let found = slips(&workspace, "prepare", "age-composition", "m/samples.csv --landings m/landings.csv");
    assert_said(&found, &["age 3 has a weight of 111", "samples.csv, line 3)"]);
}

#[test]
fn a_misspelt_name_is_found_in_every_step_that_reads_names() {
    let tows = "2001,Ensenada,1 2001,Ensenada,0 2001,Ensenda,1 2001,Ensenda,0";
    for (step, rows) in [
        ("catches", "year,region,catch 2001,Ensenada,100 2003,Ensenada,100 2002,Ensenda,100"),
        ("catches", "year,fleet,catch 2001,Ensenada,100 2003,Ensenada,100 2002,Ensenda,100"),
        ("survey --month 7", "year,fleet,core,core_cv 2001,Ensenada,9,1 2003,Ensenada,9,1 2002,Ensenda,9,1"),
        ("weight-at-age", "year,fleet,age,weight 2001,Ensenada,0,1 2001,Ensenada,1,2 2001,Ensenda,1,2"),
        (
            "egg-production --month 4",
            "year,region,area,p0,p0_cv,fecundity 2001,Ensenada,1,1,1,9 2002,Ensenada,1,1,1,9 2003,Ensenda,1,1,1,9",
        ),
        ("presence-absence --month 4 --at line=Ensenada", &format!("year,line,positive {tows}")),
        (
            "age-composition --landings raw.csv",
            "year,month,region,age,weight,landings 2001,1,Ensenada,0,1,5 2001,1,Ensenada,1,2,5 2001,1,Ensenda,1,2,5",
        ),
    ] {
        assert_said(&prepared(step, rows), &["\"Ensenda\" looks like a misspelling of \"Ensenada\"", "line 4)"]);
    }
}

#[test]
fn names_that_are_alike_by_design_are_no_slip() {
    for [first, second] in [["northern", "southern"], ["MexCal_S1", "MexCal_S2"], ["trawl_N", "trawl_S"], ["3a", "3b"]]
    {
        let rows = format!("year,region,catch 2001,{first},1 2001,{second},1 2002,{first},1 2002,{second},1");
        assert_eq!(prepared("catches", &rows), [""; 0]);
    }
}

#[test]
fn a_name_of_one_year_whose_catch_is_repeated_is_named() {
    let found = prepared("catches", "year,region,catch 2001,Ensenada,100 2002,ENS,100 2003,Ensenada,100");
    assert_said(&found, &["only 2002 has rows of ENS", "line 3)"]);
}

#[test]
fn an_amount_in_other_units_or_a_stray_year_is_named() {
    for (step, rows, words) in [
        ("catches", "year,catch 2001,5 2002,6000 2003,7", "catch is 6000 in 2002, far above"),
        ("catches", "year,catch 2001,5 2202,6 2003,7", "the year 2202 is far from"),
        ("survey --month 7", "year,core,core_cv 2001,900,1 2002,0.8,1 2003,700,1", "core is 0.8 in 2002, far below"),
        ("catchability", "year,us,mexico 2001,9,1 2002,8,2000 2003,7,3", "mexico is 2000 in 2002"),
    ] {
        assert_said(&prepared(step, rows), &[words, "raw.csv, line 3)"]);
    }
}

#[test]
fn unaged_fish_take_one_line_and_thin_sampling_is_summed_up() {
    let fish = ["2001,1,1,2 ".repeat(100), "2001,2,2,3 ".repeat(3), "2001,1,NA,2 ".repeat(900)].concat();
    let workspace = Workspace::with_tables(&[
        ("fish.csv", &format!("year,month,age,weight {fish}")),
        ("landed.csv", "year,month,landings 2001,1,250 2001,2,250 2001,3,500"),
    ]);
    let options = "fish.csv --landings landed.csv";
    let said = workspace.run("prepare", "age-composition", options).stderr;
    let lines: Vec<String> = said.lines().map(String::from).collect();
    assert_eq!(lines.len(), 4, "{said}");
    assert_said(&lines, &["a fish has no age", "line 105", "899 more"]);
    assert_said(&lines, &["50% of the landings of \"fishery\" have no samples"]);
    assert_said(&lines, &["only 3 fish of month 2 of 2001 stand for 25% of the landings", "50% of its composition"]);

    let found = workspace.json("prepare", "age-composition", options);
    assert_eq!(found["notes"].as_array().unwrap().len(), 900);
    assert_close(number(&found["compositions"][0]["unsampled_share"]), 0.5, 1e-12);
}
