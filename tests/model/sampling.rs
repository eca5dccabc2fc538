//! `sample`, on posteriors with known answers.

use crate::workspace::{Workspace, assert_close, in_project, number};

/// The simulated example with no weight on any data.
pub fn without_likelihood() -> String {
    let switches = "fleets.trawl.catch_weight = 0\nindex.survey.weight = 0\n\
                    composition.trawl.weight = 0\ncomposition.survey.weight = 0\n";
    format!("base = '{}'\n{switches}", in_project("examples/simulated"))
}

/// The median within 4 Monte Carlo errors, and the 95% interval within a quarter of an SD.
fn assert_quantiles(workspace: &Workspace, quantity: &str, year: &str, [lower, median, upper]: [f64; 3]) {
    let summary = workspace.summary("run");
    let get = |column| summary.get(quantity, year, column);
    assert_close(get("q50"), median, 4.0 * get("mcse_q50"));
    assert_close(get("q2.5"), lower, 0.25 * get("sd"));
    assert_close(get("q97.5"), upper, 0.25 * get("sd"));
}

fn lognormal(median: f64, log_sd: f64) -> [f64; 3] {
    [-1.959964, 0.0, 1.959964].map(|z: f64| median * (z * log_sd).exp())
}

#[test]
fn with_the_likelihood_off_m_steepness_and_q_follow_their_priors() {
    let workspace = Workspace::new();
    workspace.write("model.toml", &(without_likelihood() + "steepness.prior = { beta = { alpha = 3, beta = 1 } }\n"));
    workspace.json("sample", ".", "--out run --draws 3000");
    assert_quantiles(&workspace, "natural_mortality", "", lognormal(5.4 / 16.0, 0.31));
    assert_quantiles(&workspace, "catchability.survey", "", lognormal(1.0, 0.3));
    // The distribution function of a beta with shapes 3 and 1 is the cube.
    assert_quantiles(&workspace, "steepness", "", [0.025, 0.5, 0.975].map(|p: f64| 0.2 + 0.8 * p.cbrt()));
}

#[test]
fn a_prior_holds_on_the_scale_on_which_it_is_stated() {
    let workspace = Workspace::new();
    let changes = "catchability.survey.scale = 'log'\n\
                   natural_mortality.log_prior = { normal = { mean = -1, sd = 0.5 } }\n\
                   ln_r0 = { prior = 'none', bounds = [10, 14], value = 12 }\n\
                   selectivity.trawl.width = { prior = 'none', scale = 'log', bounds = [1, 4], value = 2 }\n";
    workspace.write("model.toml", &(without_likelihood() + changes));
    workspace.json("sample", ".", "--out run --draws 3000");
    assert_quantiles(&workspace, "catchability.survey", "", lognormal(1.0, 0.3));
    assert_quantiles(&workspace, "natural_mortality", "", lognormal((-1.0_f64).exp(), 0.5));
    assert_quantiles(&workspace, "ln_r0", "", [10.1, 12.0, 13.9]);
    assert_quantiles(&workspace, "selectivity.trawl.width", "", [0.025, 0.5, 0.975].map(|p| 4_f64.powf(p)));
}

#[test]
fn source_density_is_another_name_for_ss3_density() {
    let workspace = Workspace::new();
    workspace.write("model.toml", &(without_likelihood() + "objective.lognormal_form = 'kernel'\n"));
    let summary = |out: &str, option: &str| {
        workspace.run("sample", ".", &format!("--out {out} --draws 50 --no-report {option}"));
        workspace.read(&format!("{out}/summary.csv"))
    };
    let under_alias = summary("alias", "--source-density");
    assert_eq!(under_alias, summary("original", "--ss3-density"));
    assert_ne!(under_alias, summary("default", ""));
    assert!(workspace.run("sample", ".", "--help").stdout.contains("source-density"));
}

#[test]
fn the_ss3_density_raises_a_lognormal_priors_median_by_its_variance() {
    let workspace = Workspace::new();
    workspace.write("model.toml", &(without_likelihood() + "objective.lognormal_form = 'kernel'\n"));
    workspace.json("sample", ".", "--out run --draws 3000 --ss3-density");
    assert_quantiles(&workspace, "natural_mortality", "", lognormal(5.4 / 16.0 * (0.31_f64 * 0.31).exp(), 0.31));
    let ran = workspace.run("sample", ".", "--out run --force --draws 3000");
    assert!(ran.stderr.contains("true lognormal"), "{}", ran.stderr);
    assert_quantiles(&workspace, "natural_mortality", "", lognormal(5.4 / 16.0, 0.31));
}

