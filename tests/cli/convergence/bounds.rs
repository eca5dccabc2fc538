//! Results that only a bound, a flat prior or a floor holds.

use super::{example, unconverged, unwrapped, with_example};
use crate::workspace::{Workspace, assert_close, case, number, read_csv};

/// A stock with no data but its catches: any large ln R0 fits, so its posterior is its prior.
fn without_scale(ln_r0: &str) -> Workspace {
    let workspace = with_example();
    let model = "format_version = 1
        calendar = { first_year = 2000, last_year = 2024, plus_age = 12 }
        tables = { catches = 'catches.csv', weights = 'weights.csv' }
        natural_mortality.fixed = 0.3
        steepness.fixed = 0.7
        sigma_r.fixed = 0.5
        fleets.trawl.type = 'fishery'
        selectivity.trawl = { form = 'logistic', age_50.fixed = 3, width.fixed = 1.5 }";
    workspace.write("stock/model.toml", &format!("{model}\nln_r0 = {ln_r0}"));
    workspace
}

fn cell(workspace: &Workspace, quantity: &str, year: &str, column: &str) -> String {
    let rows = read_csv(workspace.path("run/summary.csv"));
    rows.iter().find(|row| row["quantity"] == quantity && row["year"] == year).unwrap()[column].clone()
}

#[test]
fn an_ofl_that_only_a_bound_holds_is_withheld_and_not_converged() {
    let workspace = without_scale("{ value = 15, bounds = [12, 40] }");
    let ran = workspace.run("sample", "stock", "--out run");
    assert!(ran.code == 3 && unwrapped(&ran).contains("The catch limits depend on ln_r0"), "{}", ran.stdout);
    assert!(ran.stdout.lines().any(|line| line.contains("OFL 2025") && line.contains("withheld")), "{}", ran.stdout);
    assert_eq!(cell(&workspace, "spawning_biomass", "2024", "q50"), "");
    // So large a stock is unfished, wherever the bound stands.
    assert_close(cell(&workspace, "depletion", "2024", "q50").parse().unwrap(), 1.0, 1e-3);
    assert!(workspace.read("run/report.html").contains("holds ln_r0"));
    assert!(workspace.run("advise", "run", "").stderr.contains("holds ln_r0"));
    assert!(unconverged(&workspace, "fit", "stock", "--no-report")["remedy"].as_str().unwrap().contains("ln_r0"));
}

#[test]
fn a_flat_prior_is_found_like_a_bound_and_an_informed_one_is_not() {
    let workspace = without_scale("{ prior.normal = { mean = 40, sd = 8 } }");
    let held = &unconverged(&workspace, "sample", "stock", "--no-report")["held_by_bounds"][0];
    assert_eq!((&held["parameter"], &held["limit"]), (&"ln_r0".into(), &"flat_prior".into()));
    let informed = without_scale("{ prior.normal = { mean = 14, sd = 0.4 } }").json("sample", "stock", "--no-report");
    assert_eq!(informed["held_by_bounds"], serde_json::json!([]));
}

#[test]
fn a_bound_that_a_fit_rests_on_is_named_beside_what_it_moves() {
    let ran = Workspace::new().run("fit", &example(), "--set ln_r0.bounds=[0,10.7] --set ln_r0.value=10.6 --no-report");
    assert!(ran.code == 0 && ran.stderr.contains("only its upper bound (10.7) holds ln_r0"), "{}", ran.stderr);
    assert!(ran.stdout.contains("rests on the limits of ln_r0") && !ran.stdout.contains("withheld"), "{}", ran.stdout);
}

#[test]
fn a_fit_that_the_data_push_gently_against_a_far_bound_has_not_converged() {
    // A level index of unknown catchability fits best where the catches take nothing from the stock.
    let workspace = without_scale(
        "{ value = 12, bounds = [5, 18] }\nfleets.survey.type = 'survey'\ncatchability.survey.floating = true",
    );
    let rows: String = (2000..=2024).map(|year| format!("{year},7,survey,100,0.2\n")).collect();
    workspace.write("stock/indices.csv", &format!("year,month,fleet,value,log_se\n{rows}"));
    let survey = "--set tables.indices=stock/indices.csv --set selectivity.survey={form='mirror',fleet='trawl'}";
    let fit = unconverged(&workspace, "fit", "stock", &format!("{survey} --no-report"));
    assert!(fit["failures"][0].as_str().unwrap().contains("the catch limits depend on ln_r0"), "{}", fit["failures"]);
}

#[test]
fn no_stock_persists_at_an_initial_f_past_the_curves_slope() {
    let workspace = Workspace::new();
    let fished = |rate: f64| {
        format!(
            "--set recruitment.initial_on_curve=true --set steepness.fixed=0.3 --set initial_f.trawl.1.fixed={rate}"
        )
    };
    let fit = unconverged(&workspace, "fit", &example(), &format!("{} --out run", fished(2.0)));
    assert!(fit["failures"][0].as_str().unwrap().contains("no stock persists at the initial F"));
    assert!(number(&fit["advice"]["ofl"]) > 0.0 && fit["advice"]["converged"] == false);
    assert_eq!(cell(&workspace, "not_converged", "", "q50"), "1");
    let sampled =
        unconverged(&workspace, "sample", &example(), &format!("{} --draws 30 --warmup 50 --no-report", fished(2.0)));
    assert!(sampled["failures"].to_string().contains("no stock persists at the initial F"));
    assert_eq!(
        workspace.json("fit", &example(), &format!("{} --no-report", fished(0.01)))["advice"]["converged"],
        true
    );
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_tail_of_sardines_unfished_biomass_is_withheld_when_steepness_is_free() {
    let workspace = Workspace::new();
    let free = "--set steepness.prior={beta={mean=0.6,sd=0.15}} \
        --set catchability.AT_Survey.prior={lognormal={median=1,log_sd=0.2}}";
    let ran =
        workspace.run("sample", &case("sardine-2024/model"), &format!("{free} --draws 1500 --out run --no-report"));
    assert!(ran.stderr.contains("only its upper bound (25.0) holds ln_r0"), "{}", ran.stderr);
    assert_eq!(cell(&workspace, "unfished_spawning_biomass", "", "q97.5"), "");
    assert!(
        !cell(&workspace, "unfished_spawning_biomass", "", "q50").is_empty()
            && !cell(&workspace, "ofl", "2024", "q97.5").is_empty()
    );
}
