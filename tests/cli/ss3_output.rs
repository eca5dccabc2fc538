//! The files that `--ss3-output` writes for Stock Synthesis and its users' scripts.

use std::collections::HashMap;

use crate::workspace::{Workspace, assert_close, in_project, number};

const SHORT: &str = "--draws 25 --warmup 60 --chains 2 --ss3-output";
const SMALL: &str = "tests/data/ss3-small";

/// A `.sso` file as R's `read.table` splits it.
struct Sso {
    labels: Vec<String>,
    columns: HashMap<String, Vec<f64>>,
}

impl Sso {
    fn read(workspace: &Workspace, name: &str) -> Self {
        let text = workspace.read(name);
        let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split_whitespace().collect()).collect();
        assert!(rows.iter().all(|row| row.len() == rows[0].len()));
        let labels: Vec<String> = rows[0].iter().map(ToString::to_string).collect();
        let column = |place: usize| rows[1..].iter().map(|row| row[place].parse().unwrap()).collect();
        Self { columns: labels.iter().cloned().zip((0..labels.len()).map(column)).collect(), labels }
    }

    fn mean(&self, label: &str, transform: fn(f64) -> f64) -> f64 {
        let values = self.columns.get(label).unwrap_or_else(|| panic!("{label} is not in {:?}", self.labels));
        values.iter().map(|&value| transform(value)).sum::<f64>() / values.len() as f64
    }
}

fn with_small() -> Workspace {
    let workspace = Workspace::new();
    workspace.copy(in_project(SMALL), "m");
    workspace
}

fn par_values(workspace: &Workspace, label: &str) -> Vec<f64> {
    let text = workspace.read("run/ss3.par");
    let line = text.lines().skip_while(|line| *line != format!("# {label}:")).nth(1).unwrap();
    line.split(' ').map(|word| word.parse().unwrap()).collect()
}

#[test]
fn the_posteriors_have_the_header_that_ss3_writes_and_the_runs_draws() {
    let workspace = with_small();
    workspace.run("sample", "m", &format!("{SHORT} --out run"));
    let parameters = Sso::read(&workspace, "run/posteriors.sso");
    let derived = Sso::read(&workspace, "run/derived_posteriors.sso");
    // From Stock Synthesis v3.30.24.2, under -mceval.
    let header = std::fs::read_to_string(in_project("tests/data/ss3-small-posteriors-header.txt")).unwrap();
    assert_eq!(parameters.labels, header.split_whitespace().collect::<Vec<_>>());
    assert_eq!(derived.columns["Iter"], (1..=50).map(f64::from).collect::<Vec<_>>());
    let summary = workspace.summary("run");
    let same = |value| value;
    for (found, quantity, year) in [
        (parameters.mean("NatM_uniform_Fem_GP_1", same), "natural_mortality", ""),
        (parameters.mean("Main_RecrDev_2018", same), "recruitment_deviations.main", "2018"),
        (derived.mean("Recr_Virgin", f64::ln), "ln_r0", ""),
        (derived.mean("SSB_2020", same), "spawning_biomass", "2020"),
        (derived.mean("Bratio_2022", same), "depletion", "2022"),
        (derived.mean("OFLCatch_2023", same), "limit_catch", "2023"),
    ] {
        assert_close(found / summary.get(quantity, year, "mean"), 1.0, 1e-5);
    }
}

#[test]
fn the_biomass_ratio_follows_the_starter_files_basis() {
    let workspace = with_small();
    workspace.replace("m/starter.ss", "1 1 # depletion", "3 0.4 # depletion");
    workspace.run("sample", "m", &format!("{SHORT} --out run --set steepness.fixed=0.8"));
    let derived = Sso::read(&workspace, "run/derived_posteriors.sso");
    let first = derived.labels.iter().find(|label| label.starts_with("Bratio")).unwrap();
    assert_close(derived.mean(first, |ratio| ratio), 2.5, 1e-8);

    // The mean of the logarithms of three years' depletion.
    workspace.replace("m/starter.ss", "3 0.4 # depletion", "31.1 1 # depletion");
    workspace.run("sample", "m", &format!("{SHORT} --out run --force"));
    let derived = Sso::read(&workspace, "run/derived_posteriors.sso");
    let ln_spawners = ["SSB_2020", "SSB_2021", "SSB_2022"].map(|label| derived.mean(label, f64::ln));
    let expected = ln_spawners.iter().sum::<f64>() / 3.0 - derived.mean("SSB_Virgin", f64::ln);
    assert_close(derived.mean("Bratio_2022", |ratio| ratio), expected, 1e-6);
}

