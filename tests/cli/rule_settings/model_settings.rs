//! A rule takes the model's ramp and targets, or says that it does not.

use super::{assert_warns, fitted, has_warning, printed};
use crate::workspace::{Workspace, assert_close, in_project, number, read_json};

const FLATFISH: &str = "--set reference_points={spr_target=0.3,biomass_target=0.25}";
const RAMP_25_5: &str = "--set projection.control_rule={upper=0.25,lower=0.05}";
/// A catch in 2025 that leaves the stock between 5% and 25% in 2026.
const DEPLETED: &str = "--set projection.years=2 --set tables.projected_catches=heavy.csv";

fn depletion_in_2026(advice: &serde_json::Value) -> f64 {
    let estimates = advice["estimates"].as_array().unwrap();
    number(&estimates.iter().find(|row| row["quantity"] == "depletion" && row["year"] == 2026).unwrap()["value"])
}

#[test]
fn a_flatfish_gets_its_25_5_ramp_and_its_threshold_from_every_command() {
    let workspace = Workspace::new();
    workspace.write("heavy.csv", "year,fleet,catch\n2025,trawl,32000\n");
    let options = format!("--rule groundfish {FLATFISH} {RAMP_25_5} {DEPLETED} --out run");
    let fit = workspace.json("fit", &in_project("examples/simulated"), &options);
    let advice = workspace.json("advise", "run", "");
    let depletion = depletion_in_2026(&advice);
    assert!(0.05 < depletion && depletion < 0.25, "{depletion}");
    let ramp = (depletion - 0.05) / 0.2 * 0.25 / depletion;
    for found in [&advice, &fit["advice"]] {
        assert_close(number(&found["acl"]) / number(&found["abc"]), ramp, 1e-6);
    }
    assert!(!has_warning(&advice, "the rule"), "{}", advice["warnings"]);
    let at_threshold = |share: f64| {
        workspace.json("advise", "run", &format!("--set management.overfished_depletion={share}"))["probability_overfished"]
            .clone()
    };
    assert_eq!(advice["probability_overfished"], at_threshold(0.125));
    assert_ne!(advice["probability_overfished"], at_threshold(0.25));
    for text in [printed(&workspace, ""), workspace.read("run/report.html")] {
        assert!(text.contains("The ramp is 25:5") && text.contains("overfished below 12.5% of virgin"), "{text}");
    }

    // The target alone marks a flatfish, and a user's own ramp needs no levels beside the model's.
    for options in ["--set projection.control_rule=none", "--rule ramp"] {
        assert_close(number(&workspace.json("advise", "run", options)["ramp"]), ramp, 1e-6);
    }
    let forty_ten = workspace.json("advise", "run", "--set management={upper=0.4,lower=0.1}");
    assert_close(number(&forty_ten["ramp"]), (depletion - 0.1) / 0.3 * 0.4 / depletion, 1e-6);
}

#[test]
fn the_form_and_the_closure_of_the_models_ramp_come_with_its_levels() {
    let workspace = fitted("--rule groundfish --set projection.years=2 --year 2026");
    let in_rate = workspace.json("advise", "run", "--set projection.control_rule={upper=0.9,lower=0.1,ramp='rate'}");
    assert_close(number(&in_rate["ramp"]), (depletion_in_2026(&in_rate) - 0.1) / 0.8, 1e-6);
    assert_warns(&in_rate, "takes its ramp from the model's control rule, 90:10 of virgin spawning biomass in F");
    let closed = workspace.json("advise", "run", "--set projection.control_rule={upper=0.4,lower=0.1,closure=0.9}");
    assert!(closed["acl"] == 0.0 && number(&closed["abc"]) > 0.0);
}

