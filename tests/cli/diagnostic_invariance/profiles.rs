//! A profile passes through the fit, or says that it does not.

use serde_json::Value;

use super::{diagnose, example};
use crate::workspace::{assert_close, number, read_csv};

#[test]
fn a_profile_over_biomass_counts_the_fish_that_no_survey_sees() {
    let out_of_reach = "availability,1,1,1,1,0.8,0.7,0.6,0.6,0.6,0.6,0.6,0.6,0.6\n";
    let not_yet_settled = "--set calendar.summary_age=0 --set calendar.settlement_month=5";
    for (row, settings) in [(out_of_reach, ""), ("", not_yet_settled)] {
        let workspace = example();
        workspace.write("model/weights.csv", &(workspace.read("model/weights.csv") + row));
        let fit = workspace.json("fit", "model", &format!("{settings} --out run --no-report"));
        let estimate = workspace.summary("run").get("summary_biomass", "2024", "q50");
        let found = diagnose(&workspace, "profile", &format!("run --over terminal_biomass --values {estimate}"));
        assert_close(number(&found["objectives"][0]), number(&fit["objective"]), 1e-6);
        assert_eq!(found["doubt"], Value::Null);
    }
}

#[test]
fn a_profile_over_a_parameter_with_a_prior_is_lowest_at_its_estimate() {
    let workspace = example();
    workspace.json("fit", "model", "--out run --no-report");
    let estimate = workspace.summary("run").get("steepness", "", "q50");
    let sd = workspace.summary("run").get("steepness", "", "sd");
    let values = format!("{},{estimate},{}", estimate - 0.1 * sd, estimate + 0.1 * sd);
    let found = diagnose(&workspace, "profile", &format!("run --over steepness --values {values}"));
    assert_eq!((&found["drops_prior"], &found["doubt"]), (&true.into(), &Value::Null));
    let rows = read_csv(workspace.path("run/diagnostics/fits-along-steepness.csv"));
    for (row, rise) in rows.iter().zip([0.005, 0.0, 0.005]) {
        assert_close(row["Change"].parse().unwrap(), rise, 5e-4);
    }
}

#[test]
fn a_profile_over_a_mirrors_catchability_is_over_its_parameter() {
    let workspace = example();
    workspace.write(
        "model/indices.csv",
        &(workspace.read("model/indices.csv") + "2023,7,new,20000,0.2\n2024,7,new,21000,0.2\n"),
    );
    let new = "--set fleets.new.type=survey --set selectivity.new={form='mirror',fleet='survey'} \
        --set catchability.new={value=1,bounds=[0.01,10]} --set index.new.mirror=survey";
    let found = diagnose(&workspace, "profile", &format!("model {new} --over catchability.new"));
    assert_eq!(found["doubt"], Value::Null);
    assert!(
        found["objectives"]
            .as_array()
            .unwrap()
            .iter()
            .all(|objective| number(objective) > number(&found["objective_at_estimate"]) - 1e-6)
    );
}

#[test]
fn a_profile_says_when_it_misses_the_fit_or_cannot_reach_a_value() {
    let workspace = example();
    // This catchability floats to a value that is not the best, so holding it there lets the rest improve.
    let floating = "--set catchability.survey={prior='none',floating=true} \
        --set index.survey={floats_to_mean=true,added_sd=0.3}";
    let found = diagnose(&workspace, "profile", &format!("model {floating} --over catchability.survey --values 0.8"));
    assert!(found["failed"].to_string().contains("does not pass through the fit"), "{}", found["failed"]);

    let bounded = "--set recruitment_deviations.main.bounds=[-2,2] --over recruitment_deviations.main[2010]";
    let found = diagnose(&workspace, "profile", &format!("model {bounded} --values 3"));
    assert!(found["objectives"][0].is_null() && found["failed"].to_string().contains("kept it at 2.000"));
}
