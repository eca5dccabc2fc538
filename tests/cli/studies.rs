//! `study`: the comparison of Li et al. (2021), calibration, and the handling of a study's folder.

use serde_json::Value;

use crate::workspace::{Workspace, assert_close, case, in_project, number, read_csv};

fn study(workspace: &Workspace, file: &str, options: &str) -> Value {
    let ran = workspace.run("study", file, &format!("{options} --json"));
    assert!(matches!(ran.code, 0 | 3), "{}", ran.stderr);
    serde_json::from_str::<Value>(&ran.stdout).unwrap()["results"].clone()
}

fn score<'a>(result: &'a Value, quantity: &str) -> &'a Value {
    result["scores"].as_array().unwrap().iter().find(|score| score["quantity"] == quantity).unwrap()
}

#[test]
fn the_operating_model_has_the_papers_reference_points_in_every_case() {
    let workspace = Workspace::new();
    let results = study(&workspace, &in_project("examples/li-2021/study.toml"), "--replicates 2 --out out");
    let rows = read_csv(workspace.path("out/estimates.csv"));
    for (place, result) in results.as_array().unwrap().iter().enumerate() {
        let [rate, catch, biomass] = match place {
            8 => [0.329, 1165.63, 3171.291],
            10 | 11 => [0.204, 1309.933, 3928.91],
            _ => [0.192, 1044.315, 3312.804],
        };
        let truth = |name: &str| {
            rows.iter().find(|row| result["case"] == *row["case"] && row["quantity"] == name).unwrap()["truth"]
                .parse()
                .unwrap()
        };
        // The paper searched F in steps of 0.001, half of which moves biomass by 0.3%.
        assert_close(truth("f_msy"), rate, 0.0005);
        assert_close(truth("yield_msy"), catch, 0.01);
        assert_close(truth("spawning_biomass_msy"), biomass, 0.003 * biomass);
        assert!(number(&score(result, "spawning_biomass")["median_absolute_error"]) < 0.15, "{result}");
    }
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn on_the_papers_replicates_biomass_is_as_accurate_as_in_its_four_programs() {
    let stored = case("../li-2021");
    let results =
        study(&Workspace::new(), &in_project("examples/li-2021/study.toml"), &format!("--stored {stored} --out out"));
    assert_eq!(results.as_array().unwrap().len(), 13);
    for result in results.as_array().unwrap() {
        let rows = read_csv(format!("{stored}/{}/estimates.csv", result["case"].as_str().unwrap()));
        let theirs = ["ss", "asap", "bam", "amak"].map(|program| {
            let ratio = |row: &std::collections::HashMap<String, String>| {
                row[&format!("ssb_{program}")].parse::<f64>().unwrap() / row["ssb_truth"].parse::<f64>().unwrap()
            };
            chains::quantile(&rows.iter().map(|row| (ratio(row) - 1.0).abs()).collect::<Vec<_>>(), 0.5)
        });
        let ours = number(&score(result, "spawning_biomass")["median_absolute_error"]);
        println!("{}: {ours:.4} against {theirs:.4?}", result["case"]);
        assert!(ours <= 1.05 * theirs.into_iter().fold(0.0, f64::max) && result["fitted"] == 100, "{}", result["case"]);
    }
}

/// Enough for the test to see a missing Jacobian nearly always. At 120 it is an even chance.
const REPLICATES: usize = 300;

/// Whether ranks are uniform and intervals cover, at a family-wise level of 1%, with every replicate kept.
fn is_calibrated(overrides: &str) -> bool {
    let workspace = Workspace::new();
    workspace.copy(in_project("examples/calibration"), "study");
    workspace.write("study/study.toml", &(workspace.read("study/study.toml") + &format!("set = [{overrides}]\n")));
    let result = &study(&workspace, "study/study.toml", &format!("--replicates {REPLICATES} --out out"))[0];
    assert_eq!(result["fitted"], REPLICATES);
    let tests = ["natural_mortality", "steepness", "catchability.survey", "ofl"]
        .map(|name| score(result, name)["p_values"].as_array().unwrap().clone());
    tests.concat().iter().all(|p| number(p) > 0.01 / 12.0)
}

#[test]
#[ignore = "slow"]
fn the_posterior_is_calibrated() {
    assert!(is_calibrated(""));
}

/// Steepness is sampled by the logit of its share `u` of 0.2 to 1, whose Jacobian is `u (1 - u)`. Without that, its
/// beta prior has one less in each shape, and this is the very density that the sampler would then have.
#[test]
#[ignore = "slow"]
fn without_a_jacobian_it_is_not() {
    assert!(!is_calibrated("'steepness.prior.beta={alpha=3, beta=1}'"));
}

fn small_study(workspace: &Workspace) {
    workspace.copy(in_project("examples/calibration"), "model");
    let models = "[models.right]\n[models.\"<wrong>\"]\nset = ['natural_mortality=0.9']";
    workspace.write(
        "study.toml",
        &format!(
            "replicates = 4\n[truth]\nmodel = 'model'\n{models}\n[cases]\nbase = {{}}\nnoisy.set = ['sigma_r=0.8']\n"
        ),
    );
}

#[test]
fn a_study_goes_on_where_it_was_and_each_replicate_stands_alone() {
    let workspace = Workspace::new();
    small_study(&workspace);
    let whole = study(&workspace, "study.toml", "--out whole");
    study(&workspace, "study.toml", "--out parts --replicates 2 --threads 1");
    workspace.write("parts/results/2-1/1.json", "{\"torn");
    workspace.write("parts/results/2-1/2.json", "{}");
    assert!(workspace.run("study", "study.toml", "--out parts").stderr.contains("6 of the 16 fits are already done"));
    assert_eq!(workspace.read("parts/estimates.csv"), workspace.read("whole/estimates.csv"));
    let error = |place: usize| number(&score(&whole[place], "natural_mortality")["median_error"]);
    assert!(error(0).abs() < 0.3 && (error(1) - 1.0).abs() < 1e-9);
    assert!(
        workspace.read("whole/report.html").contains("&lt;wrong&gt;")
            && !workspace.read("whole/report.html").contains("<wrong>")
    );
    let truth = workspace.json("simulate", "model", "--replicate 3 --out third");
    let rows = read_csv(workspace.path("whole/estimates.csv"));
    let row = rows.iter().find(|row| row["replicate"] == "3" && row["quantity"] == "ofl").unwrap();
    assert_eq!(row["truth"].parse::<f64>().unwrap(), number(&truth["ofl"]));
}

#[test]
fn faults_in_a_study_are_located_and_another_studys_folder_is_refused() {
    let workspace = Workspace::new();
    small_study(&workspace);
    study(&workspace, "study.toml", "--out out --replicates 1");
    workspace.refuses("study", "study.toml", "--out model", &["--out", "empty"]);
    workspace.replace("model/catches.csv", "150", "160");
    workspace.refuses("study", "study.toml", "--out out", &["other models or data"]);
    workspace.replace("study.toml", "0.8", "0.7");
    workspace.refuses("study", "study.toml", "--out out", &["other settings"]);
    workspace.replace("study.toml", "[truth]", "[truth]\nerors = 'none'");
    workspace.refuses("study", "study.toml", "--out new", &["line 3", "errors"]);
}

#[test]
fn a_list_of_real_models_gives_a_run_for_each() {
    let workspace = Workspace::new();
    let model = in_project("examples/simulated");
    workspace.write(
        "list.toml",
        &format!("[models]\nmode.model = '{model}'\nfull = {{ model = '{model}', method = 'sample' }}\n"),
    );
    let results = study(&workspace, "list.toml", "--out out");
    assert_eq!(results[1]["advice"]["ofl"], workspace.json("sample", &model, "--no-report")["advice"]["ofl"]);
    assert!(workspace.path("out").join(results[0]["run"].as_str().unwrap()).join("report.html").exists());
}

#[test]
fn a_real_model_that_cannot_finish_does_not_stop_the_others() {
    let workspace = Workspace::new();
    let model = in_project("examples/simulated");
    workspace.write("list.toml", &format!("[models]\na.model = '{model}'\nb.model = '{model}'\n"));
    let first = study(&workspace, "list.toml", "--out out")[0]["run"].as_str().unwrap().to_owned();
    std::fs::remove_dir_all(workspace.path("out/results")).unwrap();
    let held = std::fs::File::create(workspace.path("out").join(first).join(".lock")).unwrap();
    held.lock().unwrap();
    let results = study(&workspace, "list.toml", "--out out --threads 1");
    assert!(results[0]["failure"].as_str().unwrap().contains("did not finish") && results[1]["converged"] == true);
    drop(held);
    assert_eq!(study(&workspace, "list.toml", "--out out")[0]["converged"], true);
}

#[test]
fn a_study_counts_the_operating_models_warnings_and_refuses_what_would_mislead() {
    let workspace = Workspace::new();
    workspace.copy(in_project("examples/calibration"), "model");
    let write =
        |rest: &str| workspace.write("study.toml", &format!("replicates = 2\n[truth]\nmodel = 'model'\n{rest}\n"));
    write("errors = 'observation'\nset = ['ln_r0=5']");
    let warnings = study(&workspace, "study.toml", "--out out")[0]["warnings"].clone();
    assert!(
        warnings
            .as_object()
            .unwrap()
            .iter()
            .any(|(warning, replicates)| warning.contains("catch") && *replicates == serde_json::json!([1, 2]))
    );
    write("[slurm]\noptions = ['--array=1-5%2']");
    workspace.refuses("study", "study.toml", "--out new", &["line 5", "at_once"]);
    write("[models.counted]\nset = ['fleets.trawl.catch_units=numbers']");
    workspace.refuses("study", "study.toml", "--out new", &["trawl", "other units"]);
}
