//! Every reader of a run refuses a file that is not the run's own.

use std::fs;

use super::runs::{drop_checksums, larger_last_catch, model, sample, while_changed};
use crate::workspace::{Workspace, in_project, number};

/// Each command that reads the run in the folder `run`, apart from `resume`, and the library.
#[track_caller]
fn assert_all_readers_name(workspace: &Workspace, file: &str) {
    let model = model();
    let readers = [
        ("advise", "run", String::new()),
        ("report", "run", String::new()),
        ("bridge", "run", "run".into()),
        ("diagnose", "residuals", "run".into()),
        ("diagnose", "sensitivity", "run/model --out run".into()),
        ("diagnose", "sensitivity", format!("{model} --with run")),
        ("bootstrap", &model, "--posterior run".into()),
        ("simulate", &model, "--from run --out simulated".into()),
        ("sample", &model, "--from run".into()),
    ];
    for (command, target, options) in readers {
        workspace.refuses(command, target, &options, &[file]);
    }
    let error = baranov::advise(workspace.path("run"), &[]).unwrap_err();
    assert!(error.is_bad_input() && error.to_string().contains(file), "{error}");
}

fn check_a_sample(workspace: &Workspace) {
    let ofl = workspace.json("advise", "run", "")["ofl"].clone();
    while_changed(workspace, "run/model/catches.csv", larger_last_catch(workspace, "run/model/catches.csv"), || {
        assert_all_readers_name(workspace, "catches.csv");
        workspace.refuses("resume", "run", "", &["catches.csv"]);
    });
    for file in ["posterior.nc", "chains/sampler.json", "chains/chain-2.log"] {
        let name = file.rsplit('/').next().unwrap();
        while_changed(workspace, &format!("run/{file}"), fs::read(workspace.path("other").join(file)).unwrap(), || {
            assert_all_readers_name(workspace, name);
            if file != "posterior.nc" {
                workspace.refuses("resume", "run", "", &[name]);
            }
        });
    }
    fs::copy(workspace.path("other/posterior.nc"), workspace.path("run/posterior.nc")).unwrap();
    assert!(
        workspace.run("resume", "run", "--budget 0s --no-report").stderr.contains("posterior.nc is damaged or from")
    );
    // The quantities are worked out again from the logs, and the catch equation is solved to 1 part in 10^8.
    let worked_out_again = workspace.json("advise", "run", "")["ofl"].as_f64().unwrap();
    assert!((worked_out_again / ofl.as_f64().unwrap() - 1.0).abs() < 1e-8, "{worked_out_again} against {ofl}");
}

#[test]
fn a_sample_is_refused_with_an_edited_model_or_a_file_of_a_run_that_differs_only_in_its_seed() {
    let workspace = Workspace::new();
    sample(&workspace, "--out run");
    sample(&workspace, "--out other --seed 2");
    check_a_sample(&workspace);
}

#[test]
fn so_is_a_sample_of_the_first_release() {
    let workspace = Workspace::new();
    for folder in ["", "/model", "/chains"] {
        workspace.copy(in_project(&format!("tests/data/format-1/sample{folder}")), &format!("run{folder}"));
    }
    sample(&workspace, "--out other --seed 2");
    let edited = larger_last_catch(&workspace, "run/model/catches.csv");
    fs::rename(workspace.path("run/chains"), workspace.path("chains")).unwrap();
    workspace.json("advise", "run", "");
    while_changed(&workspace, "run/model/catches.csv", edited, || {
        workspace.refuses("advise", "run", "", &["catches.csv"])
    });
    fs::rename(workspace.path("chains"), workspace.path("run/chains")).unwrap();
    check_a_sample(&workspace);
}

#[test]
fn the_draws_of_an_earlier_invocation_are_not_the_runs() {
    let workspace = Workspace::new();
    sample(&workspace, "--out run");
    let earlier = fs::read(workspace.path("run/posterior.nc")).unwrap();
    workspace.run("resume", "run", "--draws 25 --no-report");
    while_changed(&workspace, "run/posterior.nc", earlier, || {
        workspace.refuses("advise", "run", "", &["posterior.nc"])
    });
}

