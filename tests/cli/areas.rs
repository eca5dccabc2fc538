//! A small model with areas, growth patterns and platoons, through the commands.

use serde_json::Value;

use crate::workspace::{Workspace, assert_close, in_project, number, read_csv, read_json};

const MODEL: &str = "tests/data/areas-small";
const AREAS: [&str; 2] = ["north", "south"];

fn in_area(found: &Value, area: &str, series: &str, year: i32) -> f64 {
    number(&found["areas"][area][series][year.to_string()])
}

#[track_caller]
fn assert_areas_sum_to(total: f64, found: &Value, series: &str, year: i32) {
    let sum: f64 = AREAS.iter().map(|area| in_area(found, area, series, year)).sum();
    assert_close(sum / total, 1.0, 1e-9);
}

#[test]
fn each_area_has_its_own_catch_and_share_and_the_areas_sum_to_the_stock() {
    let found = Workspace::new().json("evaluate", &in_project(MODEL), "");
    for series in ["spawning_biomass", "summary_biomass", "recruitment"] {
        assert_areas_sum_to(number(&found["series"][series]["2005"]), &found, series, 2005);
    }
    assert_areas_sum_to(number(&found["derived"]["OFLCatch_2009"]), &found, "limit_catch", 2009);
    assert_close(in_area(&found, "north", "catch", 2005), 250.0, 0.01);
    assert_close(in_area(&found, "south", "catch", 2005), 160.0, 0.01);
    assert_close(in_area(&found, "north", "recruit_share", 2005), 1.0 / (1.0 + f64::exp(-0.7)), 1e-9);
    // The stock starts unfished, and spawns before the first catch.
    for area in AREAS {
        assert_close(in_area(&found, area, "depletion", 2001), 1.0, 1e-9);
    }
}

/// A table's parameter is its mean over the mature ages, so a level table leaves the patterns' own values.
#[test]
fn mortality_by_age_is_summarised_within_each_group() {
    let workspace = Workspace::new();
    workspace.copy(in_project(MODEL), "model");
    workspace.write("model/weights.csv", "quantity,0,1,2,3,4,5\nnatural_mortality,1,1,1,1,1,1\n");
    workspace.replace("model/model.toml", "[tables]", "[tables]\nweights = 'weights.csv'");
    workspace.replace("model/model.toml", "mortality = 0.4\n", "mortality = { fixed = 0.4, table_ages = [2, 5] }\n");
    workspace.json("simulate", "model", "--out data");
    let truth = read_json(workspace.path("data/truth.json"));
    assert_close(number(&truth["quantities"]["last_natural_mortality"]), f64::sqrt(0.4 * 0.45), 1e-9);
}

#[test]
fn an_areas_cap_holds_its_projected_catch_and_leaves_the_others() {
    let workspace = Workspace::new();
    let free = workspace.json("evaluate", &in_project(MODEL), "");
    let capped = workspace.json("evaluate", &in_project(MODEL), "--set projection.area_caps.south=50");
    assert!(in_area(&free, "south", "projected_catch", 2009) > 60.0);
    assert_close(in_area(&capped, "south", "projected_catch", 2009), 50.0, 0.01);
    let north = |found: &Value| in_area(found, "north", "projected_catch", 2009);
    assert_close(north(&capped), north(&free), 0.01);
    workspace.refuses("check", &in_project(MODEL), "--set projection.area_caps.west=50", &["west"]);
}

#[test]
fn the_model_goes_through_simulation_fitting_sampling_advice_a_retrospective_and_the_report() {
    let workspace = Workspace::new();
    let truth = workspace.json("evaluate", &in_project(MODEL), "");
    workspace.json("simulate", &in_project(MODEL), "--errors none --out data");
    let fit = workspace.json("fit", "data", "--out fit");
    for area in AREAS {
        let spawners = |found: &Value| in_area(found, area, "spawning_biomass", 2008);
        assert_close(spawners(&fit) / spawners(&truth), 1.0, 0.1);
    }

    let movement = read_csv(workspace.path("fit/tables/movement.csv"));
    let northwards = movement.iter().find(|row| row["from"] == "south" && row["area"] == "north").unwrap();
    assert_close(northwards["3"].parse().unwrap(), 1.0 / (1.0 + f64::exp(2.0)), 1e-5);
    let numbers = read_csv(workspace.path("fit/tables/numbers_at_age.csv"));
    assert_eq!(numbers.len(), 8 * 2 * 2 * 3, "years x areas x growth patterns x platoons");

    let sampled = workspace.run("sample", "data", "--draws 40 --warmup 80 --chains 2 --out sample");
    assert!(matches!(sampled.code, 0 | 3), "{}", sampled.stderr);
    let summary = read_csv(workspace.path("sample/summary.csv"));
    assert!(summary.iter().any(|row| row["quantity"] == "depletion_by_area.south" && row["year"] == "2008"));
    let page = workspace.read("sample/report.html");
    for title in ["Spawning biomass by area", "Share of recruits by area", "To area south"] {
        assert!(page.contains(title), "{title}");
    }

    // Under the default rule, the OFL is the catch at the limit rate.
    let advice = workspace.json("advise", "fit", "--stream rule --stream 300");
    assert_areas_sum_to(number(&advice["ofl"]), &fit, "limit_catch", 2009);

    // Data without error leave no retrospective pattern.
    let retro = workspace.json("diagnose", "retro", "data --peels 1 --out retro");
    assert_close(number(&retro["mohns_rho"]["spawning_biomass"]), 0.0, 0.05);
}
