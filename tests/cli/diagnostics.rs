//! `baranov diagnose`, against Stock Synthesis and against the same fits made one at a time.

use serde_json::Value;

use crate::workspace::{Workspace, assert_close, case, in_project, number, read_csv, read_json};

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is not a list"))
}

fn named<'a>(trials: &'a Value, name: &str) -> &'a Value {
    &list(trials).iter().find(|trial| trial["name"] == name).unwrap_or_else(|| panic!("there is no {name}"))["fit"]
}

/// Each small model's folder, and what Stock Synthesis and r4ss give for it.
fn judged() -> Vec<(String, Value)> {
    let all = read_json(in_project("tests/data/ss3-diagnostics/expected.json"));
    all.as_object()
        .unwrap()
        .iter()
        .map(|(name, reference)| (in_project(&format!("tests/data/{name}")), reference.clone()))
        .collect()
}

fn diagnose(workspace: &Workspace, step: &str, model: &str, options: &str) -> Value {
    workspace.json("diagnose", step, &format!("{model} {options} --no-report"))
}

fn fit(workspace: &Workspace, model: &str, options: &str) -> Value {
    workspace.json("fit", model, &format!("{options} --no-report"))
}

#[test]
fn peels_match_stock_synthesis() {
    for (model, expected) in judged() {
        let workspace = Workspace::new();
        let mut differences = Vec::new();
        let found = diagnose(&workspace, "retro", &model, "--peels 5");
        for theirs in list(&expected["peels"]) {
            let ours = list(&found["peels"]).iter().find(|peel| peel["last_year"] == theirs["last_year"]).unwrap();
            assert_close(number(&ours["objective"]), number(&theirs["objective"]), 1e-4);
            for name in ["spawning_biomass", "fishing_mortality"] {
                assert_close(
                    number(&ours["series"][name][theirs["last_year"].to_string()]) / number(&theirs[name]),
                    1.0,
                    1e-4,
                );
            }
            differences.push(number(&theirs["spawning_biomass"]) / number(&theirs["base_spawning_biomass"]) - 1.0);
        }
        let rho = &diagnose(&workspace, "retro", &model, "--peels 3")["mohns_rho"]["spawning_biomass"];
        assert_close(number(rho), differences[..3].iter().sum::<f64>() / 3.0, 1e-4);
    }
}

#[test]
fn profile_points_match_stock_synthesis_by_component_and_fleet() {
    for (model, expected) in judged() {
        for (name, points) in expected["profiles"].as_object().unwrap() {
            let values: Vec<String> = list(points).iter().map(|point| point["value"].to_string()).collect();
            let found =
                diagnose(&Workspace::new(), "profile", &model, &format!("--over {name} --values {}", values.join(",")));
            for (place, theirs) in list(points).iter().enumerate() {
                assert_eq!(found["values"][place], theirs["value"]);
                assert_close(number(&found["objectives"][place]), number(&theirs["objective"]), 1e-4);
                for component in ["index", "age_composition"] {
                    for (fleet, value) in theirs[component].as_object().unwrap() {
                        assert_close(number(&found["points"][place]["fleets"][component][fleet]), number(value), 1e-3);
                    }
                }
            }
        }
    }
}

#[test]
fn the_first_weights_match_r4ss_and_stock_synthesis_and_each_overlay_repeats_its_fit() {
    for (model, expected) in judged() {
        let workspace = Workspace::new();
        for reweighted in list(&diagnose(&workspace, "reweight", &model, "--out run")["reweight"]) {
            let method = reweighted["method"].as_str().unwrap();
            for (fleet, weight) in expected[method].as_object().into_iter().flatten() {
                assert_close(number(&reweighted["rounds"][1][fleet]) / number(weight), 1.0, 1e-3);
            }
            assert_eq!(reweighted["stable"], true);
            let again = fit(&workspace, &format!("run/diagnostics/{method}.toml"), "");
            assert_close(number(&again["objective"]), number(&reweighted["trial"]["fit"]["objective"]), 1e-6);
        }
        let settled = diagnose(&workspace, "reweight", "run/diagnostics/francis.toml", "--method francis");
        assert_eq!(list(&settled["rounds"]).len(), 1);
        let back = diagnose(
            &workspace,
            "reweight",
            "run/diagnostics/dirichlet.toml",
            "--method francis --max-weight 1 --out back",
        );
        assert!(back["weights"].as_object().unwrap().values().all(|weight| number(weight) <= 1.0));
        assert_close(
            number(&fit(&workspace, "back/diagnostics/francis.toml", "")["objective"]),
            number(&back["trial"]["fit"]["objective"]),
            1e-6,
        );
    }
}