#[test]
fn a_native_model_takes_the_usual_labels_and_has_no_par_file() {
    let workspace = Workspace::new();
    let model = in_project("examples/simulated");
    workspace.refuses("fit", &model, "--ss3-output --out run", &["Stock Synthesis folder"]);
    assert!(!workspace.path("run").exists());
    workspace.run("sample", &model, &format!("{SHORT} --out run"));
    let parameters = Sso::read(&workspace, "run/posteriors.sso");
    assert_eq!(
        parameters.labels.len(),
        2 + workspace.json("check", &model, "")["parameters"].as_u64().unwrap() as usize
    );
    for label in ["SR_LN(R0)", "NatM_uniform_Fem_GP_1", "Main_RecrDev_2010", "Age_inflection_trawl(1)"] {
        assert!(parameters.columns.contains_key(label), "{label} is not in {:?}", parameters.labels);
    }
}

#[test]
fn the_ss3_model_has_the_fitted_objective_at_the_par_file() {
    let workspace = with_small();
    let fitted = workspace.json("fit", "m", "--ss3-output --out run");
    let evaluated = workspace.json("evaluate", "m", "--par run/ss3.par");
    assert_close(number(&evaluated["objective"]), number(&fitted["objective"]), 1e-6);
}

#[test]
fn an_overlays_values_reach_the_par_file_on_ss3s_scale_and_in_its_years() {
    let workspace = with_small();
    workspace.json("fit", "m", "--ss3-output --out run");
    let count = par_values(&workspace, "recdev2").len();
    let overlay = "base = 'm'\nsteepness = 0.9\nnatural_mortality.scale = 'log'\n\
        natural_mortality.periods.2020 = { value = 0.3, bounds = [0.2, 0.4] }\n\
        recruitment_deviations.main.years = [2018, 2020]\n";
    workspace.write("overlay.toml", overlay);
    let ran = workspace.run("fit", "overlay.toml", "--ss3-output --out run --force");
    assert!(ran.stderr.contains("no place for: natural_mortality.periods.2020"), "{}", ran.stderr);
    let summary = workspace.summary("run");
    let deviations = par_values(&workspace, "recdev2");
    assert_eq!((par_values(&workspace, "SRparm[2]"), deviations.len(), deviations[0]), (vec![0.9], count, 0.0));
    assert_close(par_values(&workspace, "MGparm[1]")[0], summary.get("natural_mortality", "", "mean"), 1e-6);
    assert_close(deviations[count - 1], summary.get("recruitment_deviations.main", "2020", "mean"), 1e-6);
}

#[test]
fn force_replaces_the_files_of_a_run_but_not_those_that_ss3_left() {
    let workspace = with_small();
    workspace.run("sample", "m", &format!("{SHORT} --out run"));
    workspace.json("fit", "m", "--ss3-output --out run --force");
    assert!(!workspace.path("run/posteriors.sso").exists() && !workspace.path("run/derived_posteriors.sso").exists());
    workspace.json("fit", "m", "--out run --force");
    assert!(!workspace.path("run/ss3.par").exists());
    workspace.write("run/ss3.par", "mine");
    workspace.refuses("fit", "m", "--ss3-output --out run --force", &["ss3.par", "not from a run"]);
    workspace.json("fit", "m", "--out run --force");
    assert_eq!(workspace.read("run/ss3.par"), "mine");
}