#[test]
fn a_fit_is_refused_with_an_edited_model_or_another_mode_with_checksums_or_without() {
    let workspace = Workspace::new();
    workspace.json("fit", &model(), "--out run --no-report");
    workspace.json("fit", &model(), "--out other --no-report --set sigma_r=0.6");
    for has_checksums in [true, false] {
        if !has_checksums {
            drop_checksums(&workspace, "run");
        }
        let edits = [
            ("model/catches.csv", larger_last_catch(&workspace, "run/model/catches.csv")),
            ("model/model.toml", workspace.read("run/model/model.toml").replace("pstar = 0.45", "pstar = 0.3")),
            ("mode.json", workspace.read("other/mode.json")),
        ];
        for (file, text) in edits {
            let name = file.rsplit('/').next().unwrap();
            while_changed(&workspace, &format!("run/{file}"), text, || {
                assert_all_readers_name(&workspace, name);
                workspace.refuses("evaluate", &model(), "--par run/mode.json", &[name]);
            });
        }
        workspace.json("advise", "run", "");
    }
}

#[test]
fn a_fit_of_the_first_release_warns_of_an_edit_that_leaves_its_objective_alone() {
    let workspace = Workspace::new();
    for folder in ["", "/model"] {
        workspace.copy(in_project(&format!("tests/data/format-1/fit{folder}")), &format!("run{folder}"));
    }
    assert!(!workspace.run("advise", "run", "").stderr.contains("has been edited"));
    workspace.replace("run/model/model.toml", "spr_target = 0.4", "spr_target = 0.5");
    assert!(workspace.run("advise", "run", "").stderr.contains("has been edited"));
}

#[test]
fn a_run_is_still_its_own_without_its_logs_or_with_the_line_ends_of_windows() {
    let workspace = Workspace::new();
    sample(&workspace, "--out run");
    let ofl = workspace.json("advise", "run", "")["ofl"].clone();
    fs::remove_dir_all(workspace.path("run/chains")).unwrap();
    workspace.write("run/model/catches.csv", &workspace.read("run/model/catches.csv").replace('\n', "\r\n"));
    assert_eq!(workspace.json("advise", "run", "")["ofl"], ofl);
}

#[test]
fn a_report_refuses_another_runs_diagnostics() {
    let workspace = Workspace::new();
    workspace.json("diagnose", "residuals", &format!("{} --out run --no-report", model()));
    workspace.json("diagnose", "residuals", &format!("{} --out other --no-report --set sigma_r=0.6", model()));
    while_changed(
        &workspace,
        "run/diagnostics/residuals.json",
        workspace.read("other/diagnostics/residuals.json"),
        || {
            workspace.refuses("report", "run", "", &["residuals.json", "another run"]);
        },
    );
    workspace.copy(workspace.path("other/diagnostics"), "run/diagnostics");
    workspace.refuses("report", "run", "", &["diagnostics", "another run"]);
    workspace.refuses("diagnose", "aspm", "run", &["diagnostics", "another run"]);
}

#[test]
fn a_scenario_gives_its_own_draws_until_the_run_has_others() {
    let workspace = Workspace::new();
    sample(&workspace, "--out run");
    let advice = workspace.json("advise", "run", "--name low --pstar 0.25 --set reference_points.spr_target=0.6");
    workspace.json("draws", "run/advice/low", "--out low.nc");
    let median =
        |name: &str| match chains::netcdf::read_variable(workspace.path("low.nc"), "posterior", name).unwrap().values {
            chains::netcdf::Values::Floats(draws) => chains::quantile(&draws, 0.5),
            other => panic!("{name} holds {other:?}"),
        };
    assert_eq!(median("ofl"), number(&advice["ofl"]));
    assert!(median("f_spr") < 0.7 * workspace.summary("run").get("f_spr", "", "q50"));
    workspace.refuses("draws", "run/advice/low", "--out run/posterior.nc", &["exists"]);
    workspace.refuses("draws", "run", "--out new.nc", &["not a scenario"]);
    workspace.run("resume", "run", "--draws 30 --no-report");
    workspace.refuses("draws", "run/advice/low", "--out new.nc", &["advice.json", "present draws"]);
}
