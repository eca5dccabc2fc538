//! Reference points and projections, against what their definitions imply.

use serde_json::Value;

use crate::workspace::{Workspace, assert_close, in_project, number, read_csv};

/// From `advise --json`. A reference point has no year.
fn estimate(advice: &Value, quantity: &str, year: Option<i32>) -> f64 {
    let is_it = |row: &&Value| row["quantity"] == quantity && row["year"].as_i64() == year.map(i64::from);
    number(
        &advice["estimates"].as_array().unwrap().iter().find(is_it).unwrap_or_else(|| panic!("no {quantity}"))["value"],
    )
}

fn fitted(options: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.json("fit", &in_project("examples/simulated"), &format!("--out run {options}"));
    workspace
}

#[test]
fn each_reference_rate_settles_at_its_biomass_and_no_fishing_at_the_unfished_state() {
    let own_conditions = "--set reference_points={biology_years=[2022,2022],selectivity_years=[2018,2022],relative_f_years=[2020,2022]} \
        --set projection.control_rule={upper=2e-6,lower=1e-6,buffer=1}";
    for (model, command, options, last) in [
        ("examples/simulated", "fit", "", 2024),
        ("examples/simulated", "sample", "--set steepness.bounds=[0.5,1]", 2024),
        ("tests/data/ss3-small", "fit", own_conditions, 2022),
        ("tests/data/ss3-two-sex", "fit", own_conditions, 2022),
    ] {
        let workspace = Workspace::new();
        let unbiased =
            "--set bias_adjustment={mode='none',sampling='none'} --set reference_points.curve_biology=first_year";
        workspace.json(command, &in_project(model), &format!("--out run {options} {unbiased}"));
        for (fishing, ending) in [
            ("limit_rate=msy", "msy"),
            ("limit_rate=spr", "spr"),
            ("limit_rate=f01", "f01"),
            ("limit_rate=biomass_target", "target"),
            ("rate=0", ""),
        ] {
            let advice = workspace.json(
                "advise",
                "run",
                &format!("--years 1 --set projection.years=200 --set projection.{fishing}"),
            );
            let settles = |series: &str, point: &str| {
                let ratio = estimate(&advice, series, Some(last + 200)) / estimate(&advice, point, None);
                assert!((ratio - 1.0).abs() < 1e-4, "{model}, {command}: {series} is {ratio} of {point}");
            };
            if ending.is_empty() {
                settles("spawning_biomass", "unfished_spawning_biomass");
            } else {
                settles("spawning_biomass", &format!("spawning_biomass_{ending}"));
                settles("projected_catch", &format!("yield_{ending}"));
            }
        }
    }
}

#[test]
fn any_spr_or_biomass_target_is_met() {
    let advice = fitted("").json("advise", "run", "--set reference_points={spr_target=0.3,biomass_target=0.55}");
    let point = |name: &str| estimate(&advice, name, None);
    assert_close(point("spawning_biomass_target") / point("virgin_spawning_biomass"), 0.55, 1e-9);
    assert_close(estimate(&advice, "fishing_intensity", Some(2025)), 1.0, 1e-6);
    assert!(["spr", "target", "f01"].iter().all(|ending| point(&format!("yield_{ending}")) < point("yield_msy")));
}

#[test]
fn dynamic_b0_is_the_history_without_its_catches() {
    let workspace = fitted("");
    workspace.write("none.csv", "year,fleet,catch\n2024,trawl,1e-6\n");
    let options = "--par run/mode.json --set tables.catches=none.csv --set tables.compositions=none";
    let unfished = workspace.json("evaluate", &in_project("examples/simulated"), options);
    let summary = workspace.summary("run");
    for year in ["2000", "2010", "2024"] {
        assert_close(
            summary.get("dynamic_b0", year, "q50") / number(&unfished["series"]["spawning_biomass"][year]),
            1.0,
            1e-9,
        );
    }
}

#[test]
fn an_unfinished_year_is_filled_with_the_recent_mean() {
    let workspace = fitted("");
    let catches = read_csv(in_project("examples/simulated/catches.csv"));
    let mean = catches.iter().rev().take(3).map(|row| row["catch"].parse::<f64>().unwrap()).sum::<f64>() / 3.0;
    let by_catch = workspace.json("advise", "run", "--year 2026 --set projection.fill.since=2022");
    assert_close(estimate(&by_catch, "projected_catch", Some(2025)) / mean, 1.0, 1e-4);
    let by_rate = workspace.json("advise", "run", "--year 2026 --set projection.fill={since=2024,mean='rate'}");
    let intensity = |year| estimate(&by_rate, "fishing_intensity", Some(year));
    assert_close(intensity(2025), intensity(2024), 1e-9);
    assert_ne!(by_catch["ofl"], by_rate["ofl"]);
}

#[test]
fn future_recruits_come_from_the_curve_with_process_error_or_from_recent_years() {
    let workspace = Workspace::new();
    workspace.json("sample", &in_project("examples/simulated"), "--out run");
    let interval = |source: &str| {
        let advice =
            workspace.json("advise", "run", &format!("--years 1 --set projection={{years=4,recruitment={source}}}"));
        let row = advice["estimates"]
            .as_array()
            .unwrap()
            .iter()
            .find(|row| row["quantity"] == "recruitment" && row["year"] == 2028);
        [0, 1].map(|end| number(&row.unwrap()["interval"][end]))
    };
    let log_sd = |[lower, upper]: [f64; 2]| (upper / lower).ln() / 3.92;
    // Sigma R is 0.5.
    assert_close(log_sd(interval("'curve'")), 0.5_f64.hypot(log_sd(interval("'model'"))), 0.04);
    let summary = workspace.summary("run");
    for (end, column) in interval("[2010,2010]").into_iter().zip(["q2.5", "q97.5"]) {
        assert_close(end / summary.get("recruitment", "2010", column), 1.0, 1e-9);
    }
}

