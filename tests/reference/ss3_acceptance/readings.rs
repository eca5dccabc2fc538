//! Each odd input gives the results of the plain one that Stock Synthesis takes it for.

use super::edits::*;
use crate::workspace::{Workspace, assert_close, case, number};

const INDICES_END: &str = "-9999 0 0 0 0 # end of indices";
const CATCHES_END: &str = "-9999 0 0 0 0 # end of catches";
const AGES_END: &str = "-9999 0 0 0 0 0 0 0 0 0 0 0 0 0 0 # end of ages";

/// Edits that change nothing, with the words of their warnings.
const HARMLESS: &[(Edit, &str)] = &[
    ((DATA, "1 -1 1 1 0 Trawl", "1 -1 1 1 0.01 Trawl"), "0.01 is read as 0"),
    ((CONTROL, "7 14 10.5 0 0 0 1", "7 14 10.5 0 0 0.2 1.9"), "fraction is dropped"),
    ((CONTROL, "3 # maximum F", "3, # maximum F"), "3, is read as 3"),
    ((CONTROL, "1 # read wtatage.ss", "2"), "2 is read as 1"),
    ((CONTROL, "1 1 1 1 1 # autogeneration", "3 1 1 -1 1"), "3 is read as 1"),
    ((CONTROL, "0 0 0 0 0 0 0 # M", "1 0 0 0 0 0 0"), "links nothing"),
    ((CONTROL, "0 # deviations to read", "-1"), "-1 is read as 0"),
    ((CONTROL, "2 1 0 0 0 0 # survey", "2 0 0 0 0 0 #"), "simple catchability"),
    ((CONTROL, "0 0 0 0 # trawl by size", "100 0 0 0"), "100 is read as 0"),
    ((CONTROL, "17 0 0 3", "217 0 0 3"), "217 is read as 17"),
    ((CONTROL, "0 # extra standard errors", "-1"), "-1 is read as 0"),
    ((DATA, "3 1 1 1 0 Survey", "3 -1 1 1 0 Survey"), "-1 is read as 1"),
    ((DATA, "3 1 1 1 0 Survey", "3 1 1 1 0 TRAWL"), "TRAWL is read as TRAWL_2"),
    ((DATA, "2 # subseasons", "1"), "subseasons is odd"),
    ((DATA, "0 # selectivity data", "1"), "1 is read as 0"),
    ((DATA, "2 1 0 0 # survey index", "1 1 0 0"), "order of the fleets"),
    ((DATA, "1 # length bins of the ages", "0"), "population bins"),
    ((DATA, "2 # length bin method\n2 10 70", "1"), "no data bins"),
    ((DATA, "2017 1 1 3804 0.05", "2017 1 1 3804 -0.05"), "sign is dropped"),
    ((DATA, "2017 1 1 3804 0.05", "2017 -1 1 3804 0.05\n2017 1 1 0 0.05"), "-1 is read as 0"),
    ((STARTER, "0 # retrospective year", "2"), "2 is read as 0"),
    ((STARTER, "0 # F basis", "4"), "4 is read as 0"),
    ((STARTER, "0 # MCMC detail", "999"), "3.24"),
    ((FORECAST, "1 # benchmarks", "4"), "4 is read as 1"),
    ((FORECAST, "-999 0 -2 0 2015", "1900 2050 -2 0 2015"), "2050 is read as 2022"),
];

#[test]
fn harmless_slips_leave_the_results_as_they_are() {
    let expected = results(&edited(&[]), "");
    for &(edit, words) in HARMLESS {
        let workspace = edited(&[edit]);
        let warnings = warnings(&workspace, "");
        assert!(warnings.contains(words) && warnings.contains(&format!("{}, line", edit.0)), "{edit:?}: {warnings}");
        assert!(results(&workspace, "") == expected, "{edit:?}");
    }
}

#[test]
fn rows_outside_the_years_are_skipped_unchecked() {
    for (end, row) in [
        (INDICES_END, "-999 0 0 0 0"),
        (INDICES_END, "1990 -14 7 -1 -1"),
        (CATCHES_END, "1990 -3 9 -5 0"),
        (AGES_END, "-2012 0 0 9 9 0 5 5 0 0 0 0 0 0 0"),
    ] {
        assert_read_as(&[(DATA, end, &format!("{row}\n{end}"))], &[], "skipped unchecked");
    }
    let stray = edited(&[(FORECAST, "2023 1 1 2000", "2019 0 7 10\n2023 1 1 2000")]);
    assert!(results(&stray, "") == results(&edited(&[]), ""));
}

