//! `simulate`, `bootstrap` and `restate`.

use serde_json::Value;

use crate::workspace::{Workspace, assert_close, case, in_project, number, read_csv, read_json};

fn numbers(values: &Value) -> Vec<f64> {
    values.as_array().unwrap().iter().map(number).collect()
}

fn column(workspace: &Workspace, file: &str, name: &str) -> Vec<f64> {
    read_csv(workspace.path(file)).iter().map(|row| row[name].parse().unwrap()).collect()
}

fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values = Vec::from_iter(values);
    values.iter().sum::<f64>() / values.len() as f64
}

/// Data with no error have no residuals at the values that made them, and new data can be fitted.
fn assert_simulates(model: &str, par: &str) {
    let workspace = Workspace::new();
    let truth = workspace.json("simulate", model, &format!("{par} --errors none --out exact"));
    let real = workspace.json("evaluate", model, par);
    let again = workspace.json("evaluate", "exact", "--par exact/truth.json");
    for (year, biomass) in truth["series"]["spawning_biomass"].as_object().unwrap() {
        for evaluated in [&real, &again] {
            assert_close(number(&evaluated["series"]["spawning_biomass"][year]) / number(biomass), 1.0, 1e-4);
        }
    }
    assert!(
        number(&again["components"]["age_composition"]) < number(&real["components"]["age_composition"]),
        "{model}"
    );
    for errors in ["all", "observation", "residuals"] {
        let truth = workspace.json("simulate", model, &format!("{par} --errors {errors} --out {errors}"));
        workspace.json("evaluate", errors, "");
        let again = workspace.json("evaluate", &format!("{errors}/truth"), "");
        for (year, biomass) in truth["series"]["spawning_biomass"].as_object().unwrap() {
            assert_close(number(&again["series"]["spawning_biomass"][year]) / number(biomass), 1.0, 1e-6);
        }
    }
}

