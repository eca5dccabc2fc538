//! Fishing about a mean, selectivity that walks, Ricker curves and modelled weights, against worked numbers.

use crate::model::tiny::{Tiny, WEIGHTS};
use crate::workspace::assert_close;

#[test]
fn fishing_varies_about_its_median() {
    let settings = "fishing.measure = 'apical_sum'
        f_mean.net = { median = 0.3, sd = 0.5, deviations = { years = [2001, 2003], values = [0.1, -0.2, 0.1] } }";
    let tiny = Tiny::new(settings, &[("catches", "year,fleet,catch\n2003,net,900\n")]);
    let found = tiny.evaluate();
    found.has("fishing_mortality", 2002, 0.3 * (-0.2_f64).exp());
    found.assert_component("f_deviations", 0.12);
    tiny.check_gradients();
}

/// With the survey's selectivity set, its index of each year's 1,000 recruits tells that of age 1.
fn selected(selectivity: &str, at_age_1: [f64; 3]) -> Tiny {
    let rows = (2001..).zip(at_age_1).map(|(year, share)| format!("{year},1,survey,{},0.01\n", 1000.0 * share));
    let index = format!("year,month,fleet,value,log_se\n{}", rows.collect::<String>());
    let settings = format!("catchability.survey = 1\nfleets.survey.ages = [1, 1]\n[selectivity.survey]\n{selectivity}");
    Tiny::new(&settings, &[("indices", &index)])
}

#[test]
fn selectivity_at_each_age_walks_and_pays_for_its_roughness() {
    // In proportion 1, 2, 2 until 2003, and then 4, 2, 2.
    let two = 2_f64.ln();
    let four = 4_f64.ln();
    let walk = format!(
        "form = 'yearly_walk'\nfirst_age = 1\nchange_sd = 2\nln_at_age.1 = {{ value = 0, bounds = [-3, 3] }}
        ln_at_age.2 = {{ value = {two}, bounds = [-3, 3] }}
        changes.2003 = {{ years = [2003, 2003], ages = [1, 2], values = [{four}, 0] }}\n"
    );
    let of_the_walk = 10.0 * 1.5_f64.ln().powi(2) + four * four / 8.0;
    for (penalty, expected) in [
        ("curvature = { ages = [1, 3], weight = 1, by_year.2002 = 5 }", 7.0 * two * two),
        ("fall = { ages = [1, 3], weight = 3 }", 3.0 * two * two),
        ("rise = { ages = [1, 3], years = [2002, 2003], weight = 3 }", 3.0 * two * two),
        ("change = { ages = [1, 2], weight = 1 }", 2.5_f64.ln().powi(2) + 0.625_f64.ln().powi(2)),
        ("change = { ages = [1, 1], years = [2002, 2002], weight = 1, from_one = true }", 0.6_f64.ln().powi(2)),
    ] {
        let tiny = selected(&format!("{walk}penalties.{penalty}"), [0.6, 0.6, 1.5]);
        let found = tiny.evaluate();
        found.assert_component("index", 0.0);
        found.assert_component("selectivity", of_the_walk + expected);
    }
    selected(&format!("{walk}penalties.curvature = {{ ages = [1, 3], weight = 1 }}"), [0.6, 0.6, 1.5])
        .check_gradients();
}

#[test]
fn a_logistics_parameters_walk_and_its_first_age_may_be_free() {
    let walking =
        "deviations = { years = [2001, 2003], values = [0, 1, 3], sd = 0.1, effect = 'multiply', penalty = 'steps' }";
    let logistic = format!(
        "form = 'sloped_logistic'\nfirst_age = 1\nage_shift = 0.5\nslope = 2\nage_50 = {{ fixed = 2, {walking} }}\n"
    );
    let expected = [0.0_f64, 0.1, 0.3].map(|deviation| 1.0 / (1.0 + (-2.0 * (1.5 - 2.0 * deviation.exp())).exp()));
    for (first, expected) in [("", expected), ("ln_first = -1", [(-1.0_f64).exp(); 3])] {
        let found = selected(&format!("{logistic}{first}"), expected).evaluate();
        found.assert_component("index", 0.0);
        found.assert_component("deviations", 2.5);
    }
}

