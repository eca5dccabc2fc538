//! Two surveys that disagree about the size of the stock give a mode that trusts each.

use super::{unconverged, unwrapped, with_example};
use crate::workspace::{Workspace, assert_close, number, read_csv};

/// The example without ages, and with a second survey that sees `factor` times as much under the same catchability.
/// The stock is too large for its catches to tell the two apart.
fn conflicting(factor: f64) -> Workspace {
    let workspace = with_example();
    let mut indices = String::from("year,month,fleet,value,log_se\n");
    for row in read_csv(workspace.path("stock/indices.csv")) {
        let value: f64 = row["value"].parse().unwrap();
        indices += &format!("{0},7,small,{value},0.15\n{0},7,large,{1},0.15\n", row["year"], factor * value);
    }
    workspace.write("stock/indices.csv", &indices);
    let survey = |name: &str| {
        format!(
            "fleets.{name}.type = 'survey'\ncatchability.{name}.fixed = 0.04\n\
             index.{name}.extra_sd.prior.gamma = {{ mean = 0.4, sd = 0.3 }}\n"
        )
    };
    let selectivity =
        |name: &str| format!("selectivity.{name} = {{ form = 'logistic', age_50.fixed = 3, width.fixed = 1.5 }}\n");
    let model = "format_version = 1
        calendar = { first_year = 2000, last_year = 2024, plus_age = 12 }
        tables = { catches = 'catches.csv', indices = 'indices.csv', weights = 'weights.csv' }
        natural_mortality.fixed = 0.3
        steepness.fixed = 0.7
        sigma_r.fixed = 0.5
        ln_r0.prior.normal = { mean = 14, sd = 2 }
        recruitment_deviations.main.years = [2000, 2024]
        fleets.trawl.type = 'fishery'\n";
    let fleets = [survey("small"), survey("large")].concat() + &["trawl", "small", "large"].map(selectivity).concat();
    workspace.write("stock/model.toml", &(model.to_owned() + &fleets));
    workspace
}

#[test]
fn a_missed_mode_withholds_the_verdict_and_the_start_does_not_choose_the_mode() {
    let workspace = conflicting(8.0);
    let from = |start: f64| {
        unconverged(&workspace, "sample", "stock", &format!("--set ln_r0.value={start} --out {start} --no-report"))
    };
    let low = from(14.0);
    let high = from(16.0);
    assert_close(number(&low["advice"]["ofl"]) / number(&high["advice"]["ofl"]), 1.0, 0.05);
    assert_eq!((&low["ended_by"], &low["advice"]["converged"]), (&"mixed".into(), &false.into()));
    let modes = low["modes"].as_array().unwrap();
    assert_eq!(modes.iter().map(|mode| mode["sampled"].as_bool().unwrap()).collect::<Vec<_>>(), [true, false]);
    // Each mode's stock is the size that its own survey says.
    let ratio = number(&modes[0]["spawning_biomass"]) / number(&modes[1]["spawning_biomass"]);
    assert_close(ratio.ln().abs(), 8_f64.ln(), 0.3);
    assert!(modes.iter().all(|mode| mode["from_draws"] == true && number(&mode["weight"]) > 0.02));

    let resumed = workspace.run("resume", "14", "--budget 0s");
    assert!(resumed.code == 3 && unwrapped(&resumed).contains("The posterior has 2 modes"), "{}", resumed.stdout);
    assert_eq!(crate::workspace::read_json(workspace.path("14/run.json"))["result"]["modes"], low["modes"]);
    assert!(workspace.read("14/report.html").contains("Modes of the posterior"));
}

#[test]
fn a_fit_finds_the_lower_optimum_from_either_side_and_names_the_other() {
    let workspace = conflicting(8.0);
    let fit_from = |start: f64| workspace.json("fit", "stock", &format!("--set ln_r0.value={start} --no-report"));
    let low = fit_from(14.0);
    let high = fit_from(16.0);
    assert_close(number(&low["objective"]), number(&high["objective"]), 1e-6);
    let other = &low["other_optima"][0];
    assert!(number(&other["objective"]) > number(&low["objective"]));
    assert!((number(&other["ofl"]) / number(&low["advice"]["ofl"])).ln().abs() > 1.5);
    assert!(workspace.run("fit", "stock", "--no-report").stderr.contains("another optimum fits nearly as well"));
}

#[test]
fn surveys_that_agree_have_one_mode() {
    let result = conflicting(1.0).json("sample", "stock", "--no-report");
    assert_eq!(result["modes"], serde_json::json!([]));
}