#[test]
fn whatever_a_rule_does_not_take_from_the_model_is_named() {
    let workspace = fitted("");
    let forty_ten = "--set projection.control_rule={upper=0.4,lower=0.1";
    for (options, words) in [
        (format!("--rule tier3 {RAMP_25_5}"), "does not use the model's control rule, in catch at 25:5"),
        (format!("--rule tier1 {RAMP_25_5}"), "does not use the model's control rule"),
        (format!("--rule hake {FLATFISH}"), "SPR of 40%, though the model's limit rate is at an SPR of 30%"),
        (format!("--rule hake {FLATFISH}"), "though the model's biomass_target is 0.25"),
        (format!("--rule tier1 {FLATFISH}"), "takes the OFL at MSY"),
        ("--rule tier3 --set projection.limit_rate=msy".into(), "the model's limit rate is at MSY"),
        ("--rule groundfish --set reference_points.biomass_target=0.3".into(), "overfished below 25%"),
        (format!("--rule groundfish {forty_ten},buffer=0.8}}"), "control rule, which is 0.8 in 2025"),
        (format!("--rule tier3 {forty_ten},closure=0.2}}"), "does not close fishing below 20%"),
        (format!("--rule ramp --set management={{upper=0.4,lower=0.1}} {forty_ten},ramp='rate'}}"), "in F at 40:10"),
        ("--rule tier3 --set management.first_recruit_year=1990".into(), "starts with the model, in 2000"),
        ("--rule anchovy --set management.survey_trigger=0.3".into(), "no use for category, pstar, survey_trigger"),
    ] {
        assert_warns(&workspace.json("advise", "run", &options), words);
    }
    assert!(
        printed(&workspace, &format!("--rule mackerel {RAMP_25_5}")).contains("control rule have no part in this rule")
    );
    assert!(printed(&workspace, "--set projection.total_cap=5000").contains("does not apply the model's total_cap"));
}

#[test]
fn a_model_that_agrees_with_its_rule_gets_no_warning() {
    let workspace = fitted("");
    for options in [
        "--rule groundfish",
        "--rule hake --set projection.control_rule={upper=0.4,lower=0.1,anchor='unfished'}",
        "--rule tier1",
        "--rule tier3 --set projection.control_rule={upper=0.4,lower=0.02,ramp='rate',anchor='unfished'}",
        "--rule hake --set reference_points.spr_target=0.3 --set management.limit_spr=0.4",
        "--rule mackerel",
    ] {
        let advice = workspace.json("advise", "run", options);
        let warnings = advice["warnings"].as_array().unwrap();
        assert!(warnings.iter().all(|warning| warning.to_string().contains("no use for")), "{options}: {warnings:?}");
    }
}

#[test]
fn tier_1_says_when_it_has_no_uncertainty_to_make_a_buffer_from() {
    let workspace = fitted("--rule tier1 --set steepness.fixed=0.7 --set natural_mortality.fixed=0.3");
    let record = read_json(workspace.path("run/run.json"));
    assert_warns(&record, "the model has fixed steepness, so the buffer is too small");
    assert!(printed(&workspace, "").contains("almost no buffer"));
    assert_warns(&fitted("").json("advise", "run", "--rule tier1 --set reference_points.msy_proxy=spr"), "msy_proxy");
}

#[test]
fn a_mean_over_more_years_than_the_model_has_is_refused() {
    let workspace = fitted("");
    workspace.refuses("advise", "run", "--rule anchovy --set management.mean_years=26", &["mean_years", "25 years"]);
    let whole = workspace.json("advise", "run", "--rule anchovy --set management.mean_years=25");
    let summary = workspace.summary("run");
    let total: f64 = (2000..=2024).map(|year| summary.get("summary_biomass", &year.to_string(), "q50")).sum();
    assert_close(number(&whole["biomass"]), total / 25.0, 0.01);
}

#[test]
fn sigma_that_grows_with_the_mortality_of_immature_fish_is_warned_of() {
    let growth = "--set growth={settlement_length=2,young_age=1,young_length=15,old_length=60,rate=0.3}";
    for (ages, expected) in [("[0,1]", true), ("[2,8]", false)] {
        let options = format!("{growth} --set natural_mortality.lorenzen_ages={ages}");
        let checked = Workspace::new().json("check", &in_project("examples/simulated"), &options);
        assert_eq!(has_warning(&checked, "that of immature fish"), expected, "{ages}");
    }
}
