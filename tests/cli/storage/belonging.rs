//! Every reader of a run refuses a file that is not the run's own.

use std::fs;

use super::runs::{drop_checksums, larger_last_catch, model, sample, while_changed};
use crate::workspace::{Desk, in_project, number};

/// Each command that reads the run in the folder `run`, apart from `resume`, and the library.
#[track_caller]
fn assert_all_readers_name(desk: &Desk, file: &str) {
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
        desk.refuses(command, target, &options, &[file]);
    }
    let error = baranov::advise(desk.path("run"), &[]).unwrap_err();
    assert!(error.is_bad_input() && error.to_string().contains(file), "{error}");
}

fn check_a_sample(desk: &Desk) {
    let ofl = desk.json("advise", "run", "")["ofl"].clone();
    while_changed(desk, "run/model/catches.csv", larger_last_catch(desk, "run/model/catches.csv"), || {
        assert_all_readers_name(desk, "catches.csv");
        desk.refuses("resume", "run", "", &["catches.csv"]);
    });
    for file in ["posterior.nc", "chains/sampler.json", "chains/chain-2.log"] {
        let name = file.rsplit('/').next().unwrap();
        while_changed(desk, &format!("run/{file}"), fs::read(desk.path("other").join(file)).unwrap(), || {
            assert_all_readers_name(desk, name);
            if file != "posterior.nc" {
                desk.refuses("resume", "run", "", &[name]);
            }
        });
    }
    fs::copy(desk.path("other/posterior.nc"), desk.path("run/posterior.nc")).unwrap();
    assert!(desk.run("resume", "run", "--budget 0s --no-report").stderr.contains("posterior.nc is damaged or from"));
    assert_eq!(desk.json("advise", "run", "")["ofl"], ofl);
}

#[test]
fn a_sample_is_refused_with_an_edited_model_or_a_file_of_a_run_that_differs_only_in_its_seed() {
    let desk = Desk::new();
    sample(&desk, "--out run");
    sample(&desk, "--out other --seed 2");
    check_a_sample(&desk);
}

#[test]
fn so_is_a_sample_of_the_first_release() {
    let desk = Desk::new();
    for folder in ["", "/model", "/chains"] {
        desk.copy(in_project(&format!("tests/data/format-1/sample{folder}")), &format!("run{folder}"));
    }
    sample(&desk, "--out other --seed 2");
    let edited = larger_last_catch(&desk, "run/model/catches.csv");
    fs::rename(desk.path("run/chains"), desk.path("chains")).unwrap();
    desk.json("advise", "run", "");
    while_changed(&desk, "run/model/catches.csv", edited, || desk.refuses("advise", "run", "", &["catches.csv"]));
    fs::rename(desk.path("chains"), desk.path("run/chains")).unwrap();
    check_a_sample(&desk);
}

#[test]
fn the_draws_of_an_earlier_sitting_are_not_the_runs() {
    let desk = Desk::new();
    sample(&desk, "--out run");
    let earlier = fs::read(desk.path("run/posterior.nc")).unwrap();
    desk.run("resume", "run", "--draws 25 --no-report");
    while_changed(&desk, "run/posterior.nc", earlier, || desk.refuses("advise", "run", "", &["posterior.nc"]));
}

#[test]
fn a_fit_is_refused_with_an_edited_model_or_another_mode_with_checksums_or_without() {
    let desk = Desk::new();
    desk.json("fit", &model(), "--out run --no-report");
    desk.json("fit", &model(), "--out other --no-report --set sigma_r=0.6");
    for has_checksums in [true, false] {
        if !has_checksums {
            drop_checksums(&desk, "run");
        }
        let edits = [
            ("model/catches.csv", larger_last_catch(&desk, "run/model/catches.csv")),
            ("model/model.toml", desk.read("run/model/model.toml").replace("pstar = 0.45", "pstar = 0.3")),
            ("mode.json", desk.read("other/mode.json")),
        ];
        for (file, text) in edits {
            let name = file.rsplit('/').next().unwrap();
            while_changed(&desk, &format!("run/{file}"), text, || {
                assert_all_readers_name(&desk, name);
                desk.refuses("evaluate", &model(), "--par run/mode.json", &[name]);
            });
        }
        desk.json("advise", "run", "");
    }
}

#[test]
fn a_fit_of_the_first_release_warns_of_an_edit_that_leaves_its_objective_alone() {
    let desk = Desk::new();
    for folder in ["", "/model"] {
        desk.copy(in_project(&format!("tests/data/format-1/fit{folder}")), &format!("run{folder}"));
    }
    assert!(!desk.run("advise", "run", "").stderr.contains("has been edited"));
    desk.replace("run/model/model.toml", "spr_target = 0.4", "spr_target = 0.5");
    assert!(desk.run("advise", "run", "").stderr.contains("has been edited"));
}

#[test]
fn a_run_is_still_its_own_without_its_logs_or_with_the_line_ends_of_windows() {
    let desk = Desk::new();
    sample(&desk, "--out run");
    let ofl = desk.json("advise", "run", "")["ofl"].clone();
    fs::remove_dir_all(desk.path("run/chains")).unwrap();
    desk.write("run/model/catches.csv", &desk.read("run/model/catches.csv").replace('\n', "\r\n"));
    assert_eq!(desk.json("advise", "run", "")["ofl"], ofl);
}

#[test]
fn a_report_refuses_another_runs_diagnostics() {
    let desk = Desk::new();
    desk.json("diagnose", "residuals", &format!("{} --out run --no-report", model()));
    desk.json("diagnose", "residuals", &format!("{} --out other --no-report --set sigma_r=0.6", model()));
    while_changed(&desk, "run/diagnostics/residuals.json", desk.read("other/diagnostics/residuals.json"), || {
        desk.refuses("report", "run", "", &["residuals.json", "another run"]);
    });
    desk.copy(desk.path("other/diagnostics"), "run/diagnostics");
    desk.refuses("report", "run", "", &["diagnostics", "another run"]);
    desk.refuses("diagnose", "aspm", "run", &["diagnostics", "another run"]);
}

#[test]
fn a_scenario_gives_its_own_draws_until_the_run_has_others() {
    let desk = Desk::new();
    sample(&desk, "--out run");
    let advice = desk.json("advise", "run", "--name low --pstar 0.25 --set reference_points.spr_target=0.6");
    desk.json("draws", "run/advice/low", "--out low.nc");
    let median =
        |name: &str| match chains::netcdf::read_variable(desk.path("low.nc"), "posterior", name).unwrap().values {
            chains::netcdf::Values::Floats(draws) => chains::quantile(&draws, 0.5),
            other => panic!("{name} holds {other:?}"),
        };
    assert_eq!(median("ofl"), number(&advice["ofl"]));
    assert!(median("f_spr") < 0.7 * desk.summary("run").get("f_spr", "", "q50"));
    desk.refuses("draws", "run/advice/low", "--out run/posterior.nc", &["exists"]);
    desk.refuses("draws", "run", "--out new.nc", &["not a scenario"]);
    desk.run("resume", "run", "--draws 30 --no-report");
    desk.refuses("draws", "run/advice/low", "--out new.nc", &["advice.json", "present draws"]);
}
