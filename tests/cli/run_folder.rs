//! What a run leaves in its folder, and what it leaves alone.

use crate::workspace::{Workspace, assert_close, in_project, read_csv, read_json};

const SHORT: &str = "--draws 40 --warmup 80";

#[test]
fn a_run_that_has_not_converged_exits_with_3_and_writes_every_file_marked() {
    let workspace = Workspace::new();
    let ran = workspace.run("sample", &in_project("examples/simulated"), SHORT);
    assert!(ran.code == 3 && ran.stdout.contains("NOT CONVERGED"), "{}", ran.stderr);
    for file in ["posterior.nc", "model/model.toml", "tables/numbers_at_age.csv", "chains/chain-4.log"] {
        assert!(workspace.path("runs/simulated-1").join(file).is_file(), "no {file}");
    }
    let record = read_json(workspace.path("runs/simulated-1/run.json"));
    assert_eq!([&record["format_version"], &record["settings"]["seed"], &record["result"]["draws"]], [1, 1, 160]);
    assert_eq!((&record["converged"], record["inputs"].as_array().unwrap().len()), (&false.into(), 5));
    let header = "quantity,year,mean,sd,q2.5,q50,q97.5,mcse_q50,ess_bulk,ess_tail,rhat\n";
    assert!(workspace.read("runs/simulated-1/summary.csv").starts_with(header));
    assert!(workspace.run("advise", "runs/simulated-1", "").stderr.contains("did not converge"));
}

#[test]
fn a_run_stands_alone_and_its_model_repeats_it() {
    let workspace = Workspace::new();
    workspace.copy(in_project("examples/simulated"), "inputs");
    workspace.run("sample", "inputs", &format!("{SHORT} --out first --category 2 --set sigma_r=0.6"));
    std::fs::remove_dir_all(workspace.path("inputs")).unwrap();
    assert_eq!(workspace.json("advise", "first", "")["category"], 2);
    workspace.run("sample", "first/model", &format!("{SHORT} --out second"));
    assert_eq!(workspace.read("first/summary.csv"), workspace.read("second/summary.csv"));
}

#[test]
fn the_tables_obey_the_catch_equation_and_hold_the_data() {
    let workspace = Workspace::new();
    workspace.json("fit", &in_project("examples/simulated"), "--out run");
    let cell = |table: &str, row: usize, column: &str| -> f64 {
        read_csv(workspace.path(&format!("run/tables/{table}.csv")))[row][column].parse().unwrap()
    };
    let total =
        workspace.summary("run").get("natural_mortality", "", "q50") + cell("fishing_mortality_at_age", 10, "4");
    assert_close(cell("numbers_at_age", 11, "5"), cell("numbers_at_age", 10, "4") * (-total).exp(), 1e-4);
    assert_close(cell("catches", 1, "predicted"), 5155.0, 0.01);
    assert_close(cell("indices", 1, "residual"), (77595.0 / cell("indices", 1, "predicted")).ln() / 0.15, 1e-9);
    assert_close(cell("compositions", 6, "observed"), (0.19 + 0.0001) / 1.0013, 1e-12);
    assert_close((0..13).map(|row| cell("compositions", row, "predicted")).sum(), 1.0, 1e-12);
}

#[test]
fn a_run_is_replaced_only_with_force() {
    let workspace = Workspace::new();
    let model = in_project("examples/simulated");
    workspace.run("sample", &model, &format!("{SHORT} --out run"));
    let own_files = ["run/notes.txt", "run/tables/mine.csv", "run/model/notes.txt", "run/chains/notes.txt"];
    for file in own_files.iter() {
        workspace.write(file, "mine");
    }
    workspace.refuses("fit", &model, "--out run", &["--force"]);
    workspace.json("fit", &model, "--out run --force");
    assert!(workspace.path("run/mode.json").exists() && !workspace.path("run/posterior.nc").exists());
    assert!(!workspace.path("run/chains/chain-4.log").exists());
    assert_eq!(own_files.map(|file| workspace.read(file)), ["mine"; 4]);
}

#[test]
fn inputs_and_other_peoples_files_are_never_overwritten() {
    let workspace = Workspace::new();
    let model = in_project("examples/simulated");
    workspace.json("fit", &model, "--out run");
    workspace.refuses("fit", "run/model", "--out run --force", &["input"]);
    workspace.refuses("convert", "run/model", "--out run/model --force", &["input"]);
    workspace.refuses("convert", &model, "--out run/model", &["exists"]);
    workspace.copy(&model, "study/model");
    workspace.write("study/run.json", r#"{"mine": 1}"#);
    workspace.refuses("fit", &model, "--out study --force", &["not a run"]);
}

#[test]
fn a_run_of_a_newer_format_is_refused() {
    let workspace = Workspace::new();
    workspace.json("fit", &in_project("examples/simulated"), "--out run");
    workspace.replace("run/run.json", "\"format_version\": 1", "\"format_version\": 99");
    workspace.refuses("advise", "run", "", &["format 99", "newer"]);
}
