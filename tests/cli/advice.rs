//! `advise`, `buffer` and `prior`.

use crate::workspace::{Workspace, assert_close, in_project, number};

const Z_40: f64 = -0.253_347_103_135_8;

#[test]
fn advise_repeats_a_runs_own_advice_and_applies_another_rule() {
    let workspace = Workspace::new();
    let sampled = &workspace.json("sample", &in_project("examples/simulated"), "--out run --pstar 0.4")["advice"];
    let again = workspace.json("advise", "run", "");
    for (key, value) in sampled.as_object().unwrap() {
        // Each draw is worked through again from its stored parameters, which rounds the last digits.
        match value.as_f64() {
            Some(value) => assert_close(number(&again[key]), value, 1e-10 * value),
            None => assert_eq!(again[key], *value, "{key}"),
        }
    }

    let summary = workspace.summary("run");
    let advice = workspace.json("advise", "run", "--rule sardine --sst 15.5 --category 2");
    let biomass = summary.get("age1_biomass", "2025", "q50");
    let mortality = summary.get("natural_mortality", "", "q50");
    assert_close(number(&advice["ofl"]), biomass * 0.147625 * 0.87, 0.05);
    assert_close(number(&advice["sigma"]), 1.0 + 0.52 * mortality, 1e-12);
    assert_close(number(&advice["abc"]), number(&advice["ofl"]) * (Z_40 * number(&advice["sigma"])).exp(), 1e-6);
    assert_close(number(&advice["acl"]), 0.05 * biomass, 1e-6);

    workspace.refuses("advise", "run", "--rule sardine", &["--emsy", "--sst"]);
    workspace.refuses("advise", "run", "--emsy 0.2", &["--rule sardine"]);
    workspace.refuses("advise", "run", "--pstar 0.6", &["--pstar", "0.5"]);
    workspace.refuses("advise", "run", "--rule sardine --sst 60", &["--sst", "Celsius"]);
}

#[test]
fn the_management_year_is_the_first_without_a_fixed_catch() {
    let workspace = Workspace::new();
    workspace.write("fixed.csv", "year,fleet,catch\n2025,trawl,3000\n");
    let overlay = "projection.years = 3\ntables.projected_catches = 'fixed.csv'\n";
    workspace.write("model.toml", &format!("base = '{}'\n{overlay}", in_project("examples/simulated")));
    let fit = workspace.json("fit", ".", "");
    assert_close(number(&fit["derived"]["ForeCatch_2025"]), 3000.0, 0.01);
    assert_eq!((&fit["advice"]["year"], &fit["advice"]["ofl"]), (&2026.into(), &fit["derived"]["OFLCatch_2026"]));
}

#[test]
fn buffer_gives_the_sardine_abc_of_2019() {
    let result = Workspace::new().json("buffer", "", "--category 2 --pstar 0.40 --ofl 5816");
    assert_eq!(result["sigma"], 1.0);
    assert_close(number(&result["abc"]), 4514.0, 0.5);
    assert_close(
        number(&Workspace::new().json("buffer", "", "--sigma 0.5 --pstar 0.4 --m 0.6")["buffer"]),
        0.84688,
        1e-5,
    );
    Workspace::new().refuses("buffer", "", "--sigma -1 --pstar 0.4", &["--sigma"]);
    Workspace::new().refuses("buffer", "", "--sigma 1 --pstar 0", &["--pstar"]);
}

#[test]
fn prior_prints_each_prior_with_its_quantiles() {
    let workspace = Workspace::new();
    let mortality = workspace.json("prior", "m", "--max-age 8");
    assert_close(number(&mortality["median"]), 0.675, 1e-12);
    assert_eq!(mortality["log_sd"], 0.31);
    assert_close(number(&mortality["quantiles"]["0.975"]), 1.2393, 1e-4);
    assert_close(number(&workspace.json("prior", "steepness", "--mean 0.777 --sd 0.113")["alpha"]), 6.54666, 1e-5);
    assert_close(number(&workspace.json("prior", "steepness", "--alpha 6.339 --beta 4.293")["mean"]), 0.677, 1e-3);
    assert!(workspace.run("prior", "steepness", "--mean 0.6 --sd 0.15").stdout.contains("0.2 to 1"));
    for (kind, options, median) in [
        ("q", "--median 0.73 --log-sd 0.2", 0.73),
        ("normal", "--mean -2 --sd 1", -2.0),
        ("symmetric-beta", "--shape 3 --lower 1 --upper 5", 3.0),
        ("gamma", "--mean 1 --sd 1", std::f64::consts::LN_2),
        ("uniform", "--lower -4 --upper 2", -1.0),
    ] {
        assert_close(number(&workspace.json("prior", kind, options)["median"]), median, 1e-9);
    }
    workspace.refuses("prior", "m", "--max-age 0", &["age"]);
    workspace.refuses("prior", "steepness", "--mean 0.6", &["--sd"]);
}

#[test]
fn whatever_bends_the_advice_is_warned_of() {
    let workspace = Workspace::new();
    let model = in_project("examples/simulated");
    let warns = |options: &str, words: &str| {
        let ran = workspace.run("fit", &model, options);
        assert!(ran.stderr.contains(words), "{options}: {}", ran.stderr);
    };
    warns("--set reference_points.spr_target=0.05 --set fishing.max_rate=1", "max_rate lowers");
    warns(
        "--set selectivity.trawl.age_50=25 --set selectivity.trawl.width=1.5 --set tables.compositions=none",
        "reaches the SPR target",
    );
    workspace.write("fixed.csv", "year,fleet,catch\n2025,trawl,1e7\n2026,trawl,1\n");
    warns("--set projection.years=3 --set tables.projected_catches=fixed.csv", "cannot yield a fixed projected catch");
    warns("--set projection.years=3 --set tables.projected_catches=fixed.csv", "fixed from 2026");
    workspace.write("closed.csv", "year,fleet,catch\n2000,trawl,2000\n2024,trawl,0\n");
    warns("--set tables.catches=closed.csv", "projection.relative_f_years, 2020 to 2024, have no catch");
}

#[test]
fn the_closing_summary_fits_one_screen() {
    let ran = Workspace::new().run("sample", &in_project("tests/data/ss3-small"), "");
    assert!(ran.stdout.lines().count() < 24 && ran.stdout.lines().all(|line| line.len() <= 80), "{}", ran.stdout);
}
