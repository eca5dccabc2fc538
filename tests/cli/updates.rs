//! This year's assessment from last year's: `sample --from`, and `bridge`.

use serde_json::Value;

use crate::workspace::{Summary, Workspace, assert_close, case, in_project, number};

/// Drops the rows of a table that `keep` refuses.
fn filter(workspace: &Workspace, table: &str, keep: impl Fn(&str) -> bool) {
    workspace.write(
        table,
        &workspace.read(table).lines().filter(|line| keep(line)).map(|line| format!("{line}\n")).collect::<String>(),
    );
}

/// The folder `old`: a model that ends in 2024, as it stood a year before.
fn year_before(workspace: &Workspace, model: &str) {
    workspace.json("convert", model, "--out old");
    for table in ["catches", "indices", "compositions"] {
        filter(workspace, &format!("old/{table}.csv"), |line| !line.starts_with("2024,"));
    }
    let text = workspace.read("old/model.toml").replace("2024", "2023").replace("2025", "2024");
    workspace
        .write("old/model.toml", &text.replace("[1970, 2022]", "[1970, 2021]").replace("[2023, 2028]", "[2022, 2027]"));
}

fn assert_update_is_a_cheaper_cold_start(workspace: &Workspace, model: &str) {
    year_before(workspace, model);
    workspace.json("sample", "old", "--out last-year --no-report");
    let cold = workspace.json("sample", model, "--out cold --ess 1000 --no-report");
    let update = workspace.json("sample", model, "--out update --ess 1000 --no-report --from last-year --seed 2");
    assert!(number(&update["setup_gradients"]) < 0.7 * number(&cold["setup_gradients"]), "{update} against {cold}");
    let cold = workspace.summary("cold");
    let update = workspace.summary("update");
    for (quantity, year) in [("natural_mortality", ""), ("ln_r0", ""), ("spawning_biomass", "2024"), ("ofl", "2025")] {
        let error = cold.get(quantity, year, "mcse_q50").hypot(update.get(quantity, year, "mcse_q50"));
        assert_close(cold.get(quantity, year, "q50"), update.get(quantity, year, "q50"), 4.0 * error);
        // Had the old posterior become a prior, the intervals would be narrower by a factor of 0.7.
        let width = |run: &Summary| (run.get(quantity, year, "q97.5") / run.get(quantity, year, "q2.5")).ln();
        assert_close(width(&update) / width(&cold), 1.0, 0.15);
    }
}