#[test]
fn a_profile_over_a_derived_quantity_touches_the_base_at_its_estimate() {
    let workspace = Workspace::new();
    let model = in_project("examples/simulated");
    let objective = number(&fit(&workspace, &model, "--out run")["objective"]);
    for (over, quantity, year) in [
        ("terminal_biomass", "summary_biomass", "2024"),
        ("recruitment_deviations.main[2010]", "recruitment_deviations.main", "2010"),
    ] {
        let estimate = workspace.summary("run").get(quantity, year, "q50");
        let sd = workspace.summary("run").get(quantity, year, "sd");
        let found = diagnose(
            &workspace,
            "profile",
            "run",
            &format!("--over {over} --values {estimate},{}", estimate + 0.2 * sd),
        );
        assert_close(number(&found["objectives"][0]), objective, 1e-6);
        assert_close(number(&found["objectives"][1]) - objective, 0.5 * 0.2 * 0.2, 0.001);
    }
    assert_eq!(list(&read_json(workspace.path("run/diagnostics/profile.json"))).len(), 2, "the first profile is kept");
}

#[test]
fn jitters_return_to_the_optimum_and_depend_on_the_seed_alone() {
    let workspace = Workspace::new();
    let model = in_project("tests/data/ss3-small");
    let objective = number(&fit(&workspace, &model, "")["objective"]);
    let found = diagnose(&workspace, "jitter", &model, "--runs 4 --threads 1");
    assert_eq!((list(&found["objectives"]).len(), found["phase_orders"][0]["name"].as_str()), (4, Some("all at once")));
    for jittered in list(&found["objectives"]) {
        assert_close(number(jittered), objective, 1e-6);
    }
    assert_eq!(found["runs"], diagnose(&workspace, "jitter", &model, "--runs 4 --threads 2")["runs"]);
    assert_ne!(found["runs"], diagnose(&workspace, "jitter", &model, "--runs 4 --seed 2")["runs"]);
}

#[test]
fn a_jitter_that_fails_is_shown_and_the_rest_go_on() {
    let workspace = Workspace::new();
    // With an offset far below 0, the index has no logarithm.
    let options = "--set index.survey.offset={value=-6e4,bounds=[-6e5,1e3],phase=1} --runs 12 --out run";
    let found = workspace.json("diagnose", "jitter", &format!("{} {options}", in_project("examples/simulated")));
    let failed = list(&found["objectives"]).iter().filter(|jittered| jittered.is_null()).count();
    assert!(failed > 0 && failed < 12, "{}", found["objectives"]);
    assert!(
        workspace.read("run/report.html").contains("FAILED")
            && workspace.read("run/diagnostics/jitter.csv").contains("not finite")
    );
}

#[test]
fn a_sampled_peel_that_fails_is_shown_and_rho_comes_from_the_rest() {
    let workspace = Workspace::new();
    workspace.copy(in_project("examples/simulated"), "model");
    workspace.write(
        "model/indices.csv",
        &(workspace.read("model/indices.csv") + "2023,7,new,30000,0.2\n2024,7,new,31000,0.2\n"),
    );
    // Without its data, nothing bounds the new survey's catchability.
    let new = "--set fleets.new.type=survey --set selectivity.new={form='mirror',fleet='survey'} --set catchability.new={value=1,scale='log'}";
    let found = workspace.json("diagnose", "retro", &format!("model {new} --peels 2 --posterior --out run"));
    assert!(found["peels"][1]["failure"].as_str().unwrap().contains("improper"), "{}", found["peels"][1]);
    let at = |result: &Value| number(&result["series"]["spawning_biomass"]["2023"]);
    assert_close(
        number(&found["mohns_rho"]["spawning_biomass"]),
        at(&found["peels"][0]) / at(&found["base"]) - 1.0,
        1e-12,
    );
    workspace.json("sample", "run/model", "--out draws --no-report");
    assert_eq!(at(&found["base"]), workspace.summary("draws").get("spawning_biomass", "2023", "q50"));
    assert!(workspace.read("run/report.html").contains("FAILED"));
}

#[test]
fn the_hindcast_scores_the_predictions_of_models_with_a_retrospective_year() {
    let workspace = Workspace::new();
    let model = in_project("tests/data/ss3-small");
    let mut errors = 0.0;
    let mut naive = 0.0;
    for peel in 1..=3 {
        workspace.copy(&model, "peel");
        workspace.replace("peel/starter.ss", "0 # retrospective", &format!("-{peel} # retrospective"));
        fit(&workspace, "peel", "--out run --force");
        let rows = read_csv(workspace.path("run/tables/indices.csv"));
        let next = rows.len() - peel;
        let ln = |row: usize, column: &str| rows[row][column].parse::<f64>().unwrap().ln();
        errors += (ln(next, "observed") - ln(next, "predicted")).abs();
        naive += (ln(next, "observed") - ln(next - 1, "observed")).abs();
    }
    assert_close(
        number(&diagnose(&workspace, "hindcast", &model, "--peels 3")["sources"][0]["mase"]),
        errors / naive,
        1e-6,
    );
}

