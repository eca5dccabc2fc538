//! Values in a `.dat` file that ASAP passes over, or reads in its own way.

use serde_json::Value;

use crate::reference::asap::{case, small};
use crate::workspace::{Workspace, assert_close, number};

type Edits<'a> = &'a [(&'a str, &'a str)];

const SPRING_WITH_REPEAT: &str = "2001 12.1 0.2 40 35 17 8 40\n2002 13.5 0.2 48 30 14 8 40\n\
    2002 13.5 0.2 48 30 14 8 40\n2004 11.2 0.3 33 42 18 7 30\n2005 10.9 0.2 41 29 21 9 40";

fn evaluation(edits: Edits) -> Value {
    small(edits.iter().copied()).json("evaluate", "small.dat", "--par small.par")
}

fn objective(edits: Edits) -> f64 {
    number(&evaluation(edits)["objective"])
}

/// The odd file gives what the plain one gives, before and after conversion, and `check` says `words` of it alone.
#[track_caller]
fn assert_read_as(odd: Edits, plain: Edits, words: &str) {
    let said = |workspace: &Workspace| {
        let ran = workspace.run("check", "small.dat", "");
        assert_eq!(ran.code, 0, "{odd:?}: {}", ran.stderr);
        (ran.stderr + &ran.stdout).split_whitespace().collect::<Vec<_>>().join(" ")
    };
    let workspace = small(odd.iter().copied());
    assert!(said(&workspace).contains(words), "{odd:?}: {}", said(&workspace));
    assert!(words.is_empty() || !said(&small(plain.iter().copied())).contains(words), "{plain:?}");
    workspace.json("convert", "small.dat", "--out native");
    let expected = evaluation(plain);
    for model in ["small.dat", "native"] {
        let found = workspace.json("evaluate", model, "--par small.par");
        assert_close(number(&found["objective"]), number(&expected["objective"]), 1e-9);
        assert_eq!(found["series"]["fishing_mortality"], expected["series"]["fishing_mortality"], "{odd:?}");
    }
}

#[test]
fn an_index_is_linked_only_by_a_value_above_zero() {
    assert_read_as(&[("index links", "-2 -1 -999 0")], &[], "so the index has its own selectivity");
}

#[test]
fn a_number_that_should_be_whole_loses_its_fraction() {
    for edit in [
        ("phases", "1.9 2 2.5 2 1 0.7 1 -1.2"),
        ("blocks", "1 1.5 2 2 1 3 3 3.9 2 3"),
        ("index ages", "1.2 1 1 1 4.6 4 4 4"),
        ("dimensions", "5.5 2001 4 2 3 4"),
    ] {
        assert_read_as(&[edit], &[], "should be a whole number, and is read as");
    }
}

#[test]
fn a_switch_is_on_only_where_asap_finds_it_so() {
    for edit in [("fecundity option", "2"), ("constants", "-1")] {
        assert_read_as(&[edit], &[], "should be 0 or 1, and is read as 0");
    }
    assert_read_as(&[("index proportions", "1 0 2 -1")], &[("index proportions", "1 0 0 0")], "is read as 0");
    assert_read_as(&[("scaler flag", "2")], &[("scaler flag", "0")], "is read as 0");
    assert_read_as(&[("ignore guesses", "2")], &[("ignore guesses", "1")], "is read as 1");
    assert_read_as(&[("index units", "0 2 3 1.5")], &[], "is read as numbers");
}

#[test]
fn an_index_that_is_switched_off_may_hold_anything() {
    let selectivity = "-9 0.5 -1 1e-300 ".repeat(10);
    let odd = [
        ("index units", "2 0.5 2 2"),
        ("index months", "4 -999 10 1"),
        ("index links", "-1 7 -1 -1"),
        ("index forms", "1 0 2 3"),
        ("index ages", "1 0 1 1 4 -1 4 4"),
        ("index proportions", "1 9 1 0"),
        ("index selectivity 2", &selectivity),
        ("index lambdas", "1 -1 1 1"),
        ("catchability", "0.01 -999 0.006 0.03"),
    ];
    assert_read_as(&odd, &[], "");
}

#[test]
fn a_setting_that_nothing_uses_may_hold_anything() {
    assert_read_as(&[("steepness penalty", "-1 1")], &[], "a negative lambda has no effect");
    assert_read_as(&[("first N flag", "0"), ("first N", "-1 500 250 150")], &[], "neither 1 nor 2");
    assert_read_as(&[("release mortality", "-999 0")], &[], "no fish is released");
    let linked = ("index links", "-1 -1 -1 2");
    let evaluate = |edits: Edits| small(edits.iter().copied()).json("evaluate", "small.dat", "")["objective"].clone();
    assert_eq!(evaluate(&[linked, ("index forms", "1 1 2 -1")]), evaluate(&[linked]));
}

#[test]
fn a_negative_weight_is_refused_only_where_the_fit_needs_it() {
    let filled = "-99 0.6 1.1 1.9\n0.21 0.63 1.16 1.99\n0.22 0.66 1.21 2.09\n0.23 0.69 1.26 2.18\n0.24 0.72 1.32 2.28";
    assert_read_as(&[("weights 2", filled)], &[], "negative weights on 1 January are read as 0");
    let landed = ("weight pointers", "2 2 3 2 1 2 3 3");
    let from_age_two = ("fleet ages", "2 1 4 4");
    assert_read_as(&[("weights 2", filled), landed, from_age_two], &[landed, from_age_two], "outside the ages of");
    small([("weights 2", filled), landed]).refuses("check", "small.dat", "", &["at age 1 is -99", "line "]);
}