#[test]
fn models_of_each_format_give_data_that_agree_with_their_truth() {
    for model in
        ["examples/simulated", "tests/data/ss3-small", "tests/data/ss3-two-sex", "tests/data/asap-small/small.dat"]
    {
        assert_simulates(&in_project(model), "");
    }
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_cases_give_data_that_agree_with_their_truth() {
    for name in ["sardine-2024", "hake-2025", "hake-2018", "sardine-iberian", "two-sex", "simulated-dome"] {
        assert_simulates(&case(&format!("{name}/model")), &format!("--par {}", case(&format!("{name}/mode/ss3.par"))));
    }
}

#[test]
fn deviations_and_errors_have_the_spread_and_correlation_that_the_model_states() {
    let workspace = Workspace::new();
    let model = in_project("examples/simulated");
    let mut pairs = Vec::new();
    let mut errors = Vec::new();
    let mut excess = Vec::new();
    workspace.json("simulate", &model, "--errors none --out exact");
    let shares = column(&workspace, "exact/compositions.csv", "4");
    for seed in 1..=40 {
        let truth = workspace.json(
            "simulate",
            &model,
            &format!("--set autocorrelation=0.6 --seed {seed} --out process-{seed}"),
        );
        pairs
            .extend(numbers(&truth["values"]["recruitment_deviations.main"]).windows(2).map(|pair| (pair[0], pair[1])));
        workspace.json("simulate", &model, &format!("--errors observation --seed {seed} --out seen"));
        let index_in = |folder: &str| column(&workspace, &format!("{folder}/indices.csv"), "value");
        let exact = index_in("exact");
        let seen = index_in("seen");
        errors.extend(seen.iter().zip(exact).map(|(seen, exact)| (seen / exact).ln()));
        let rows = column(&workspace, "seen/compositions.csv", "4").into_iter().zip(column(
            &workspace,
            "seen/compositions.csv",
            "sample_size",
        ));
        excess.extend(
            rows.zip(&shares)
                .map(|((count, size), share)| (count - size * share).powi(2) / (size * share * (1.0 - share))),
        );
        std::fs::remove_dir_all(workspace.path("seen")).unwrap();
    }
    let variance = mean(pairs.iter().map(|pair| pair.0 * pair.0));
    assert_close(variance.sqrt(), 0.5, 0.06);
    assert_close(mean(pairs.iter().map(|pair| pair.0 * pair.1)) / variance, 0.6, 0.1);
    assert_close(mean(errors.iter().map(|error| error * error)).sqrt(), 0.15, 0.015);
    assert_close(mean(excess), 1.0, 0.13);
}

#[test]
fn new_deviations_leave_the_steps_of_fishing_mortality_as_they_were() {
    let workspace = Workspace::new();
    let model = in_project("tests/data/asap-small/small.dat");
    let simulate = |errors: &str| workspace.json("simulate", &model, &format!("--errors {errors} --out {errors}"));
    let new = simulate("all");
    let old = simulate("none");
    let moved: Vec<_> =
        new["values"].as_object().unwrap().iter().filter(|&(name, value)| old["values"][name] != *value).collect();
    assert!(!moved.is_empty() && moved.iter().all(|(name, _)| !name.contains("f_walk")), "{moved:?}");
}

#[test]
fn a_runs_values_leave_what_is_fixed_and_must_be_of_the_model() {
    let workspace = Workspace::new();
    let model = in_project("examples/simulated");
    for command in ["fit", "sample"] {
        workspace.json(command, &model, &format!("--out {command} --no-report"));
        let options = format!("--from {command} --set natural_mortality=0.31 --out from-{command}");
        assert!(workspace.run("simulate", &model, &options).stderr.contains("natural_mortality keeps its fixed value"));
        assert_eq!(
            read_json(workspace.path(&format!("from-{command}/truth.json")))["quantities"]["natural_mortality"],
            0.31
        );
    }
    workspace.refuses("simulate", &in_project("examples/calibration"), "--from sample --out other", &["another model"]);
}

#[test]
fn a_simulated_folder_is_sampled_back_to_its_truth() {
    let workspace = Workspace::new();
    let model = in_project("examples/simulated");
    workspace.json("sample", &model, "--out real --no-report");
    let truth = workspace.json("simulate", &model, "--from real --out new");
    assert_eq!(read_json(workspace.path("new/truth.json"))["series"], truth["series"]);
    assert_eq!(workspace.json("simulate", &model, "--from real --out same")["series"], truth["series"]);
    workspace.json("sample", "new", "--out run --no-report");
    let found = |column: &str| workspace.summary("run").get("spawning_biomass", "2024", column);
    assert_close(number(&truth["series"]["spawning_biomass"]["2024"]), found("mean"), 4.0 * found("sd"));
    workspace.refuses("simulate", &model, "--out new", &["--out", "empty"]);
    workspace.refuses(
        "simulate",
        &model,
        "--prior --set ln_r0.prior=none --set ln_r0.value=11 --out flat",
        &["ln_r0", "no prior"],
    );
}

#[test]
fn both_bootstraps_spread_about_as_the_asymptotic_errors_say() {
    let workspace = Workspace::new();
    for options in ["--out parametric", "--residuals --out residual"] {
        let found =
            workspace.json("bootstrap", &in_project("examples/simulated"), &format!("--replicates 60 {options}"));
        let rows = read_csv(workspace.path(found["out"].as_str().unwrap()).join("summary.csv"));
        let row = rows.iter().find(|row| row["Quantity"] == "spawning_biomass" && row["Year"] == "2024").unwrap();
        let cell = |name: &str| row[name].parse::<f64>().unwrap();
        assert_close(cell("SD") / cell("Asymptotic SD"), 0.9, 0.35);
        assert_close(cell("Median"), cell("Estimate"), cell("SD"));
    }
}

#[test]
fn parameters_are_restated_as_the_paper_has_them() {
    let workspace = Workspace::new();
    let mean = workspace.json("restate", "recruitment", "--r0 1000000 --steepness 0.75 --sigma-r 0.6");
    assert_close(number(&mean["r0"]), 1_215_146.0, 0.5);
    assert_close(number(&mean["steepness"]), 0.782_213_5, 1e-7);
    let median =
        workspace.json("restate", "recruitment", "--r0 1215146 --steepness 0.7822135 --sigma-r 0.6 --to-median");
    assert_close(number(&median["r0"]), 1e6, 0.5);
    // R = 3 S / (1 + 0.025 S) gives 100 recruits at the unfished 200, and 60 at a fifth of that.
    let slope =
        workspace.json("restate", "recruitment", "--r0 100 --steepness 0.6 --sigma-r 0 --spawners-per-recruit 2");
    assert_close(number(&slope["beverton_holt_ln_alpha"]).exp(), 3.0, 1e-12);
    assert_close(number(&slope["beverton_holt_ln_beta"]).exp(), 0.025, 1e-12);
    let curve = workspace.json("restate", "logistic", "--age-50 1.5 --slope 2");
    assert_close(number(&curve["width"]), 1.47222, 1e-5);
    assert_close(number(&curve["spread"]), 0.5, 1e-12);
    assert_eq!(workspace.json("restate", "logistic", "--age-50 -0.5 --slope 2")["age_50"], -0.5);
    assert_eq!(
        workspace.json("restate", "tied-double-logistic", "--foot-age 1 --rise-width 2 --fall-width 3")["fall_age"],
        8.0
    );
    workspace.refuses(
        "restate",
        "recruitment",
        "--r0 1 --steepness 0.25 --sigma-r 2 --to-median",
        &["no unfished equilibrium"],
    );
}

#[test]
fn the_forms_of_bam_and_amak_pass_through_their_defining_points() {
    let workspace = Workspace::new();
    let logistic = |x: f64| 1.0 / (1.0 + (-x).exp());
    let forms = [
        ("form='sloped_logistic',age_50=3,slope=1.5", [(3, 0.5), (4, logistic(1.5)), (0, logistic(-4.5))]),
        (
            "form='tied_double_logistic',foot_age=1,rise_width=2,fall_width=3",
            [
                (5, 1.0),
                (3, 0.5 * logistic(19_f64.ln() * 5.0 / 3.0) / 0.9025),
                (8, 0.5 * logistic(2.5 * 19_f64.ln()) / 0.9025),
            ],
        ),
        (
            "form='joint_logistic',rise_age=2,rise_slope=1,joint_age=5,fall_age=9,fall_slope=2,last=0.4",
            [(2, 0.5), (5, 1.0), (9, 0.7)],
        ),
    ];
    for (form, points) in forms {
        workspace.run(
            "fit",
            &in_project("examples/simulated"),
            &format!("--set selectivity.trawl={{{form}}} --out run --force --no-report"),
        );
        for (age, value) in points.iter() {
            assert_close(column(&workspace, "run/tables/selectivity_at_age.csv", &age.to_string())[0], *value, 1e-9);
        }
    }
}