#[test]
fn the_production_model_and_the_sensitivities_are_the_fits_that_their_settings_give() {
    let workspace = Workspace::new();
    let model = in_project("examples/simulated");
    fit(&workspace, &model, "--out run --pstar 0.4");
    let values = read_json(workspace.path("run/mode.json"))["values"].clone();
    let hold = |names: &[&str]| {
        names.iter().map(|name| format!(" --set {name}.fixed={}", values[name][0])).collect::<String>()
    };
    let trawl =
        format!("--set composition.trawl.weight=0{}", hold(&["selectivity.trawl.age_50", "selectivity.trawl.width"]));
    let rest = hold(&["natural_mortality", "steepness", "selectivity.survey.age_50", "selectivity.survey.width"]);
    let plain = format!(
        "{trawl}{rest} --set composition.survey.weight=0 --set recruitment_deviations={{main='none',late='none'}}"
    );
    workspace.write("steep.toml", &format!("base = {model:?}\nsteepness = 0.9\n"));
    let cases = "--case low:natural_mortality.fixed=0.25 --case low:sigma_r=0.6 --with steep.toml";
    let changed = diagnose(&workspace, "sensitivity", "run", cases);
    let production = diagnose(&workspace, "aspm", "run", "");
    for (found, settings) in [
        (named(&production["trials"], "production model"), &*plain),
        (named(&changed["trials"], "no trawl ages"), &trawl),
        (named(&changed["trials"], "no survey index"), "--set index.survey.weight=0"),
        (
            named(&changed["trials"], "ages lumped at 4+"),
            "--set composition.trawl.merged_bins=8 --set composition.survey.merged_bins=8",
        ),
        (named(&changed["trials"], "extra index SD on"), "--set index.survey.extra_sd.bounds=[0,1]"),
        (named(&changed["trials"], "low"), "--set natural_mortality.fixed=0.25 --set sigma_r=0.6"),
        (named(&changed["trials"], "steep.toml"), "--set steepness=0.9"),
    ] {
        let alone = &fit(&workspace, &model, &format!("--pstar 0.4 {settings}"))["advice"];
        for key in ["biomass", "ofl", "sigma", "abc"] {
            assert_close(number(&found[key]) / number(&alone[key]), 1.0, 1e-5);
        }
    }
    assert_eq!(changed["not_applicable"]["M for each sex"], "the model has one sex");
}

#[test]
fn every_step_runs_on_every_kind_of_model() {
    for model in ["tests/data/ss3-two-sex", "tests/data/asap-small/small.dat", "examples/sardine-1998"] {
        let workspace = Workspace::new();
        let found = workspace.json(
            "diagnose",
            "all",
            &format!("{} --runs 1 --peels 2 --over terminal_biomass --out run", in_project(model)),
        );
        assert_eq!(found["failed"], serde_json::json!([]), "{model}");
        let page = workspace.read("run/report.html");
        for heading in
            ["Jitter", "Likelihood profiles", "Retrospective analysis", "Hindcasts", "Runs tests", "Sensitivities"]
        {
            assert!(page.contains(&format!("<h2>{heading}</h2>")), "{model} has no {heading}");
        }
    }
}

