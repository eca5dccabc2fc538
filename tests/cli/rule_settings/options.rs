//! The options of `advise` and `buffer`: slips in them, and their agreement with `--set`.

use super::{assert_warns, fitted, has_warning};
use crate::workspace::{Workspace, in_project};

#[test]
fn a_percentage_typed_for_a_fraction_is_refused() {
    let workspace = fitted("");
    for (options, words) in [
        ("--ofl 1000 --acl 1000 --catch-sd 15", ["--catch-sd", "15% is 0.15"]),
        ("--sigma 50", ["--sigma", "50% is 0.5"]),
        ("--m 20", ["--m", "20% is 0.2"]),
    ] {
        workspace.refuses("buffer", "", &format!("--pstar 0.45 {options}"), &words);
    }
    for (options, words) in [
        ("--catch-sd 2", ["--catch-sd", "2% is 0.02"]),
        ("--sigma 36", ["--sigma", "0.36"]),
        ("--set management.sigma_growth=7.5", ["sigma_growth", "0.075"]),
        ("--rule ramp --set management={upper=40,lower=10}", ["upper", "0.4"]),
        ("--set management.overfished_msy_share=50", ["overfished_msy_share", "0.5"]),
    ] {
        workspace.refuses("advise", "run", options, &words);
    }
}

#[test]
fn a_value_that_may_be_a_percentage_is_warned_of() {
    let workspace = fitted("");
    workspace.write("past.csv", "target,catch\n100,98000\n100,103000\n100,95000\n");
    for (options, words) in [
        ("--catch-sd 1.5", "give 0.015"),
        ("--sigma 5", "give 0.05"),
        ("--past-catches past.csv", "in the same unit"),
        ("--stream rule*120", "give 1.2"),
        ("--stream f=0.2/20", "give 0.2"),
        ("--stream intensity=0.8%", "intensity=100%"),
        ("--set projection.control_rule={upper=40,lower=10}", "control_rule.upper is 40"),
        ("--set projection.control_rule={upper=0.4,lower=0.1,buffer=95}", "give 0.95"),
    ] {
        assert_warns(&workspace.json("advise", "run", options), words);
    }
    let usual =
        workspace.json("advise", "run", "--sigma 2 --catch-sd 0.5 --stream abc*2 --stream f=1 --stream intensity=0%");
    assert!(!has_warning(&usual, "which is"), "{}", usual["warnings"]);
}

#[test]
fn sigma_that_grows_past_ten_years_is_warned_of() {
    const WORDS: &str = "estimated over only 10 years";
    let workspace = fitted("");
    for (options, expected) in [
        ("--years 10", false),
        ("--years 11", true),
        ("--years 30 --set management.max_sigma=1", false),
        ("--years 30 --rule hake", false),
        ("--rule groundfish --set management.assessment_year=2013", true),
    ] {
        assert_eq!(has_warning(&workspace.json("advise", "run", options), WORDS), expected, "{options}");
    }
    for (options, expected) in [("--m 0.5 --years 10", false), ("--m 0.5 --years 11", true), ("--years 30", false)] {
        assert_eq!(has_warning(&workspace.json("buffer", "", &format!("--pstar 0.45 {options}")), WORDS), expected);
    }
}

#[test]
fn the_keys_that_lapse_with_the_models_rule_are_named() {
    let workspace = fitted("--rule mackerel --set management={cutoff=5000,overfished_depletion=0.1}");
    assert_warns(
        &workspace.json("advise", "run", "--rule groundfish"),
        "no longer apply: cutoff, overfished_depletion;",
    );
    assert!(!has_warning(&workspace.json("advise", "run", "--rule mackerel"), "no longer apply"));
}

#[test]
fn each_option_gives_what_its_key_gives() {
    let workspace = Workspace::new();
    let model = in_project("examples/simulated");
    for (shared, key, value) in [
        ("--set projection.years=3 --set projection.fill.since=2020", "year", "2026"),
        ("--set management.sst=21", "rule", "sardine-1998"),
        ("--set management.pstar=0.9", "pstar", "0.3"),
        ("--rule sardine --set management.emsy=16", "sst", "15.6"),
    ] {
        let advice =
            |option: String| workspace.json("fit", &model, &format!("--no-report {shared} {option}"))["advice"].clone();
        assert_eq!(advice(format!("--{key} {value}")), advice(format!("--set management.{key}={value}")), "{key}");
    }
}
