//! `sample` on the reference assessments. Each test takes a minute or more.

use crate::workspace::{Workspace, assert_close, case, length_case, number, read_csv};

/// The effective sample size that the hake team's 8,000 draws are taken to have.
const PUBLISHED_ESS: f64 = 4000.0;

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_hake_posterior_is_the_one_that_its_assessment_team_published() {
    let workspace = Workspace::new();
    // The published projection is not cut by the 40:10 rule: its catch is still the OFL at a depletion of 0.35.
    let options = "--ss3-density --set projection.control_rule=none --ess 2000 --out run";
    let result = workspace.json("sample", &case("hake-2025/model"), options);
    assert!(number(&result["min_ess_bulk"]) >= 2000.0);
    let summary = workspace.summary("run");
    // Returns the relative difference. A median's Monte Carlo error goes as one over the root of the ESS.
    let compare = |quantity: &str, year: &str, published: &str| {
        let get = |column| summary.get(quantity, year, column);
        let published = published.parse::<f64>().unwrap();
        let error = get("mcse_q50") * (1.0 + get("ess_bulk") / PUBLISHED_ESS).sqrt();
        println!("{quantity} {year}: {:.2} errors", (get("q50") - published) / error);
        assert_close(get("q50"), published, 4.0 * error);
        get("q50") / published - 1.0
    };
    let parameters = read_csv(case("hake-2025/published/median-parameters.csv"));
    for (quantity, year, label) in [
        ("natural_mortality", "", "NatM_uniform_Fem_GP_1"),
        ("steepness", "", "SR_BH_steep"),
        ("ln_r0", "", "SR_LN(R0)"),
        ("ofl", "2025", "OFLCatch_2025"),
        ("projected_catch", "2025", "ForeCatch_2025"),
        ("projected_catch", "2027", "ForeCatch_2027"),
        ("yield_msy", "", "Dead_Catch_MSY"),
        ("spawning_biomass_msy", "", "SSB_MSY"),
        ("spr_msy", "", "SPR_MSY"),
        ("f_msy", "", "annF_MSY"),
        ("yield_spr", "", "Dead_Catch_SPR"),
        ("spawning_biomass_spr", "", "SSB_SPR"),
        ("f_spr", "", "annF_SPR"),
        ("yield_target", "", "Dead_Catch_Btgt"),
        ("spr_target", "", "SPR_Btgt"),
        ("fishing_intensity", "2024", "SPRratio_2024"),
        ("dynamic_b0", "2024", "Dyn_Bzero_2024"),
    ] {
        compare(quantity, year, &parameters.iter().find(|row| row["name"] == label).unwrap()["median"]);
    }
    let advice = workspace.json("advise", "run", "--rule hake --years 1");
    let error = number(&advice["mcse_abc"]) * (1.0 + summary.get("ofl", "2025", "ess_bulk") / PUBLISHED_ESS).sqrt();
    let published = &parameters.iter().find(|row| row["name"] == "ForeCatch_2025").unwrap()["median"];
    println!("default catch: {} +/- {error}", advice["allowed_catch"]);
    assert_close(number(&advice["allowed_catch"]), published.parse().unwrap(), 4.0 * error);
    let series = read_csv(case("hake-2025/published/median-series.csv"));
    let total: f64 = series.iter().map(|row| compare("spawning_biomass", &row["year"], &row["spawning_biomass"])).sum();
    assert_close(total / series.len() as f64, 0.0, 0.015);
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn sardine_converges_unedited() {
    let result = Workspace::new().json("sample", &case("sardine-2024/model"), "");
    assert_eq!(result["converged"], true);
    assert_eq!((&result["advice"]["rule"], &result["advice"]["year"]), (&"forecast".into(), &2024.into()));
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_other_cases_converge() {
    for name in ["hake-2018", "sardine-iberian", "two-sex", "simulated-dome"] {
        assert_eq!(Workspace::new().json("sample", &case(&format!("{name}/model")), "")["converged"], true, "{name}");
    }
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn sardine_converges_with_steepness_and_catchability_freed_under_priors() {
    let workspace = Workspace::new();
    workspace.copy(case("sardine-2024/model"), "sardine-2024");
    let page = std::fs::read_to_string(crate::workspace::in_project("docs/sardine.md")).unwrap();
    let overlay = page.split("```toml\n").nth(1).unwrap().split("```").next().unwrap();
    std::fs::create_dir(workspace.path("freed")).unwrap();
    workspace.write("freed/model.toml", overlay);
    let result = workspace.json("sample", "freed", "--out run");
    assert_eq!(result["advice"]["rule"], "sardine");
    let summary = workspace.summary("run");
    for quantity in ["steepness", "catchability.AT_Survey", "catchability.AT_Survey.periods.2015"] {
        assert!(summary.get(quantity, "", "sd") > 0.05, "{quantity} hardly varies");
    }
    // With low steepness, any R0 fits. A sampler that misses that plateau ends the interval near 16.
    let ln_r0 = chains::netcdf::read_variable(workspace.path("run/posterior.nc"), "posterior", "ln_r0").unwrap();
    let chains::netcdf::Values::Floats(draws) = ln_r0.values else { panic!("ln_r0 is not a number") };
    assert!(chains::quantile(&draws, 0.975) > 20.0);
    // Only the upper bound ends the plateau, so the summary withholds that end of the interval.
    let rows = crate::workspace::read_csv(workspace.path("run/summary.csv"));
    assert_eq!(rows.iter().find(|row| row["quantity"] == "ln_r0").unwrap()["q97.5"], "");
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn a_length_based_assessment_converges_unedited_with_no_overlay_proposed() {
    let result = Workspace::new().json("sample", &length_case("alaska-skate-2023/model"), "--no-report");
    assert_eq!((&result["converged"], &result["proposed_overlay"]), (&true.into(), &serde_json::Value::Null));
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn selectivities_that_the_data_leave_loose_get_an_overlay_that_keeps_the_ofl_and_the_users_file() {
    let workspace = Workspace::new();
    let model = length_case("albacore-south-atlantic/model");
    std::fs::create_dir(workspace.path("run")).unwrap();
    workspace.write("run/proposed.toml", "# Mine\n");
    let ran = workspace.run("sample", &model, "--draws 10 --no-report --json --out run");
    let result: serde_json::Value = serde_json::from_str(&ran.stdout).unwrap();
    let proposal = &result["proposed_overlay"];
    assert!(ran.stderr.contains("the data do not inform length_selectivity."), "{}", ran.stderr);
    assert_eq!(workspace.read("run/proposed.toml"), "# Mine\n");

    let names = proposal["parameters"].as_array().unwrap();
    assert!(names.iter().all(|name| name.as_str().unwrap().starts_with("length_selectivity.")), "{proposal}");
    let unedited = workspace.json("fit", &model, "--no-report");
    assert!((1.0..=number(&unedited["parameters"]) / 10.0).contains(&(names.len() as f64)), "{proposal}");
    let restrained = workspace.json("fit", proposal["path"].as_str().unwrap(), "--no-report");
    assert!(number(&restrained["parameters"]) < number(&unedited["parameters"]));
    let change = number(&restrained["advice"]["ofl"]) / number(&unedited["advice"]["ofl"]) - 1.0;
    assert_close(number(&proposal["ofl_change"]), change, 1e-9);
    assert!(change.abs() < 0.02);

    let resumed = workspace.run("resume", "run", "--budget 0s --no-report --json");
    assert_eq!(&serde_json::from_str::<serde_json::Value>(&resumed.stdout).unwrap()["proposed_overlay"], proposal);

    workspace.json("fit", &model, "--no-report --out run --force");
    assert!(workspace.path("run/proposed.toml").exists() && !workspace.path("run/proposed-2.toml").exists());
}