#[test]
fn settings_that_leave_asap_no_average_f_do_not_stop_the_fit() {
    assert_read_as(&[("average F", "4 2 1")], &[], "run backwards");
    assert_read_as(&[("average F", "2 4 0")], &[], "the unweighted mean");
}

#[test]
fn a_maximum_f_of_zero_penalises_all_fishing() {
    let found = evaluation(&[("maximum F", "0")]);
    // The rates of small.par. Each fleet's selectivity peaks at 1.
    let ln_rates = [-1.5, -1.4, -1.6, -1.45, -1.4, -2.4, -2.5, -2.3, -2.2, -2.5_f64];
    let squares: f64 = ln_rates.iter().map(|ln_rate| (2.0 * ln_rate).exp()).sum();
    assert_close(number(&found["components"]["max_rate"]), 1000.0 * squares, 1e-6);
}

#[test]
fn an_index_after_the_end_of_the_year_goes_on_dying_at_that_years_rate() {
    // With one age, the log of the prediction is linear in the month, and so the misfit is quadratic in it.
    let misfit =
        |month: i32| objective(&[("index months", &format!("4 7 10 {month}")), ("index ages", "1 1 1 2 4 4 4 2")]);
    assert_close(misfit(15), misfit(3) - 3.0 * misfit(7) + 3.0 * misfit(11), 1e-6);
    assert!((misfit(15) - misfit(11)).abs() > 1.0);
}

#[test]
fn an_index_row_is_fitted_in_the_year_that_it_states_even_twice() {
    let without = SPRING_WITH_REPEAT.replace("2002 13.5 0.2 48 30 14 8 40", "2002 0 0 0 0 0 0 0");
    let twice = objective(&[("index 1", SPRING_WITH_REPEAT)]);
    assert_close(twice - objective(&[]), objective(&[]) - objective(&[("index 1", &without)]), 1e-6);
    let words = "the row of \"spring\" for 2003 states the year 2002";
    let with_fraction = SPRING_WITH_REPEAT.replace("2004", "2004.5");
    assert_read_as(&[("index 1", &with_fraction)], &[("index 1", SPRING_WITH_REPEAT)], "2004.5, and is fitted in 2004");
    assert!(small([("index 1", SPRING_WITH_REPEAT)]).run("evaluate", "small.dat", "").stderr.contains(words));
}

#[test]
fn the_projection_and_the_test_value_do_not_stop_the_fit() {
    assert_read_as(
        &[("projection", "0 1 1 2005\n2005 -1 3 -99 1")],
        &[],
        "has 1 rows, where its final year calls for 0",
    );
    assert_read_as(&[("projection", "0 1 1 2008\n2006 -1 3 -99 1")], &[], "final year calls for 3");
    assert_read_as(&[("projection", "0 1 1 0")], &[], "");
    assert_read_as(&[("projection", "0 1 2 2006\n2006 -1 3 -99 1")], &[], "not directed");
    assert_read_as(&[("test value", "23456")], &[], "the test value is 23456");
}

#[test]
fn values_that_are_missing_or_extra_are_still_refused() {
    for count in (0..=14).filter(|&count| count != 4) {
        small([("first N", &*"1 ".repeat(count))]).refuses("check", "small.dat", "", &["small.dat, line "]);
    }
    small([("test value", "")]).refuses("check", "small.dat", "", &["ends too soon"]);
}

#[test]
fn a_refusal_names_the_field_and_the_likely_cause() {
    let words = [
        "0.5 is not a valid value for the field \"number of weight matrices\"",
        "under the comment \"weights 1\"",
        "missing or extra",
    ];
    small([("weight matrices", "")]).refuses("check", "small.dat", "", &words);
}

#[test]
fn a_file_of_another_version_of_asap_is_named_as_one() {
    // ASAP 4 has no count of selectivity blocks among its dimensions.
    let mortality = "1.2 ".repeat(20);
    let workspace = small([("dimensions", "5 2001 4 2 4"), ("natural mortality", &mortality)]);
    let cause = "1.2 is not a valid value for the field \"number of indices\"";
    workspace.refuses("check", "small.dat", "", &[cause, "ASAP 2 and ASAP 4 have other layouts"]);
    workspace.write("small.dat", &format!("# ASAP VERSION 4.0\n{}", workspace.read("small.dat")));
    workspace.refuses("check", "small.dat", "", &[cause, "the file is for ASAP 4"]);
}

#[test]
fn a_dat_file_is_known_by_its_contents_under_another_name() {
    let workspace = small([]);
    workspace.write("small.txt", &workspace.read("small.dat"));
    assert_eq!(workspace.json("evaluate", "small.txt", ""), workspace.json("evaluate", "small.dat", ""));
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn gulf_of_maine_haddock_keeps_its_stored_objective_with_a_link_of_minus_two() {
    let workspace = Workspace::new();
    let text = std::fs::read_to_string(case("gom-haddock/GOMH.dat")).unwrap();
    let (before, after) = text.split_once("Link to Fleet").unwrap();
    workspace.write("case.dat", &format!("{before}Link to Fleet{}", after.replacen("-1", "-2", 1)));
    assert_close(number(&workspace.json("fit", "case.dat", "--no-report")["objective"]), 7632.111, 1e-3);
}
