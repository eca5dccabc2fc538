//! Parameters that follow the population, against worked numbers.

use crate::model::tiny::Tiny;

const SLOPE: f64 = 0.6;
const DEVIATION: f64 = -0.3;

/// The share of the fish that lives through a year at the base M.
fn survival() -> f64 {
    (-0.2_f64).exp()
}

/// The 4,000 fish of 2001 that survive, and 1,000 recruits.
fn numbers_in_2002() -> f64 {
    1000.0 + 4000.0 * survival()
}

/// The equilibrium has 1,000 recruits a year, and all but those spawn. In 2001, 3,000 fish spawned.
fn measures_in_2002() -> [(&'static str, f64); 4] {
    let equilibrium = 1000.0 / (1.0 - survival());
    let summary = (numbers_in_2002() / equilibrium).ln();
    [
        ("spawning_biomass", (3000.0 / (equilibrium - 1000.0)).ln()),
        ("summary_biomass", summary),
        ("summary_numbers", summary),
        ("recruitment_deviation", DEVIATION),
    ]
}

fn link(measure: &str, effect: &str) -> String {
    format!("{{ measure = '{measure}', effect = '{effect}', slope = {{ value = {SLOPE}, bounds = [-2, 2] }} }}")
}

fn stock(settings: &str, tables: &[(&str, &str)]) -> Tiny {
    let deviations = format!("recruitment_deviations.main = {{ years = [2002, 2002], values = [{DEVIATION}] }}");
    Tiny::new(&format!("calendar.summary_age = 1\n{deviations}\n{settings}"), tables)
}

#[test]
fn natural_mortality_follows_each_measure_from_the_second_year() {
    for (measure, density) in measures_in_2002() {
        let tiny = stock(&format!("natural_mortality.density = {}", link(measure, "multiply")), &[]);
        let found = tiny.evaluate();
        found.has("spawning_biomass", 2002, 4000.0 * survival());
        found.has("spawning_biomass", 2003, numbers_in_2002() * (-0.2 * (SLOPE * density).exp()).exp());
        tiny.check_gradients();
    }
}

#[test]
fn an_idle_link_has_no_effect() {
    let settings = "natural_mortality.density = { measure = 'summary_numbers', slope = 1, idle = true }";
    stock(settings, &[]).evaluate().has("spawning_biomass", 2003, numbers_in_2002() * survival());
}

#[test]
fn the_regime_follows_the_population() {
    let (measure, density) = measures_in_2002()[0];
    let found = stock(&format!("regime = {{ fixed = 0, density = {} }}", link(measure, "add")), &[]).evaluate();
    found.has("recruitment", 2003, 1000.0 * (SLOPE * density + DEVIATION).exp());
}

#[test]
fn catchability_and_selectivity_follow_the_population() {
    let (measure, density) = measures_in_2002()[1];
    let selectivity = 1.0 / (1.0 + (-19_f64.ln() * (1.0 - (2.0 + SLOPE * density)) / 1.5).exp());
    let seen = 1000.0 * selectivity * 0.5 * (SLOPE * density).exp();
    let settings = format!(
        "fleets.survey.ages = [1, 1]
        catchability.survey = {{ fixed = 0.5, density = {} }}
        selectivity.survey = {{ form = 'logistic', width = 1.5, age_50 = {{ fixed = 2, density = {} }} }}",
        link(measure, "multiply"),
        link(measure, "add")
    );
    let tiny = stock(&settings, &[("indices", &format!("year,month,fleet,value,log_se\n2002,1,survey,{seen},0.01\n"))]);
    tiny.evaluate().assert_component("index", 0.0);
    tiny.check_gradients();
}
