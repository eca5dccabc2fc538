//! What a peel does with what it leaves without data, and what its predictions are scored against.

use serde_json::Value;

use super::{assert_alike, diagnose, example};
use crate::workspace::{Workspace, assert_close, case, in_project, number, read_csv};

/// What the data up to 2021 predict for 2022, for each series.
fn predictions_of_2022(workspace: &Workspace, settings: &str) -> Value {
    let found = diagnose(workspace, "hindcast", &format!("model --peels 3 {settings}"));
    let first = |source: &Value| {
        assert_eq!(source["predictions"][0]["time"], 2022.0, "{settings}");
        source["predictions"][0]["predicted"].clone()
    };
    found["sources"].as_array().unwrap().iter().map(first).collect()
}

#[test]
fn a_peel_has_no_change_in_time_that_begins_after_its_data() {
    let workspace = example();
    workspace.write("model/covariates.csv", "year,name,value\n2022,vessel,1\n2023,vessel,1\n2024,vessel,1\n");
    let expected = predictions_of_2022(&workspace, "");
    for settings in [
        "selectivity.trawl.age_50.periods.2022={value=7,bounds=[0,10]}",
        "catchability.survey.periods.2022={value=3,bounds=[0.1,10]}",
        "natural_mortality.periods.2022={value=0.9,bounds=[0.05,1]}",
        "selectivity.trawl.age_50.deviations={years=[2022,2024],value=1,sd=1,penalty='free',phase=3}",
        "selectivity.survey.age_50.deviations={years=[2022,2024],value=1,sd=1,penalty='steps',phase=3}",
        "catchability.survey.deviations={years=[2022,2024],value=1,sd=0.3,penalty='unit_variance',phase=3}",
        "catchability.survey.trend={end={value=3,bounds=[0.1,10]},middle=2023,width=0.3}",
        "catchability.survey.covariate={name='vessel',missing_is_zero=true,slope={value=1,bounds=[-2,2]}} \
         --set tables.covariates='model/covariates.csv'",
    ] {
        assert_alike(&predictions_of_2022(&workspace, &format!("--set {settings}")), &expected);
    }
}

#[test]
fn years_with_no_data_left_take_the_value_before_them() {
    let workspace = example();
    let period =
        |first: i32, keys: &str| format!("--set catchability.survey.periods.{first}={{bounds=[0.1,10],{keys}}}");
    let expected = predictions_of_2022(&workspace, &period(2012, "value=1"));
    let later_period = format!("{} {}", period(2012, "value=1"), period(2022, "value=5"));
    assert_alike(&predictions_of_2022(&workspace, &later_period), &expected);

    let expected = predictions_of_2022(&workspace, &period(2000, "value=1"));
    let base_after_period = period(2000, "value=1,last_year=2021");
    assert_alike(&predictions_of_2022(&workspace, &base_after_period), &expected);

    let walk = |last: i32| {
        let keys = "value=0.5,sd=0.1,effect='random_walk',penalty='free',continues=true,phase=3";
        format!("--set catchability.survey.deviations={{years=[2020,{last}],{keys}}}")
    };
    assert_alike(&predictions_of_2022(&workspace, &walk(2024)), &predictions_of_2022(&workspace, &walk(2021)));
}

#[test]
fn a_period_that_begins_between_two_surveys_has_no_data_until_the_second() {
    let workspace = example();
    let rows = workspace.read("model/indices.csv");
    let kept: Vec<&str> = rows.lines().filter(|row| !row.starts_with("2021,")).collect();
    workspace.write("model/indices.csv", &kept.join("\n"));
    let period = "--set catchability.survey.periods.2021={value=3,bounds=[0.1,10]}";
    assert_alike(&predictions_of_2022(&workspace, period), &predictions_of_2022(&workspace, ""));
    let peels = &diagnose(&workspace, "retro", &format!("model --peels 3 {period}"))["peels"];
    assert_eq!(peels[1]["without_data"]["ended"], serde_json::json!([]));
    assert_eq!(peels[2]["without_data"]["ended"], serde_json::json!(["catchability.survey.periods.2021"]));
}