/// With R0 of 1,000 and B0 of 500. Only age 2 spawns, and in 2001 its spawning biomass is `spawners`.
fn spawning(spawners: f64, settings: &str, tables: &[(&str, &str)]) -> Tiny {
    let fecundity = 0.5 * 0.2_f64.exp();
    let weights = WEIGHTS.replace("0,0,1,1", &format!("0,0,{fecundity},0"));
    let settings = format!("initial_numbers.ages.2 = {}\n{settings}", spawners / fecundity);
    Tiny::new(&settings, &[tables, &[("weights", &*weights)]].concat())
}

#[test]
fn a_ricker_in_terms_of_steepness_has_its_worked_values() {
    for (spawners, recruits) in [(100.0, 838.593), (250.0, 1224.745), (500.0, 1000.0)] {
        let found = spawning(spawners, "recruitment.curve = 'ricker_steepness'\nsteepness = 0.6", &[]).evaluate();
        assert_close(found.value("recruitment", 2002), recruits, 5e-4);
    }
}

const WARMED: &str = "recruitment.curve = 'ricker_slope'\nln_r0 = 'none'\nricker_density = 0.002
    ricker_ln_slope = { fixed = 1, covariate = { name = 'sst', centre = 17, slope = 0.9 } }";

#[test]
fn temperature_drives_a_ricker() {
    let series = "year,name,value\n2001,sst,17.5\n2002,sst,16\n2003,sst,17\n";
    let found = spawning(300.0, WARMED, &[("covariates", series)]).evaluate();
    found.has("recruitment", 2002, 300.0 * f64::exp(1.0 + 0.9 * 0.5 - 0.002 * 300.0));
    // Unfished, each recruit's 0.5 of spawning biomass just replaces it.
    assert_close(found.value("virgin_spawning_biomass", None), (1.0 + 0.5_f64.ln()) / 0.002, 1e-6);
}

#[test]
fn a_gap_in_a_covariate_is_a_located_error() {
    for (rows, place) in [("2002,sst,NA\n2003,sst,17\n", "column \"value\""), ("2003,sst,17\n", "column \"year\"")] {
        let tiny = spawning(300.0, WARMED, &[("covariates", &format!("year,name,value\n2001,sst,17.5\n{rows}"))]);
        tiny.refuses(&["\"sst\" has no value in 2002", &format!("covariates.csv, line 3, {place}")]);
        tiny.0.json("evaluate", "model.toml", "--set ricker_ln_slope.covariate.missing_is_zero=true");
    }
}

#[test]
fn recruits_vary_about_a_mean_and_the_curve_is_fitted_to_chosen_years() {
    let settings = "recruitment.curve = 'beverton_holt'\nsteepness = 0.6
        recruitment_deviations.main = { years = [2000, 2002], values = [0.1, 0.3, -0.2] }
        recruitment_deviations.late = { years = [2003, 2003], value = 0.4 }
        [mean_recruitment]\nln_mean = 6\nsd = 0.25\ncurve_years = [2001, 2002]\nomitted_years = [2002]
        curve_weight = 2\nlate_like_main = true";
    let tiny = spawning(100.0, settings, &[]);
    let found = tiny.evaluate();
    found.has("recruitment", 2002, 6.3_f64.exp());
    // At a fifth of B0, the curve gives 600.
    found.assert_component("recruitment", 0.14 * 8.0 + 2.0 * (2.0 * (6.3 - 600_f64.ln()).powi(2) + 0.5_f64.ln()));
    found.assert_component("forecast_recruitment", 0.08 / (0.065 + 0.0005));
    tiny.check_gradients();
}

