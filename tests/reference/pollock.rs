//! Run folders of the eastern Bering Sea pollock model.

use crate::model::gradients;
use crate::reference::pollock_files;
use crate::workspace::{Workspace, assert_close, case, number};

pub const OTHER_OPTIONS: [&str; 7] = [
    "SrType 2",
    "use_age_err 1",
    "robust_phase 3",
    "ats_robust_phase 4",
    "flag_19 0",
    "do_ats_bio 0",
    "use_age1_ats 0",
];

pub fn assessment() -> String {
    case("../pollock-2024/run")
}

#[test]
fn a_small_run_has_true_gradients_and_survives_conversion_under_any_options() {
    for changes in [&[][..], &OTHER_OPTIONS] {
        let workspace = Workspace::new();
        pollock_files::write(&workspace, changes);
        gradients::check(workspace.path("run").to_str().unwrap());
        workspace.json("convert", "run/pm.dat", "--out native");
        let found = workspace.json("evaluate", "run", "");
        let converted = workspace.json("evaluate", "native", "");
        assert_eq!(found, converted);
    }
}

#[test]
fn sampling_gives_tier_1_both_ways_and_names_its_prior() {
    let workspace = Workspace::new();
    pollock_files::write(&workspace, &[]);
    let fit = workspace.json("fit", "run", "--no-report");
    let ran = workspace.run("sample", "run", "--draws 60 --warmup 100 --out drawn");
    assert!(
        ran.stderr.contains("ln_r0 is sampled under a prior that the fit lacks: normal with mean 10.1 and SD 0.275")
    );
    assert!(
        ran.stdout.contains("lognormal") && workspace.read("drawn/report.html").contains("lognormal approximation")
    );
    let again = workspace.run("resume", "drawn", "--budget 0s --json");
    assert_eq!(serde_json::from_str::<serde_json::Value>(&again.stdout).unwrap()["lognormal_advice"], fit["advice"]);
}

#[test]
fn a_posterior_from_the_library_has_the_tier_1_limits_of_the_fit() {
    let workspace = Workspace::new();
    pollock_files::write(&workspace, &[]);
    let fit = workspace.json("fit", "run", "--no-report");
    let mut sampling = baranov::Sampling::default();
    sampling.chains = 2;
    sampling.draws = Some(20);
    let posterior = baranov::Model::load(workspace.path("run"), &[]).unwrap().sample(&sampling).unwrap();
    let year = posterior.advice().year;
    for limit in ["ofl", "abc"] {
        let found = posterior.estimate(&format!("lognormal_{limit}"), Some(year)).unwrap().value;
        let expected = fit["advice"][limit].as_f64().unwrap();
        assert!((found - expected).abs() <= 1e-9 * expected, "{limit}: {found}, where the fit has {expected}");
    }
    assert!(posterior.estimate("lognormal_ofl", Some(year + 1)).is_none());
}

#[test]
fn options_that_are_not_supported_are_all_refused_by_name() {
    let workspace = Workspace::new();
    pollock_files::write(&workspace, &["SrType 4", "phase_natmort 3", "flag_28 2", "extensions 1 1 0 1 1"]);
    workspace.replace("run/more.dat", "-1 2", "4 2");
    let words = [
        "control.dat, line 4, field \"SrType\"",
        "natural mortality",
        "retrospective",
        "temperature",
        "copepod index is not",
    ];
    workspace.refuses("check", "run", "", &words);
}

#[test]
fn a_covariance_that_is_not_positive_definite_is_a_located_error() {
    let workspace = Workspace::new();
    pollock_files::write(&workspace, &[]);
    workspace.replace("run/cov.dat", "240000 600000", "240000 6000");
    workspace.refuses("check", "run", "", &["cov.dat, line 2", "not positive definite"]);
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_2024_assessment_matches_at_its_optimum() {
    let workspace = Workspace::new();
    let run = assessment();
    workspace.json("convert", &run, "--out native");
    let report = std::fs::read_to_string(format!("{run}/pm.rep")).unwrap();
    let after =
        |name: &'static str| {
            report.lines().skip_while(move |line| line.trim() != name).skip(1).map(|line| {
                line.split_whitespace().map(|word| word.parse::<f64>().unwrap_or(f64::NAN)).collect::<Vec<_>>()
            })
        };
    let total = |names: &[&'static str]| names.iter().flat_map(|name| after(name).next().unwrap()).sum::<f64>();
    for model in [&*run, "native"] {
        let found = workspace.json("evaluate", model, &format!("--par {run}/pm_or.parxx"));
        assert_eq!(found["parameters"], 1366);
        assert_close(number(&found["objective"]), 7062.3885, 0.001);
        let ours = |names: &[&str]| names.iter().map(|name| number(&found["components"][name])).sum::<f64>();
        // The report leaves out the penalties on the level of selectivity, which come to 0.15.
        for (components, theirs, omitted) in [
            (&["catch"][..], &["cat_like"][..], 0.0),
            (&["index"], &["surv_like", "cpue_like", "avo_like"], 0.0),
            (&["age_composition"], &["age_like"], 0.0),
            (&["recruitment", "forecast_recruitment", "initial_numbers"], &["rec_like"], 0.0),
            (&["priors"], &["Priors"], 0.0),
            (&["f_deviations"], &["Fpen_like"], 0.0),
            (&["selectivity", "deviations"], &["sel_like", "sel_like_dev"], 0.15),
            (&["weight_at_age"], &["wt_like"], 0.0),
        ] {
            assert_close(ours(components), total(theirs) + omitted, 0.05);
        }
        for (year, row) in (1964..=2024).zip(after("SSB")) {
            assert_eq!(row[0], f64::from(year));
            assert_close(number(&found["series"]["spawning_biomass"][year.to_string()]) / row[1], 1.0, 1e-3);
        }
    }
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_2024_assessment_is_fitted_from_its_default_start_to_its_tier_1_advice() {
    let workspace = Workspace::new();
    let found = workspace.json("fit", &assessment(), "--no-report --out fit");
    assert_close(number(&found["series"]["spawning_biomass"]["2024"]), 3389.6, 0.5);
    assert_close(workspace.summary("fit").get("steepness", "", "q50"), 0.622, 5e-4);
    assert_close(number(&found["derived"]["SSB_MSY"]), 2310.0, 0.5);
    assert_close(number(&found["advice"]["abc"]), 3715.0, 4.0);
    assert_close(number(&found["advice"]["ofl"]), 4383.0, 4.0);
}
