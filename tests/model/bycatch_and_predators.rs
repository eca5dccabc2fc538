//! Bycatch fleets and predators, against worked numbers.

use super::tiny::Tiny;
use crate::workspace::assert_close;

const SHRIMP: &str = r#"
fleets.shrimp.type = "bycatch"
selectivity.shrimp = { form = "fixed", values = [0, 1, 1, 1] }
f.shrimp.1 = { 2001 = 0.1, 2002 = 0.3 }
"#;
const SEAL: &str = r#"
fleets.seal.type = "predator"
selectivity.seal = { form = "fixed", values = [0, 1, 0.5, 0] }
predation.seal = 0.4
"#;

/// The share of some fish that a rate takes in a year, beside the total mortality `z`.
fn share_taken(rate: f64, z: f64) -> f64 {
    rate / z * (1.0 - (-z).exp())
}

/// Spawners per recruit at age 1, when ages 2 and older spawn and all die at `z`.
fn spawners_per_recruit(z: f64) -> f64 {
    (-z).exp() / (1.0 - (-z).exp())
}

#[test]
fn bycatch_kills_without_any_catch() {
    Tiny::new(SHRIMP, &[]).evaluate().has("spawning_biomass", 2002, 4000.0 * (-0.3_f64).exp());
}

#[test]
fn bycatch_that_is_set_apart_leaves_the_fishery_less_of_the_spr_target() {
    // At an SPR of 40%, exp(Z) - 1 is 2.5 times exp(M) - 1.
    let z = (2.5 * 0.2_f64.exp_m1()).ln_1p();
    for (future_f, bycatch) in [("future_f = 0.05", 0.05), ("future_f_years = [2001, 2003]", 0.4 / 3.0)] {
        for in_yield in [true, false] {
            let changes = format!("{SHRIMP}fleets.shrimp.{future_f}\nfleets.shrimp.in_yield = {in_yield}");
            let found = Tiny::new(&changes, &[]).evaluate();
            let fishery = z - 0.2 - bycatch;
            let counted = if in_yield { fishery + bycatch } else { fishery };
            assert_close(found.value("total_f_spr", None), fishery, 1e-6);
            assert_close(found.value("spawning_biomass_spr", None), 1000.0 * spawners_per_recruit(z), 1e-3);
            assert_close(found.value("yield_spr", None), 1000.0 * counted / z, 1e-3);
            found.has("limit_catch", 2004, found.value("age1_biomass", 2004) * share_taken(counted, z));
        }
    }
}

#[test]
fn with_bycatch_alone_every_reference_point_is_its_equilibrium() {
    let found = Tiny::new("fleets.net = { type = \"bycatch\", future_f = 0.05 }", &[]).evaluate();
    for point in ["spr", "target", "f01", "msy"] {
        assert_close(found.value(&format!("yield_{point}"), None), 1000.0 * 0.05 / 0.25, 1e-3);
    }
}

#[test]
fn a_predator_adds_to_natural_mortality_and_its_consumption_is_fitted() {
    let eaten = 1000.0 * share_taken(0.4, 0.6) + 1800.0 * share_taken(0.2, 0.4);
    let rows = "year,month,fleet,value,standard_error\n2001,7,seal,500,50\n";
    let model = Tiny::new(&format!("{SEAL}total_discards.seal.errors = \"normal\""), &[("total_discards", rows)]);
    let found = model.evaluate();
    let survivors = 1000.0 * (-0.6_f64).exp() + 1800.0 * (-0.4_f64).exp() + 1200.0 * (-0.2_f64).exp();
    found.has("spawning_biomass", 2002, survivors);
    found.has("consumption.seal", 2001, eaten);
    found.assert_component("discards", 0.5 * ((eaten - 500.0) / 50.0).powi(2));
}

#[test]
fn settings_that_do_not_suit_a_fleets_type_are_refused() {
    let refusals = [
        ("fleets.net.future_f = 0.1".to_owned(), "of type \"bycatch\""),
        ("predation.net = 0.1".to_owned(), "of type \"predator\""),
        ("fleets.survey.type = \"predator\"".to_owned(), "predation.survey is missing"),
        (format!("{SHRIMP}fleets.shrimp.future_f = -1"), "fleets.shrimp.future_f"),
        (format!("{SHRIMP}fleets.shrimp.future_f_years = [1990, 2002]"), "fleets.shrimp.future_f_years"),
    ];
    for (changes, words) in refusals {
        Tiny::new(&changes, &[]).refuses(&["model.toml", words]);
    }
    let landed = Tiny::new(SHRIMP, &[("catches", "year,fleet,catch\n2003,shrimp,5\n")]);
    landed.refuses(&["catches.csv, line 2", "has no landings"]);
}