#[test]
fn modelled_weights_are_fitted_and_reach_the_projection() {
    let settings = |cohort: f64| {
        format!(
            "[weight_model]\nfleet = 'net'\nfirst_year = 2002\nages = [2, 3]\ncurve_weight = 1\nscales.trawl = {{ 2 = 0.5, 3 = 1 }}
            young_length = 1\nold_length = 2\nretention = 0.8\ncoefficient = 1
            cohort_effects = {{ years = [2003, 2004], values = [1, {cohort}], sd = 0.2 }}
            year_effects = {{ years = [2003, 2003], value = -1, sd = 0.4 }}"
        )
    };
    let samples = [("weight_samples", "name,year,quantity,2,3\ntrawl,2003,mean,0.7,6\ntrawl,2003,se,0.1,1\n")];
    let tiny = Tiny::new(&settings(0.0), &samples);
    let heavier = Tiny::new(&settings(2.0), &samples).evaluate();
    // The curve gives 1 and 8.
    let found = tiny.evaluate();
    let young = 0.22_f64.exp();
    let old = 1.0 + 7.0 * (-0.32_f64).exp();
    let squares = ((0.5 * young - 0.7) / 0.1).powi(2) + (old - 6.0).powi(2) + (9.0 + 4.0) + 2.0;
    found.assert_component("weight_at_age", 0.5 * squares);
    // With no fishing before it, the year's catch is the same share of each age, at the weights of 2004.
    let survival = (-0.2_f64).exp();
    let numbers = [1000.0, 1000.0 * survival, 1000.0 * survival.powi(2) + 4000.0 * survival.powi(3)];
    let biomass = |cohort: f64| {
        numbers[0] + numbers[1] * (0.02 + 0.2 * cohort).exp() + numbers[2] * (young + 7.0 * 0.08_f64.exp())
    };
    assert_close(
        heavier.value("projected_catch", 2004) / found.value("projected_catch", 2004),
        biomass(2.0) / biomass(0.0),
        1e-6,
    );
    assert!(heavier.value("yield_spr", None) > found.value("yield_spr", None));
    tiny.check_gradients();
}

#[test]
fn simulated_recruits_keep_to_their_mean() {
    let settings = "recruitment.curve = 'beverton_holt'\nsteepness = 0.6
        recruitment_deviations.main = { years = [2000, 2002], phase = 1 }
        mean_recruitment = { ln_mean = 3, sd = 0.001, curve_years = [2001, 2002] }";
    let Tiny(workspace) = spawning(100.0, settings, &[]);
    workspace.json("simulate", "model.toml", "--out new");
    let truth = workspace.json("evaluate", "new/truth", "");
    assert_close(crate::workspace::number(&truth["series"]["recruitment"]["2002"]), 3_f64.exp(), 0.1);
}

#[test]
fn penalties_and_effects_that_reach_nothing_are_noted() {
    let notes = |tiny: Tiny| tiny.0.json("check", "model.toml", "")["notes"].to_string();
    for (penalty, words) in [
        ("curvature = { ages = [1, 2], weight = 1 }", "curvature has no effect on fewer than three ages"),
        ("fall = { ages = [1, 1], weight = 1 }", "fall has no effect on one age"),
        (
            "change = { ages = [1, 2], years = [2001, 2001], weight = 1 }",
            "change has no effect on the first year alone",
        ),
    ] {
        let found =
            notes(selected(&format!("form = 'logistic'\nage_50 = 1\nwidth = 1\npenalties.{penalty}"), [1.0; 3]));
        assert!(found.contains(words), "{found}");
    }
    let settings = "[weight_model]\nfleet = 'net'\nfirst_year = 2002\nages = [2, 3]
        young_length = 1\nold_length = 2\nretention = 0.8\ncoefficient = 1
        cohort_effects = { years = [2002, 2003], value = 0, sd = 0.2 }
        year_effects = { years = [2003, 2003], value = 0, sd = 0.4 }";
    let samples = [("weight_samples", "name,year,quantity,2,3\nnet,2003,mean,0.7,6\nnet,2003,se,0.1,1\n")];
    let found = notes(Tiny::new(settings, &samples));
    assert!(found.contains("cohort_effects has no effect on the weights until after 2002"), "{found}");
    assert!(!found.contains("year_effects has no effect"), "{found}");
}

#[test]
fn a_curve_is_named_by_its_form_and_cannot_have_a_width_of_0() {
    let tied = |rise: f64, fall: f64| {
        selected(
            &format!("form = 'tied_double_logistic'\nfoot_age = 1\nrise_width = {rise}\nfall_width = {fall}"),
            [1.0; 3],
        )
    };
    assert!(tied(1.0, 2.0).0.run("check", "model.toml", "").stdout.contains("tied-double-logistic selectivity"));
    tied(0.0, 2.0).refuses(&["rise_width is 0", "model.toml, line"]);
    tied(1.0, 0.0).refuses(&["fall_width is 0"]);
}