#[test]
fn bounded_deviations_that_sum_to_zero_have_the_conditional_normal_sd() {
    let workspace = Workspace::new();
    let series = "recruitment_deviations.main = { years = [2000, 2003], sum_to_zero = true, bounds = [-3, 4] }\n";
    workspace.write("model.toml", &(without_likelihood() + series));
    workspace.json("sample", ".", "--out run --draws 3000");
    // Four normals with SD 0.5, given that their sum is 0.
    let reach = 1.959964 * 0.5 * 0.75_f64.sqrt();
    for year in ["2000", "2003"] {
        assert_quantiles(&workspace, "recruitment_deviations.main", year, [-reach, 0.0, reach]);
    }
}

#[test]
fn priors_hold_when_year_classes_are_the_coordinates() {
    // Ages with next to no weight bring those coordinates in, and the stock is too large for its catch to matter.
    let workspace = Workspace::new();
    let changes = "ln_r0 = { value = 20, prior.normal = { mean = 20, sd = 0.5 } }\n\
                   recruitment_deviations.main = { years = [2000, 2009], sum_to_zero = true }\n\
                   [regime]\nfixed = 0\nperiods.1999 = { last_year = 1999, prior.normal = { mean = 1, sd = 0.3 } }\n";
    let model = without_likelihood().replace("composition.trawl.weight = 0", "composition.trawl.weight = 1e-12");
    workspace.write("model.toml", &(model + changes));
    workspace.json("sample", ".", "--out run --draws 3000");
    let normal = |mean: f64, sd: f64| [-1.959964, 0.0, 1.959964].map(|z| mean + sd * z);
    assert_quantiles(&workspace, "ln_r0", "", normal(20.0, 0.5));
    assert_quantiles(&workspace, "regime.periods.1999", "", normal(1.0, 0.3));
    for year in ["2003", "2009"] {
        assert_quantiles(&workspace, "recruitment_deviations.main", year, normal(0.0, 0.5 * 0.9_f64.sqrt()));
    }
}

#[test]
fn both_examples_converge() {
    for example in ["examples/sardine-1998", "examples/simulated"] {
        let result = Workspace::new().json("sample", &in_project(example), "");
        assert_eq!((&result["converged"], &result["chains"]), (&true.into(), &4.into()));
        assert!(number(&result["max_rhat"]) <= 1.01 && number(&result["min_ess_tail"]) >= 400.0);
    }
}

#[test]
fn a_seed_gives_the_same_draws_at_any_number_of_threads() {
    let workspace = Workspace::new();
    let summary = |name: &str, options: &str| {
        workspace.run(
            "sample",
            &in_project("examples/simulated"),
            &format!("--draws 60 --warmup 80 --out {name} {options}"),
        );
        workspace.read(&format!("{name}/summary.csv"))
    };
    let first = summary("a", "--seed 7 --threads 1");
    assert_eq!(first, summary("b", "--seed 7 --threads 3"));
    assert_ne!(first, summary("c", "--seed 8"));
}

#[test]
fn each_goal_ends_the_run() {
    let workspace = Workspace::new();
    let model = in_project("examples/simulated");
    let by_ess = workspace.json("sample", &model, "--ess 1500");
    assert!(
        by_ess["ended_by"] == "ess" && number(&by_ess["min_ess_bulk"]).min(number(&by_ess["min_ess_tail"])) >= 1500.0
    );
    let advice = &workspace.json("sample", &model, "--precision 0.25%")["advice"];
    assert!(number(&advice["mcse_ofl"]) <= 0.0025 * number(&advice["ofl"]));
    let out_of_time = workspace.run("sample", &model, "--budget 0s --json");
    assert!(out_of_time.code == 3 && out_of_time.stdout.contains(r#""ended_by": "budget""#), "{}", out_of_time.stderr);
}

#[test]
fn a_density_that_levels_off_is_refused_by_name() {
    let workspace = Workspace::new();
    workspace.write("model.toml", &(without_likelihood() + "ln_r0 = { prior = 'none', value = 12 }\n"));
    workspace.refuses("sample", ".", "", &["improper", "ln_r0"]);
}

#[test]
fn bounds_that_cut_a_prior_and_fixed_recent_recruitment_are_warned_of() {
    // 15% of a Hamel-Cope prior for a maximum age of 8 lies above 0.936.
    let options = "--set natural_mortality={prior={hamel_cope={max_age=8}},bounds=[0.199,0.936]} \
                   --set recruitment_deviations.main.years=[2000,2021] --set recruitment_deviations.late=none";
    let warnings = Workspace::new().json("check", &in_project("examples/simulated"), options)["warnings"].to_string();
    assert!(warnings.contains("cut off 15%") && warnings.contains("fixed from 2022"), "{warnings}");
}