#[test]
fn what_cannot_be_diagnosed_is_refused_before_anything_is_written() {
    let workspace = Workspace::new();
    let model = in_project("examples/simulated");
    fit(&workspace, &model, "--out run");
    for (step, options, words) in [
        ("profile", "--over natural_mortalty", &["--over", "did you mean \"natural_mortality\""][..]),
        ("profile", "--over recruitment_deviations.main", &["not one number"]),
        ("profile", "--over steepness --values 0.5,1.2", &["--values", "1.2"]),
        ("profile", "--over terminal_biomass --values -5", &["--values"]),
        ("profile", "--values 1", &["--over"]),
        ("retro", "--peels 24", &["--peels", "at most 23"]),
        ("jitter", "--fraction 0", &["--fraction"]),
        ("sensitivity", "--case a:steepnes=0.5", &["sensitivity \"a\"", "steepness"]),
        ("sensitivity", "--case a:management.pstar=0.3", &["--case", "baranov advise"]),
        ("reweight", "--method dirichlet --rounds 2", &["no use for --rounds"]),
        ("checks", "", &["baranov sample"]),
        ("retro", "--set sigma_r=0.7", &["another model", "model.toml"]),
        ("retro", "--pstar 0.3", &["other settings"]),
    ] {
        workspace.refuses("diagnose", step, &format!("{model} --out run {options}"), words);
    }
    workspace.refuses("diagnose", "reweight", &in_project("examples/sardine-1998"), &["no age compositions"]);
    assert!(!workspace.path("run/diagnostics").exists() && !workspace.path("runs").exists());
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_reference_assessments_can_be_peeled() {
    for name in ["sardine-2024", "hake-2025"] {
        let workspace = Workspace::new();
        fit(&workspace, &case(&format!("{name}/model")), "--out run");
        let found = diagnose(&workspace, "retro", &case(&format!("{name}/model")), "--peels 2 --out run");
        workspace.copy(case(&format!("{name}/model")), "peel");
        let starter = workspace.read("peel/starter.ss");
        let line = starter.lines().find(|line| line.to_lowercase().contains("retro")).unwrap();
        workspace.replace("peel/starter.ss", line, "-2");
        assert_close(number(&found["peels"][1]["objective"]), number(&fit(&workspace, "peel", "")["objective"]), 1e-4);
    }
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn sardine_has_advice_with_its_ages_lumped_though_one_curve_then_loses_its_shape() {
    let found = diagnose(&Workspace::new(), "sensitivity", &case("sardine-2024/model"), "--rule sardine --emsy 0.163");
    let lumped =
        list(&found["trials"]).iter().filter(|trial| trial["name"].as_str().unwrap().starts_with("ages lumped"));
    assert_eq!(lumped.filter(|trial| trial["fit"]["ofl"].is_number()).count(), 1);
}

#[test]
fn a_peel_that_leaves_out_no_data_does_not_count() {
    let workspace = Workspace::new();
    workspace.copy(in_project("tests/data/ss3-small"), "model");
    workspace.replace("model/starter.ss", "0 # retrospective", "-2 # retrospective");
    assert!(diagnose(&workspace, "retro", "model", "--peels 2")["mohns_rho"]["spawning_biomass"].is_null());
    let rho = number(&diagnose(&workspace, "retro", "model", "--peels 3 --out run")["mohns_rho"]["spawning_biomass"]);
    assert_eq!(read_csv(workspace.path("run/diagnostics/peels.csv"))[2]["Spawning biomass"], rho.to_string());
}

#[test]
fn a_profile_away_from_the_estimate_is_measured_from_the_optimum() {
    let workspace = Workspace::new();
    let model = in_project("examples/simulated");
    let far = diagnose(&workspace, "profile", &model, "--over terminal_biomass --values 90000 --out run")["objectives"]
        [0]
    .clone();
    let change: f64 =
        read_csv(workspace.path("run/diagnostics/fits-along-terminal-biomass.csv"))[0]["Change"].parse().unwrap();
    assert_close(change, number(&far) - number(&fit(&workspace, &model, "")["objective"]), 1e-6);
}

#[test]
fn sexes_that_differ_only_at_older_ages_are_given_one_mortality() {
    let workspace = Workspace::new();
    let model = in_project("tests/data/ss3-two-sex");
    let breaks = "--set natural_mortality={male='none',age=1,breaks={2={age=6,fixed=0.25}}}";
    let found =
        diagnose(&workspace, "sensitivity", &model, &format!("{breaks} --set natural_mortality.breaks.2.male=0.4"));
    let alone = fit(&workspace, &model, breaks);
    assert_close(
        number(&named(&found["trials"], "one M for both sexes")["objective"]),
        number(&alone["objective"]),
        1e-6,
    );
    let found = diagnose(&workspace, "sensitivity", &model, breaks);
    assert_eq!(number(&named(&found["trials"], "M for each sex")["parameters"]), number(&alone["parameters"]) + 2.0);
}

#[test]
fn earlier_sensitivities_stay_and_those_that_cannot_be_compared_are_named() {
    let workspace = Workspace::new();
    diagnose(&workspace, "sensitivity", &in_project("examples/simulated"), "--out run --case base:steepness=0.5");
    fit(&workspace, &in_project("tests/data/ss3-small"), "--out other");
    let warnings =
        diagnose(&workspace, "sensitivity", "run", "--with other --case vast:ln_r0=16")["failed"].to_string();
    assert!(warnings.contains("advice for 2024") && warnings.contains("do not bound"), "{warnings}");
    let rows = read_csv(workspace.path("run/diagnostics/sensitivities.csv"));
    let change = |name: &str| &rows.iter().find(|row| row["Model"] == name).unwrap()["Change"];
    assert!(change("other").is_empty() && !change("base (own)").is_empty());
}
