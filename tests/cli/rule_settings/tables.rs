//! The years ahead, catch targets, and tables that must not claim more than the run knows.

use serde_json::{Value, json};

use super::{assert_warns, fitted, has_warning, printed};
use crate::workspace::{Workspace, assert_close, in_project, number, read_csv};

const LEFT_OUT: &str = "leave out any catch from the rest";

fn biomass_in_2026(advice: &Value) -> f64 {
    number(&advice["years"][1]["biomass"])
}

#[test]
fn the_catch_from_the_rest_of_the_stock_is_taken_or_said_to_be_left_out() {
    let workspace = fitted("");
    let mackerel = |options: &str| workspace.json("advise", "run", &format!("--rule mackerel --years 2 {options}"));
    let left_out = mackerel("");
    let allowed = number(&left_out["allowed_catch"]);
    let after_catch = |catch: f64| {
        workspace.write("fixed.csv", &format!("year,fleet,catch\n2025,trawl,{catch}\n"));
        let fixed = "--rule mackerel --year 2026 --set tables.projected_catches=fixed.csv";
        number(&workspace.json("advise", "run", fixed)["biomass"])
    };
    assert_close(biomass_in_2026(&left_out), after_catch(allowed), 0.1);
    for (setting, whole_catch) in [("proportional", allowed / 0.7), ("2500", allowed + 2500.0), ("0", allowed)] {
        let advice = mackerel(&format!("--set management.other_catch={setting} --stream rule --stream last"));
        assert_close(biomass_in_2026(&advice), after_catch(whole_catch), 0.1);
        assert!(!has_warning(&advice, LEFT_OUT));
        let by_rule = &advice["decision_table"][0];
        let by_last_catch = &advice["decision_table"][3];
        assert_eq!(by_rule["catch"], allowed);
        assert_close(number(&by_rule["other_catch"]), whole_catch - allowed, 1e-6);
        let last_catch: f64 = read_csv(in_project("examples/simulated/catches.csv"))[24]["catch"].parse().unwrap();
        assert_close((number(&by_last_catch["catch"]) + number(&by_last_catch["other_catch"])) / last_catch, 1.0, 1e-4);
    }
    for rule in ["mackerel", "anchovy", "sardine --emsy 0.2", "sardine-1998 --sst 17.5"] {
        assert_warns(&workspace.json("advise", "run", &format!("--rule {rule} --years 2")), LEFT_OUT);
    }
    assert!(!has_warning(&mackerel("--set management.distribution=1"), LEFT_OUT));
    assert!(
        !has_warning(&workspace.json("advise", "run", "--rule mackerel"), LEFT_OUT),
        "one year does not depend on it"
    );
    assert_warns(&workspace.json("advise", "run", "--set management.other_catch=5"), "no use for other_catch");
    workspace.refuses("advise", "run", "--rule mackerel --set management.other_catch=-5", &["other_catch"]);
}

#[test]
fn a_run_keeps_its_setting_for_the_rest_of_the_stock_and_its_report_states_it() {
    for (setting, words) in [("", LEFT_OUT), ("--set management.other_catch=proportional", "fished at the same rate")] {
        let workspace = fitted(&format!("--rule mackerel {setting}"));
        workspace.json("report", "run", "");
        assert!(workspace.read("run/report.html").contains(words));
    }
}

#[test]
fn there_is_one_catch_target() {
    let workspace = fitted("");
    // So wide a miss puts the target below the mackerel rule's own.
    let options = "--rule mackerel --catch-sd 0.4 --overage-risk 0.05 --years 2";
    let advice = workspace.json("advise", "run", &format!("{options} --name a"));
    let share_of_acl = (-0.4 * 1.644_853_6_f64).exp();
    assert_close(number(&advice["act"]) / number(&advice["acl"]), share_of_acl, 1e-6);
    assert_eq!(advice["act"], advice["catch_target"]["act"]);
    for year in read_csv(workspace.path("run/advice/a/specification.csv")) {
        let act = year["act"].parse::<f64>().unwrap();
        let acl = year["acl"].parse::<f64>().unwrap();
        assert_close(act / acl, share_of_acl, 1e-6);
    }
    let text = printed(&workspace, options);
    assert_eq!((text.matches("Annual catch target").count(), text.matches("ACT").count()), (1, 0), "{text}");
}

#[test]
fn a_fit_gives_no_quantiles_or_risks() {
    let workspace = fitted("");
    let advice = workspace.json("advise", "run", "--stream rule --name a");
    let row = &advice["decision_table"][0];
    assert_close(number(&row["depletion"][1]), workspace.summary("run").get("depletion", "2025", "q50"), 1e-6);
    assert_eq!(row["depletion"], json!([null, row["depletion"][1], null]));
    assert_eq!(row["risks"].get("below_b40"), Some(&Value::Null));
    assert_eq!(read_csv(workspace.path("run/advice/a/decision_table.csv"))[0]["depletion_q5"], "");
    assert!(!workspace.path("run/advice/a/risk_table.csv").exists());
    let text = printed(&workspace, "--stream rule");
    assert!(text.contains("Decision table, at the mode stream year catch depletion fishing intensity"), "{text}");
    assert!(!text.contains("Risks"));
}

#[test]
fn advice_from_a_run_that_has_not_converged_is_marked_wherever_it_appears() {
    let workspace = Workspace::new();
    assert_eq!(workspace.run("sample", &in_project("examples/simulated"), "--out run --draws 20 --warmup 50").code, 3);
    let options = "--stream rule --catch-sd 0.1 --selectivity-years 2020";
    let text = workspace.run("advise", "run", &format!("{options} --name a")).stdout;
    let titles = text.lines().filter(|line| line.starts_with(char::is_alphabetic) && !line.starts_with("Written"));
    assert!(titles.clone().count() > 10 && titles.clone().all(|title| title.contains("NOT CONVERGED")), "{text}");
    assert_eq!(workspace.json("advise", "run", "")["converged"], false);

    let files = std::fs::read_dir(workspace.path("run/advice/a")).unwrap().map(|entry| entry.unwrap().path());
    let tables: Vec<_> = files.filter(|path| path.extension().is_some_and(|ending| ending == "csv")).collect();
    assert_eq!(tables.len(), 9);
    for table in tables.into_iter().chain([workspace.path("run/advice/scenarios.csv")]) {
        assert!(read_csv(&table).iter().all(|row| row["converged"] == "false"), "{}", table.display());
    }
    let report = workspace.read("run/report.html");
    for caption in ["Under the rule forecast", "If each year's allowed catch", "Quantiles of depletion"] {
        assert!(report.contains(&format!("NOT CONVERGED. {caption}")), "{caption}");
    }
}
