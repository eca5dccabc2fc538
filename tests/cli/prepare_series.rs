//! The steps of `prepare` that make catches, indices and priors, against numbers worked by hand or published.

use serde_json::Value;

use crate::workspace::{Workspace, assert_all_close, assert_close, in_project, number};

fn column(rows: &Value, key: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

#[test]
fn missing_catches_are_the_latest_of_their_region_and_period() {
    let rows = "year,season,region,catch 2001,1,n,10 2001,2,n,20 2002,1,n,NA 2002,2,n,25 2003,1,n,12 2003,2,n,0 2001,1,s,100 2001,2,s,200 2003,1,s,300";
    let workspace = Workspace::with_tables(&[("catch.csv", rows)]);
    let found = workspace.json("prepare", "catches", "catch.csv --share S=0.5");
    assert_all_close(&column(&found["catches"], "catch"), &[60.0, 120.0, 60.0, 125.0, 162.0, 100.0], 1e-9);
    assert_eq!(["notes", "warnings"].map(|key| found[key].as_array().unwrap().len()), [3, 1]);
    let found = workspace.json("prepare", "catches", "catch.csv --absent-is-zero --through 2004");
    assert_all_close(&column(&found["catches"], "catch"), &[110.0, 220.0, 10.0, 25.0, 312.0, 0.0, 312.0, 0.0], 1e-9);
    workspace.refuses("prepare", "catches", "catch.csv --share west=0.5", &["unknown region \"west\""]);
    workspace.replace("catch.csv", "2001,2,n,20", "2001,2,n,NA");
    workspace.refuses("prepare", "catches", "catch.csv", &["no earlier year", "catch.csv, line 3, column \"catch\""]);
}

#[test]
fn monthly_catches_are_summed_into_seasons_and_the_last_season_is_completed() {
    let workspace = Workspace::with_tables(&[(
        "catch.csv",
        "year,month,landings,share 2005,6,10,1 2005,12,20,0.5 2006,5,40,0.25 2006,6,8,NA",
    )]);
    let ran = workspace.run("prepare", "catches", "catch.csv --first-month 6 --seasons 7,5 --fleet =net");
    assert_eq!(ran.stdout, "year,season,fleet,catch\n2005,1,'=net,20\n2005,2,'=net,10\n2006,1,'=net,18\n");
    assert!(
        ran.stderr.contains("the catch of month 12 of 2006 is filled with 20")
            && ran.stderr.contains("the share of month 6 of 2006")
    );
}

#[test]
fn nearshore_biomass_adds_to_the_cores_and_so_does_its_variance() {
    let rows =
        "year,month,core,core_cv,nearshore,nearshore_cv 2020,8,300,0.1,100,0.4 2022,4,200,0.3,NA,NA 2023,8,NA,NA,5,1";
    let found = Workspace::with_tables(&[("survey.csv", rows)]).json("prepare", "survey", "survey.csv --first-month 7");
    let expected = [
        ("value", [400.0, 200.0]),
        ("cv", [0.125, 0.3]),
        ("log_se", [0.124516, 0.293560]),
        ("year", [2020.0, 2021.0]),
        ("month", [2.0, 10.0]),
    ];
    for (key, values) in expected.iter() {
        assert_all_close(&column(&found["indices"], key), values, 1e-6);
    }
    assert!(found["notes"][0].to_string().contains("line 3") && found["warnings"][0].to_string().contains("line 4"));
}

#[test]
fn catchability_priors_come_from_three_kinds_of_ratio_and_serve_as_an_overlay() {
    let rows = "year,period,us,mexico,spring,spring_cv,summer,summer_cv,offshore,inshore
        1990,,90,10,,,,,, 1991,,60,40,,,,,, 1992,1992,,,30,0.3,60,0.4,, 1995,1995,,,30,0.3,60,0,80,20";
    let workspace = Workspace::with_tables(&[("ratios.csv", rows)]);
    workspace.copy(in_project("examples/sardine-1998"), "model");
    let options = "ratios.csv --fleet egg_production --replicates 100000 --base model --out new/priors.toml";
    let found = workspace.json("prepare", "catchability", options);
    assert_all_close(&column(&found["priors"], "median"), &[0.75, 0.5, 0.4], 1e-12);
    // Two years give 0.9, 0.75 and 0.6 with chances of a quarter, a half and a quarter. Log variances add.
    assert_all_close(
        &column(&found["priors"], "log_sd"),
        &[0.14372, (1.09_f64.ln() + 1.16_f64.ln()).sqrt(), 0.29356],
        0.003,
    );
    let checked = workspace.run("check", "new/priors.toml", "").stdout;
    assert!(checked.contains("catchability.egg_production.periods.1995: starts at 0.400"), "{checked}");
    workspace.refuses("prepare", "catchability", "ratios.csv --fleet eggs --base model", &["unknown survey \"eggs\""]);
}

#[test]
fn egg_production_gives_the_published_biomasses() {
    let rows = "year,month,area,p0,p0_cv,fecundity 1997,4,174096,2.43,0.21,23.55 1998,4,162253,2.45,0.14,23.55";
    // The regions of 1997, whose CV the report gives as 0.21; and 1998 from the adults' own parameters.
    let regions = "year,region,area,p0,p0_cv,ratio,ratio_cv,sex_ratio,spawning_fraction,batch_fecundity,female_weight,batch_fecundity_cv
        1997,1,66841,4.76,0.18,,,0.537,0.149,24283,82.5, 1997,2,107255,,,0.211,0.43,,,,, 1998,1,162253,2.45,0.12,,,0.537,0.149,24283,82.5,0.05";
    let workspace = Workspace::with_tables(&[("whole.csv", rows), ("regions.csv", regions)]);
    let found = workspace.json("prepare", "egg-production", "whole.csv");
    assert_all_close(&column(&found["indices"], "value"), &[359_280.9, 337_596.5], 0.05);
    let found = workspace.json("prepare", "egg-production", "regions.csv --month 4");
    assert_all_close(&column(&found["indices"], "value"), &[359_281.0 * 2.446 / 2.43, 337_596.0], 100.0);
    assert_all_close(&column(&found["indices"], "cv"), &[0.21, 0.13], 0.002);
}

#[test]
fn tows_and_pumps_combine_by_age_and_give_the_mortality_curve() {
    // On two transects, with eggs that halve each day. The oldest are seen only in tows.
    let rows = "year,transect,age,tow,pump,minutes 1998,a,1,2,1,10 1998,b,1,6,5,30 1998,a,2,1,0.5,10 1998,b,2,3,2.5,30 1998,a,3,0.5,,10 1998,b,3,1.5,,30";
    let workspace = Workspace::with_tables(&[
        ("eggs.csv", rows),
        ("survey.csv", "year,month,area,fecundity,fecundity_cv 1998,4,100,20,0.1"),
    ]);
    let found = workspace.json("prepare", "egg-production", "survey.csv --densities eggs.csv");
    let curve = &found["curves"][0]["curve"];
    // At age 1 the tows' mean is 5 and the pump's 4, each with a standard error of 1.5. Their ratio is 0.8, with 0.06.
    assert_all_close(
        &[&curve["pump_ratio"]["value"], &curve["pump_ratio"]["variance"]].into_iter().cloned().collect(),
        &[0.8, 0.0036],
        1e-12,
    );
    let inverse = 0.0036 / 0.8_f64.powi(4);
    let converted = 2.25 * 1.5625 + 16.0 * inverse - 2.25 * inverse;
    let share = converted / (converted + 2.25);
    let variance = share * share * 2.25 + (1.0 - share).powi(2) * converted + 2.0 * share * (1.0 - share) * 2.25 / 0.8;
    assert_close(number(&curve["densities"][0][1]["variance"]), variance, 1e-9);
    assert_close(number(&curve["mortality"]["value"]), 2_f64.ln(), 1e-6);
    assert_close(number(&found["indices"][0]["value"]), 10.0 / 0.05 * 100.0 / 20.0, 1e-3);
}

#[test]
fn the_presence_index_is_each_years_chance_at_the_chosen_levels() {
    // The odds are 1 and 3 in April, and a third of that in July.
    let cells = [(2001, 4, 4, 4), (2002, 4, 6, 2), (2001, 7, 2, 6), (2002, 7, 4, 4), (2003, 4, 0, 5), (2001, 6, 3, 1)];
    let rows = cells.map(|(year, month, with, without)| {
        format!("{year},{month},7 ").repeat(with) + &format!("{year},{month},false ").repeat(without)
    });
    let workspace = Workspace::with_tables(&[("tows.csv", &format!("year,month,positive {}", rows.concat()))]);
    let found = workspace.json("prepare", "presence-absence", "tows.csv --at month=4 --omit month=6 --percent");
    assert_all_close(&column(&found["indices"], "value"), &[50.0, 75.0], 1e-5);
    // The information is 3.5 for each effect, and July's shares 1.5 with the first year's and 2 with the second's.
    let variance = (3.5 * 3.5 - 4.0) / (3.5 * (3.5 * 3.5 - 4.0 - 2.25_f64));
    assert_close(number(&found["indices"][0]["cv"]), 0.5 * variance.sqrt(), 1e-5);
    assert!(found["warnings"][0].to_string().contains("all 5 tows of year 2003"));
    workspace.refuses("prepare", "presence-absence", "tows.csv --at month=5", &["unknown month \"5\""]);
}

#[test]
fn gaps_and_likely_slips_are_listed() {
    let ages = "year,age,weight,length 2001,0,1,10 2002,0,1,11 2003,0,900,12 2001,1,2,90 2001,99,3,12";
    for (step, rows, words) in [
        ("catches", "year,season,catch 2001,1,5 2002,1,5 2002,2,9", "warning: season 2 of 2001 has no row"),
        ("catches --absent-is-zero", "year,catch 2001,5 2003,5", "count as no catch: season 1 of 2002"),
        ("catches --through 2003", "year,catch 2001,5", "warning: the catch of season 1 of 2003 is filled"),
        ("survey --month 7", "year,region,core,core_cv 2001,n,1,1 2001,s,1,1 2002,n,1,1", "no row of the region s"),
        ("survey --month 7", "year,core,core_cv 2001,1,20", "a CV of 20 is 2000%"),
        ("catchability", "year,us,us_cv,mexico 2001,9,0.2,1", "mexico has no CV"),
        (
            "catchability",
            "year,us,mexico 2001,9,1 2002,8,2 2001,9,1",
            "error: the period has us and mexico of 2001 twice",
        ),
        (
            "egg-production --month 4",
            "year,region,area,p0,p0_cv,fecundity,fecundity_cv 1998,a,1,1,0.1,9, 1998,b,1,1,0.1,9,0.5",
            "error: fecundity_cv differs",
        ),
        ("egg-production --month 4", "year,area,p0,p0_cv,fecundity,fecundity_cv 1998,1,1,,9,0.1", "p0 has no CV"),
        ("weight-at-age", ages, "age 0 of fishery in season 1 of 2003 has 900.00 times"),
        ("weight-at-age", ages, "no fish of age 2 in any year"),
        ("age-length-key", ages, "no fish is aged between 1 and 99"),
        ("age-length-key", ages, "the length 90 is far above the next, 12"),
        (
            "presence-absence --at month=4 --omit month=june",
            "year,month,positive 2001,4,1 2001,4,0",
            "error: --omit leaves nothing out",
        ),
    ] {
        let said = Workspace::with_tables(&[("raw.csv", rows)]).run("prepare", "", &format!("{step} raw.csv")).stderr;
        assert!(said.contains(words), "{step}: {said}");
    }
}

#[test]
fn no_season_is_written_before_the_first_landings() {
    let workspace = Workspace::with_tables(&[("catch.csv", "year,month,catch 2010,2,7")]);
    assert_eq!(
        workspace.run("prepare", "catches", "catch.csv --first-month 7 --seasons 2").stdout,
        "year,season,fleet,catch\n2009,2,fishery,7\n"
    );
}

#[test]
fn a_share_that_no_row_takes_is_named() {
    let workspace = Workspace::with_tables(&[("catch.csv", "year,region,catch,share 2001,n,10,0.5 2001,s,20,NA")]);
    let found = workspace.json("prepare", "catches", "catch.csv --share n=0.1 --share s=0.25 --share 0.9");
    assert_all_close(&column(&found["catches"], "catch"), &[10.0], 1e-9);
    let idle = ["n=0.1", "0.9"].map(|share| format!("--share {share} has no effect, since its rows have other shares"));
    assert_eq!(found["warnings"], serde_json::json!(idle));
}