#[test]
fn a_shared_block_with_no_data_left_gives_way_to_the_block_before() {
    let workspace = example();
    let block = |name: &str, start: f64| {
        let curve = format!("form='logistic',age_50={{value={start},bounds=[0,10]}},width=1.5");
        format!("--set selectivity_blocks.{name}={{{curve}}}")
    };
    let one = format!("{} --set selectivity.trawl={{form='blocks',blocks={{2000='early'}}}}", block("early", 3.0));
    let two = format!("{one} {} --set selectivity.trawl.blocks.2022='late'", block("late", 7.0));
    assert_alike(&predictions_of_2022(&workspace, &two), &predictions_of_2022(&workspace, &one));

    // With no ages at all, both blocks are held.
    let trials = &diagnose(&workspace, "sensitivity", &format!("model {two}"))["trials"];
    let without_ages = trials.as_array().unwrap().iter().find(|trial| trial["name"] == "no trawl ages").unwrap();
    assert_eq!(number(&without_ages["fit"]["parameters"]), number(&trials[0]["fit"]["parameters"]) - 2.0);
}

#[test]
fn the_bias_ramp_moves_with_a_peel_only_when_asked() {
    let workspace = Workspace::new();
    workspace.copy(in_project("tests/data/ss3-small"), "model");
    workspace.copy(in_project("tests/data/ss3-small"), "peel");
    workspace.replace("peel/starter.ss", "0 # retrospective", "-2 # retrospective");
    let earlier = "--set bias_adjustment.mode.ramp={full_to=2017,end=2020}";
    for (flag, settings, word) in [("", "", "fixed"), ("--move-bias-ramp", earlier, "moved")] {
        let found = diagnose(&workspace, "retro", &format!("model --peels 2 {flag}"));
        assert_eq!(found["bias_ramp"], word);
        let alone = workspace.json("fit", "peel", &format!("{settings} --no-report"));
        assert_close(number(&found["peels"][1]["objective"]), number(&alone["objective"]), 1e-5);
    }
    assert!(
        workspace.run("diagnose", "hindcast", "model --peels 1 --no-report").stdout.contains("stays in the same years")
    );
    let without = example().run("diagnose", "retro", "model --peels 1 --move-bias-ramp --no-report");
    assert!(without.stderr.contains("no bias ramp"), "{}", without.stderr);
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn hakes_rho_of_recruitment_is_far_higher_with_the_ramp_moved() {
    for (flag, rho) in [("", 0.40), ("--move-bias-ramp", 2.28)] {
        let found = diagnose(&Workspace::new(), "retro", &format!("{} {flag}", case("hake-2018/model")));
        assert_close(number(&found["mohns_rho"]["recruitment"]), rho, 0.01);
    }
}

#[test]
fn the_naive_forecast_is_the_last_observation_of_the_same_season() {
    let workspace = example();
    // The spring survey's month wanders, and it was not made in 2022.
    let spring =
        "2020,3,survey,50000,0.2\n2021,2,survey,51000,0.2\n2023,3.5,survey,53000,0.2\n2024,3,survey,54000,0.2\n";
    workspace.write("model/indices.csv", &(workspace.read("model/indices.csv") + spring));
    let rows = read_csv(workspace.path("model/indices.csv"));
    let summer = |year: &str| rows.iter().find(|row| row["year"] == year).unwrap()["value"].parse::<f64>().unwrap();
    let found = diagnose(&workspace, "hindcast", "model --peels 2");
    let naive: Vec<f64> =
        found["sources"][0]["predictions"].as_array().unwrap().iter().map(|next| number(&next["naive"])).collect();
    assert_eq!(naive, [51000.0, summer("2022"), 53000.0, summer("2023")]);
}
