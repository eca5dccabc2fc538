//! Times of settlement, the distribution of recruits, and seasons as years, against closed forms.

use super::tiny::Tiny;

const RECRUITS: f64 = 1000.0;
const MORTALITY: f64 = 0.2;
/// The stock starts from its unfished equilibrium. Ages 2 and older spawn.
const AT_EQUILIBRIUM: &str = "initial_numbers = 'none'\n";
/// A quarter of the recruits enters as it is spawned, and the rest in the middle of the next year.
const TWO_TIMES: &str = "calendar.settlements = { 1 = { month = 1 }, 2 = { month = 7, age = 1 } }
recruit_distribution.settlements.2 = { value = 1.0986122886681098, bounds = [-5, 5] }\n";
const DOUBLED_IN_2000: &str = "recruitment_deviations.main = { years = [2000, 2000], values = [0.6931471805599453] }\n";

fn tiny(changes: &[&str]) -> Tiny {
    Tiny::new(&[&[AT_EQUILIBRIUM], changes].concat().concat(), &[])
}

/// The spawners that one recruit a year leaves, if it enters this many years before it first spawns.
fn spawners_per_recruit(years_to_spawning: f64) -> f64 {
    (-MORTALITY * years_to_spawning).exp() / (1.0 - (-MORTALITY).exp())
}

#[test]
fn recruits_die_only_from_their_own_time_of_settlement() {
    let model = tiny(&[TWO_TIMES]);
    let found = model.evaluate();
    let spawners = RECRUITS * (0.25 * spawners_per_recruit(2.0) + 0.75 * spawners_per_recruit(0.5));
    for year in 2001..=2003 {
        found.has("spawning_biomass", year, spawners);
        found.has("recruitment", year, RECRUITS);
    }
    model.check_gradients();
}

#[test]
fn a_year_class_is_reported_in_each_year_in_which_some_of_it_settles() {
    let found = tiny(&[TWO_TIMES, &DOUBLED_IN_2000.replace("2000", "2001")]).evaluate();
    found.has("year_class", 2001, 2.0 * RECRUITS);
    found.has("recruitment", 2001, 1.25 * RECRUITS);
    found.has("recruitment", 2002, 1.75 * RECRUITS);
    found.has("recruitment", 2003, RECRUITS);
}

#[test]
fn a_combination_that_is_no_destination_gets_no_recruits() {
    let found = tiny(&[TWO_TIMES, "recruit_distribution.destinations.1.settlement = 2"]).evaluate();
    found.has("spawning_biomass", 2003, RECRUITS * spawners_per_recruit(0.5));
}

#[test]
fn recruits_that_were_spawned_before_the_first_year_settle_after_it_with_their_deviation() {
    let at_equilibrium = RECRUITS * spawners_per_recruit(0.0);
    let at_age_two = "calendar.settlement_age = 2\n";
    let kept = tiny(&[at_age_two, DOUBLED_IN_2000]).evaluate();
    kept.has("spawning_biomass", 2001, at_equilibrium);
    kept.has("spawning_biomass", 2002, at_equilibrium + RECRUITS);
    let lost = tiny(&[at_age_two, "calendar.loses_waiting_recruits = true"]).evaluate();
    lost.has("spawning_biomass", 2002, at_equilibrium - RECRUITS);
}

#[test]
fn a_year_of_three_months_has_a_quarter_of_the_mortality() {
    let survival = (-MORTALITY / 4.0).exp();
    let found = tiny(&["calendar.season_months = [3]"]).evaluate();
    found.has("spawning_biomass", 2003, RECRUITS * survival / (1.0 - survival));
}

#[test]
fn times_and_destinations_that_have_no_meaning_are_refused() {
    let cases: [(&[&str], &str); 7] = [
        (&["calendar.settlement_age = 3"], "from 0 to 2"),
        (&["calendar.settlements = { 1.month = 4, 2.month = 4 }"], "two settlement times"),
        (&[TWO_TIMES, "calendar.settlement_month = 3"], "beside calendar.settlements"),
        (&["recruit_distribution.areas.2 = 0.5"], "names nothing"),
        (&[TWO_TIMES, "recruit_distribution.destinations.1.settlement = 3"], "from 1 to 2"),
        (&["calendar.season_months = [13]"], "not 12"),
        (&["calendar.season_months = [3]\ncalendar.spawning_month = 5"], "lasts 3 months"),
    ];
    for (changes, words) in cases {
        tiny(changes).refuses(&[words]);
    }
}