#[test]
fn an_update_has_the_posterior_of_a_cold_start_for_fewer_gradients() {
    assert_update_is_a_cheaper_cold_start(&Workspace::new(), &in_project("examples/simulated"));
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn hake_updated_by_a_year_has_the_posterior_of_a_cold_start_for_fewer_gradients() {
    assert_update_is_a_cheaper_cold_start(&Workspace::new(), &case("hake-2025/model"));
}

/// `old` has no survey of the young, whose index the new model has.
fn with_new_survey(workspace: &Workspace) {
    workspace.copy(in_project("examples/simulated"), "new");
    let rows: String = [(2020, 50000), (2022, 61000), (2024, 47000)]
        .map(|(year, value)| format!("{year},6,young,{value},0.3\n"))
        .concat();
    workspace.write("new/indices.csv", &(workspace.read("new/indices.csv") + &rows));
    workspace.replace(
        "new/model.toml",
        "survey = { type = \"survey\" }",
        "survey = { type = \"survey\" }\nyoung = { type = \"survey\" }",
    );
    let survey = "[catchability.young]\nfloating = true\n[index.young]\nunits = \"recruits\"\n[management]";
    workspace.replace("new/model.toml", "[management]", survey);
    workspace.replace("new/model.toml", "pstar = 0.45", "pstar = 0.4");
    workspace.replace("new/model.toml", "fixed = 0.5", "fixed = 0.7");
    year_before(workspace, &in_project("examples/simulated"));
}

#[test]
fn a_fit_or_a_run_with_other_fleets_can_guide_an_update() {
    let workspace = Workspace::new();
    with_new_survey(&workspace);
    workspace.json("fit", "new", "--out mode --no-report");
    workspace.json("sample", "old", "--from mode --out fewer --no-report");
    let ran = workspace.run("sample", "new", "--from fewer --no-report");
    assert!(ran.code == 0 && ran.stderr.contains("has 33 of the 34 estimated values"), "{}", ran.stderr);
}

fn names(bridge: &Value) -> Vec<&str> {
    bridge["steps"].as_array().unwrap().iter().map(|step| step["name"].as_str().unwrap()).collect()
}

#[test]
fn a_bridge_goes_from_the_old_advice_to_the_new_one_group_at_a_time() {
    let workspace = Workspace::new();
    with_new_survey(&workspace);
    let bridge = workspace.json("bridge", "old", "new --out bridge");
    let groups = ["index of survey", "index of young", "ages of trawl", "ages of survey", "settings", "harvest rule"];
    assert_eq!(names(&bridge), [&["old model", "years and catches"][..], &groups].concat());
    let steps = &bridge["steps"];
    assert_eq!(steps[2]["changes"], serde_json::json!([{ "input": "indices, survey", "change": "1 row added: 2024" }]));
    assert_eq!(steps[6]["changes"], serde_json::json!([{ "input": "sigma_r.fixed", "change": "from 0.5 to 0.7" }]));
    // The data of 2024 and nothing else: the example, but for the new survey.
    let same = [
        (0, "old", ""),
        (5, "new", "--set sigma_r=0.5 --pstar 0.45"),
        (7, "new", ""),
        (3, "bridge/steps/03-index-of-young", ""),
    ];
    for (step, model, options) in same {
        let advice = &workspace.json("fit", model, &format!("{options} --no-report"))["advice"];
        for key in ["ofl", "sigma", "abc"] {
            assert_close(number(&steps[step]["fit"][key]) / number(&advice[key]), 1.0, 1e-5);
        }
    }
    assert!(
        workspace.read("bridge/bridge.html").contains("<svg")
            && workspace.read("bridge/bridge.csv").lines().count() == 9
    );
    workspace.refuses("bridge", "old", "new --out bridge", &["--out", "empty"]);
    let back = workspace.json("bridge", "new", "old");
    assert_eq!(names(&back)[1..], ["years and catches", "index of young", "settings", "harvest rule"]);
}

#[test]
fn a_bridge_between_runs_can_sample_each_step() {
    let workspace = Workspace::new();
    let model = in_project("examples/simulated");
    let advice = workspace.json("sample", &model, "--out run --ess 1000 --no-report");
    assert_eq!(names(&workspace.json("bridge", "run", "run")), ["old model"]);
    let bridge = workspace.json("bridge", "run", "run --sample --set composition.trawl.sample_size_multiplier=0.2");
    assert_eq!(names(&bridge), ["old model", "data weights"]);
    assert_close(number(&bridge["steps"][0]["fit"]["ofl"]) / number(&advice["advice"]["ofl"]), 1.0, 0.03);
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn a_bridge_spans_seven_years_of_hake() {
    let workspace = Workspace::new();
    let old = case("hake-2018/model");
    let new = case("hake-2025/model");
    let bridge = workspace.json("bridge", &old, &new);
    let last = bridge["steps"].as_array().unwrap().last().unwrap();
    assert_close(
        number(&last["fit"]["objective"]),
        number(&workspace.json("fit", &new, "--no-report")["objective"]),
        1e-3,
    );
}

#[test]
fn a_bridge_tells_settings_from_new_years_and_a_new_name_from_a_new_fleet() {
    let workspace = Workspace::new();
    year_before(&workspace, &in_project("examples/simulated"));
    workspace.copy(in_project("examples/simulated"), "new");
    for file in ["new/model.toml", "new/indices.csv", "new/compositions.csv"] {
        let text = workspace.read(file).replace("survey", "acoustic");
        workspace.write(file, &text.replace("type = \"acoustic\"", "type = \"survey\""));
    }
    let bridge = workspace.json(
        "bridge",
        "old",
        "new --set bias_adjustment.mode=none --set projection.years=3 --set management.year=2027",
    );
    let data = ["years and catches", "index of acoustic", "ages of trawl", "ages of acoustic"];
    assert_eq!(names(&bridge)[1..], [&data[..], &["settings", "projection", "harvest rule"]].concat());
    assert_eq!(bridge["steps"][0]["changes"][0]["change"], "renamed acoustic");
}