#[test]
fn data_are_adjusted_as_stock_synthesis_adjusts_them() {
    let index = "2012 7 2 12505 0.15";
    assert_read_as(&[(DATA, index, "2012 0 2 12505 0.15")], &[(DATA, index, "2012 1 2 12505 0.15")], "month 1");
    assert_read_as(&[(DATA, index, "2012 7 2 12505 0")], &[(DATA, index, "2012 7 2 12505 0.001")], "raised to 0.001");
    assert_read_as(&[(DATA, index, "2012 7 2 12505 0.15\n2012 8 -2 1 1")], &[], "is dropped");
    assert_read_as(&[(DATA, "1 1 3804", "1 1 -3804")], &[(DATA, "1 1 3804", "1 1 0")], "no catch");
    let ghost = format!("2012 7 -1 0 0 1 -1 -1 9 -1 5 5 5 5 5\n{AGES_END}");
    assert_read_as(&[(DATA, AGES_END, &ghost)], &[], "negative values");
    let adjustments = "-9999 0 0 # variance";
    let negative = (CONTROL, adjustments, "5 1 -1 -9999 0 0 #");
    assert_read_as(&[negative], &[(CONTROL, adjustments, "5 1 0 -9999 0 0 #")], "minimum");
}

#[test]
fn a_negative_equilibrium_catch_has_a_parameter_line_and_no_fishing() {
    let catch = format!("-999 1 1 -1 0.05\n{CATCHES_END}");
    let line = (CONTROL, "4 # tuning iterations", "4\n0 1 0.3 0 0 0 1");
    assert_read_as(&[(DATA, CATCHES_END, &catch), line], &[], "no catch");
}

#[test]
fn catches_need_no_standard_error_under_popes_approximation() {
    let pope = (CONTROL, "3 # F method\n3 # maximum F\n4", "1\n0.9");
    assert_read_as(&[pope, (DATA, "3804 0.05", "3804 0")], &[pope], "no effect under F method 1");
}

#[test]
fn a_starting_value_with_no_prior_is_moved_inside_its_bounds() {
    // By 0.001, or by a hundredth of a narrower range.
    let ln_r0 = "7 14 10.5";
    assert_read_as(&[(CONTROL, ln_r0, "7 14 15")], &[(CONTROL, ln_r0, "7 14 13.999")], "above its upper bound");
    let narrow = edited(&[(CONTROL, ln_r0, "10.5 10.55 3")]);
    let inside = edited(&[(CONTROL, ln_r0, "10.5 10.55 10.5005")]);
    assert_close(number(&results(&narrow, "")[0]), number(&results(&inside, "")[0]), 1e-8);
    edited(&[(CONTROL, "0.1 0.8 0.3", "0.1 0.8 0.9")]).refuses("check", "ss3", "", &["outside its bounds"]);
}

#[test]
fn a_parameter_with_equal_bounds_is_fixed() {
    let step = "-3 4 0.2 0 0 0 2";
    assert_read_as(&[(CONTROL, step, "0.2 0.2 0.2 0 0 0 2")], &[(CONTROL, step, "-3 4 0.2 0 0 0 -2")], "equal bounds");
}

#[test]
fn of_overlapping_blocks_the_later_holds() {
    let in_blocks = |years| {
        [
            (CONTROL, "2015 2018 2019 -2", years),
            (CONTROL, "0 0 0 0 0 0 0 # M", "0 0 0 0 0 1 2"),
            (CONTROL, "# female fraction", "\n0.1 0.8 0.4 0 0 0 -1\n0.1 0.8 0.5 0 0 0 -1"),
        ]
    };
    assert_read_as(&in_blocks("2015 -2 2019 -2"), &in_blocks("2015 2018 2019 -2"), "leaves this one 2015 to 2018");
    assert_read_as(&in_blocks("2015 -2 2012 2016"), &in_blocks("2017 -2 2012 2016"), "leaves this one 2017 to 2025");
    assert!(warnings(&edited(&in_blocks("2015 -2 2018 2019")), "").contains("leaves this one part of 2015 to 2025"));
}

#[test]
fn weights_may_be_missing_where_nothing_is_caught() {
    let no_catch = (DATA, "2011 1 1", "1990 1 1");
    let from_2012 = "-2011 1 1 1 1 2 0.074 0.273 0.522 0.760 0.959 1.113 1.227\n-2012 1 1 1 1 1";
    let late_weights = (WEIGHTS, "-2011 -1 1 1 1 1", from_2012);
    assert_read_as(&[no_catch, late_weights], &[no_catch], "is missing for 2011, where nothing fitted needs it");
    edited(&[late_weights]).refuses("check", "ss3", "", &["\"Trawl\" is missing for 2011"]);
}