#[test]
fn other_years_of_selectivity_stand_side_by_side() {
    let workspace = fitted("--set selectivity.trawl.age_50.periods.2022.fixed=4");
    let advice = workspace.json("advise", "run", "--selectivity-years 2013-2014 --selectivity-years 2022");
    let alone = workspace.json(
        "advise",
        "run",
        "--set projection.selectivity_years=[2013,2014] --set reference_points.selectivity_years=[2013,2014]",
    );
    assert_eq!(advice["selectivity"][0]["ofl"], alone["ofl"]);
    assert_ne!(advice["selectivity"][1]["ofl"], alone["ofl"]);
    assert_ne!(advice["selectivity"][0]["final_depletion"], advice["selectivity"][1]["final_depletion"]);
    workspace.refuses("advise", "run", "--selectivity-years 1990-1995", &["--selectivity-years"]);
}

#[test]
fn the_rules_take_their_rates_from_the_reference_points() {
    let workspace = fitted("");
    let under = |options: &str| workspace.json("advise", "run", options);
    let at_spr = |spr: f64| number(&under(&format!("--set reference_points.spr_target={spr}"))["ofl"]);
    let hake = under("--rule hake --set reference_points.spr_target=0.6");
    let tier3 = under("--rule tier3");
    for (found, spr) in [(&hake["ofl"], 0.4), (&hake["abc"], 0.4), (&tier3["ofl"], 0.35), (&tier3["abc"], 0.4)] {
        assert_close(number(found) / at_spr(spr), 1.0, 1e-6);
    }
    let ramp = under("--rule ramp --set management={upper=0.9,lower=0.3,ramp='rate'}");
    assert_close(number(&ramp["ramp"]), (estimate(&ramp, "depletion", Some(2025)) - 0.3) / 0.6, 1e-9);
    let mackerel = under("--rule mackerel --emsy own");
    assert_close(number(&mackerel["emsy"]), estimate(&mackerel, "exploitation_msy", None), 1e-9);
}

#[test]
fn the_stock_left_under_each_selectivity_is_that_of_the_rules_own_stream() {
    let advice = fitted("").json("advise", "run", "--rule mackerel --selectivity-years 2024 --stream rule --years 3");
    let last = advice["decision_table"].as_array().unwrap().last().unwrap();
    assert_eq!(advice["selectivity"][0]["final_year"], last["year"]);
    assert_close(number(&advice["selectivity"][0]["final_depletion"]), number(&last["depletion"][1]), 1e-9);
}

#[test]
fn a_stream_at_a_reference_points_total_f_takes_the_ofl() {
    let workspace = fitted("");
    let rate = estimate(&workspace.json("advise", "run", ""), "total_f_spr", None);
    let advice = workspace.json(
        "advise",
        "run",
        &format!("--years 1 --stream f={rate} --stream ofl --stream abc*2 --stream f=50"),
    );
    let by_rate = &advice["decision_table"][0];
    let ofl = &advice["decision_table"][2];
    let doubled = &advice["decision_table"][4];
    let capped = &advice["decision_table"][6];
    assert_close(number(&by_rate["catch"]) / number(&advice["ofl"]), 1.0, 1e-3);
    assert_eq!((&ofl["catch"], number(&doubled["catch"])), (&advice["ofl"], 2.0 * number(&advice["abc"])));
    assert_eq!((&by_rate["risks"]["short_of_catch"], &capped["risks"]["short_of_catch"]), (&0.0.into(), &1.0.into()));
}

#[test]
fn the_catches_of_the_fleets_and_seasons_sum_to_the_projected_catch() {
    let workspace = Workspace::new();
    workspace.json("fit", &in_project("tests/data/ss3-two-sex"), "--out run");
    let advice = workspace.json("advise", "run", "--set projection.control_rule=none");
    let is_part =
        |row: &&Value| row["quantity"].as_str().unwrap().starts_with("projected_catch.") && row["year"] == 2024;
    let parts: Vec<f64> =
        advice["estimates"].as_array().unwrap().iter().filter(is_part).map(|row| number(&row["value"])).collect();
    assert_eq!(parts.len(), 4);
    assert_close(parts.iter().sum::<f64>() / estimate(&advice, "projected_catch", Some(2024)), 1.0, 1e-9);
}

#[test]
fn a_setting_that_has_no_effect_or_a_surprising_one_is_named() {
    let workspace = fitted("");
    for (options, words) in [
        ("--rule sardine --emsy own --set management.max_emsy=0.1", "no use for max_emsy"),
        ("--set management={overfished_depletion=0.1,overfished_biomass=1e5}", "no use for overfished_biomass"),
        ("--sigma 0.3 --category 3", "no use for category"),
        ("--year 2029", "from 2025 until 2029 the stock is fished at the projection's own rate"),
        ("--rule groundfish --set management.assessment_year=2024", "the ABC is the OFL"),
        ("--set management.max_sigma=0.3", "max_sigma"),
    ] {
        let ran = workspace.run("advise", "run", options);
        assert!(ran.code == 0 && format!("{}{}", ran.stderr, ran.stdout).contains(words), "{options}: {}", ran.stderr);
    }
    workspace.refuses("advise", "run", "--states-by luck", &["luck"]);
}
