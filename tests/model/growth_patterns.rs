//! Growth patterns, against worked numbers.

use crate::model::tiny::Tiny;

/// The second pattern's mature fish have three times the fecundity.
const WEIGHTS: &str = "quantity,year,growth_pattern,0,1,2,3\npopulation,2001,,1,1,1,1\n\
                       fecundity,2001,1,0,0,1,1\nfecundity,2001,2,0,0,3,3\n";

#[test]
fn each_growth_pattern_spawns_with_its_own_mortality_and_fecundity() {
    let changes = "initial_numbers = \"none\"\ngrowth_patterns.2.natural_mortality = 0.5\n";
    // Each pattern has 500 recruits of age 1, and they spawn from age 2.
    let spawners = |mortality: f64| 500.0 * (-mortality).exp() / (1.0 - (-mortality).exp());
    let found = Tiny::new(changes, &[("weights", WEIGHTS)]).evaluate();
    found.has("spawning_biomass", 2002, spawners(0.2) + 3.0 * spawners(0.5));
}

#[test]
fn a_row_of_weights_for_a_growth_pattern_that_the_model_lacks_is_refused() {
    Tiny::new("", &[("weights", WEIGHTS)]).refuses(&["growth_pattern"]);
}