#[test]
fn benchmarks_that_are_not_asked_for_need_no_settings() {
    let no_forecast = (FORECAST, "1 # forecast at", "0");
    let head = "1 # benchmarks\n2 # MSY\n0.45 # SPR target\n0.4";
    let plain = (FORECAST, head, "0 2 0.4 0.4");
    assert_read_as(&[no_forecast, (FORECAST, head, "0 4 0 0")], &[no_forecast, plain], "SS3 does not use it");
    edited(&[(FORECAST, head, "0 2 0 0.4")]).refuses("check", "ss3", "", &["spr_target is 0"]);
}

#[test]
fn the_layouts_of_older_versions_are_read() {
    let expected = results(&edited(&[]), "");
    for edit in [
        (DATA, "0 # mean body size", "1\n30\n2012 7 -1 0 1.5 0.1\n-9999 0 0 0 0 0"),
        (DATA, "0 # mean body size", "1\n30\n-9999 0 0 0 0 0"),
        (DATA, "0 # mean body size", "1\n30\n2012 -7 -1 0 2 1.5 0.1\n-9999 0 0 0 0 0 0"),
        (CONTROL, "1 0 # settlements", ""),
        (CONTROL, "0 # extra standard errors", "2\n0 0 0 0\n0 0\n0 0 0\n1 2\n1 3"),
        (CONTROL, "0 # extra standard errors", "2\n0 0 0 0\n0 0\n0 0 0\n1 2\n0 0\n1 3"),
    ] {
        assert!(results(&edited(&[edit]), "") == expected, "{edit:?}");
    }
}

#[test]
fn input_whose_meaning_has_changed_is_warned_of_only_in_an_older_file() {
    let in_january = (DATA, "2011 7 1 0", "2011 1 1 0");
    let deviating = (CONTROL, "0 0 0 0 0 0 0 # ln q", "0 2 2012 2014 3 0 0\n0 1 0.2 0 0 0 -1\n-1 1 0 0 0 0 -1");
    let written_by = |version: &str| {
        let workspace = edited(&[in_january, deviating]);
        for file in ["ss3/data.ss", "ss3/control.ss"] {
            workspace.write(file, &format!("#V{version}.00-safe\n{}", workspace.read(file)));
        }
        let warnings = warnings(&workspace, "");
        ["add 1000 to the month", "add 10 to the deviation link"].map(|words| warnings.contains(words))
    };
    assert_eq!(["3.30.11", "3.30.12", "3.30.13"].map(written_by), [[true, true], [false, true], [false, false]]);
}

#[test]
fn the_depletion_basis_says_what_the_biomass_target_is_a_share_of() {
    let improved = (STARTER, "0 # compatibility", "1");
    let basis = (STARTER, "1 1 # depletion", "2 1 #");
    let later_fecundity = (WEIGHTS, "# fecundity", "\n-2020 1 1 1 1 -2 0 0 0.1 0.5 0.8 1 1");
    for (edits, anchor) in
        [(&[improved, later_fecundity][..], "SSB_Virgin"), (&[improved, basis, later_fecundity], "SSB_unfished")]
    {
        let [_, _, derived] = results(&edited(edits), "");
        assert!(number(&derived["SSB_unfished"]) < 0.99 * number(&derived["SSB_Virgin"]));
        assert_close(number(&derived["SSB_Btgt"]) / number(&derived[anchor]), 0.4, 1e-8);
    }
}

#[test]
fn ages_of_the_f_report_that_run_backwards_are_turned() {
    let units = "1 # F units";
    assert_read_as(&[(STARTER, units, "4 3 2")], &[(STARTER, units, "4 2 3")], "read as 2 to 3");
}

#[test]
fn any_fecundity_at_age_0_is_warned_of() {
    assert!(warnings(&edited(&[(WEIGHTS, "-2 0.000 ", "-2 0.00001 ")]), "").contains("age 0 has fecundity"));
    assert!(!warnings(&edited(&[]), "").contains("fecundity"));
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn hake_keeps_its_objective_through_slips_that_stock_synthesis_reads_past() {
    let workspace = Workspace::new();
    workspace.copy(case("hake-2025/model"), "ss3");
    let at_mode = format!("--par {}", case("hake-2025/mode/ss3.par"));
    let expected = results(&workspace, &at_mode);
    workspace.replace("ss3/hake_data.ss", "\t0\tFishery", "\t0.01\tFishery");
    workspace.replace("ss3/hake_data.ss", "2 #_Nsubseasons", "1");
    workspace.replace("ss3/hake_data.ss", "se_log", "\n-999 0 0 0 0");
    workspace.replace("ss3/hake_control.ss", "99\t0\t", "99\t0.2\t");
    assert!(results(&workspace, &at_mode) == expected);
    assert!(warnings(&workspace, "").contains("age 0 has fecundity"));
}
