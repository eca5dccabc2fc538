//! The layouts of early releases of 3.30 give the results of the same model in the present layout.

use super::edits::{CONTROL, DATA, Edit, FORECAST, assert_read_as, edited, results, warnings};

const NO_SELECTIVITY_OPTION: Edit = (FORECAST, "0 # forecast selectivity\n", "");
const NO_2D_SWITCH: Edit = (CONTROL, "0 # 2D deviations\n", "");
const GIVEN_RELATIVE_F: Edit = (FORECAST, "1 # forecast relative F", "2");

/// Checks that the model with the `old` edits has a note in these words, and the results of that with the `present` ones.
#[track_caller]
fn assert_same_model(old: &[Edit], present: &[Edit], words: &str) {
    let workspace = edited(old);
    let notes = workspace.json("check", "ss3", "")["notes"].to_string();
    assert!(notes.contains(words), "\"{words}\" is not in {notes}");
    assert!(results(&workspace, "") == results(&edited(present), ""), "{old:?} is not read as {present:?}");
}

#[test]
fn a_data_file_may_lack_the_columns_that_later_releases_added() {
    assert_same_model(&[(DATA, "1 1 0 0 #", "1 1 0 #"), (DATA, "2 1 0 0 #", "2 1 0 #")], &[], "3 columns");
    let no_minimum = [(DATA, "0 1 # trawl ages", "0"), (DATA, "0 1 # survey ages", "0")];
    assert_same_model(&no_minimum, &[], "no minimum sample size");
}

#[test]
fn a_control_file_may_have_the_early_forms_of_recruitment_and_of_2d_deviations() {
    assert_same_model(&[NO_2D_SWITCH], &[], "no switch for 2D deviations");

    let deviations = |settings: &str, closing: &str| format!("1\n{settings}\n0 4 0.5 0 0 0 -1\n{closing}\n");
    let short = deviations("1 2013 2018 1 4 1 0 2 3", "-9999 0 0 0 0 0 0 0 0");
    let present = deviations("1 2013 2018 1 4 1 0 2 3 0 0", "-9999 0 0 0 0 0 0 0 0 0 0");
    assert_same_model(&[(CONTROL, NO_2D_SWITCH.1, &short)], &[(CONTROL, NO_2D_SWITCH.1, &present)], "9 columns");

    let shares = |count: usize| "0 0 0 0 0 0 -1 0 0 0 0 0 0 0\n".repeat(count) + "0.1 10 1 0";
    let by_season = (CONTROL, "4 1 # recruitment distribution", "1 1");
    assert_same_model(&[by_season, (CONTROL, "0.1 10 1 0", &shares(3))], &[], "method 1");
    let interactions = (CONTROL, "1 0 # settlements", "1 1");
    assert_same_model(&[by_season, interactions, (CONTROL, "0.1 10 1 0", &shares(4))], &[], "interactions");
}

#[test]
fn the_first_release_has_one_option_for_autogeneration() {
    let first_release = (CONTROL, "1 # read wtatage.ss", "#V3.30.0.0\n1");
    assert_same_model(&[first_release, (CONTROL, "1 1 1 1 1 #", "1 #")], &[], "one option for autogeneration");
}

#[test]
fn a_fault_that_a_later_release_mended_is_named_if_the_model_has_the_option() {
    let warns = |release: &str, prior_type: &str| {
        let named = format!("#V3.30.{release}.00\n1");
        let prior = format!("0.1 0.8 0.3 0.3 0.2 {prior_type}");
        let workspace =
            edited(&[(CONTROL, "1 # read wtatage.ss", &named), (CONTROL, "0.1 0.8 0.3 -1.05 0.2 3", &prior)]);
        warnings(&workspace, "").contains("gave gamma priors the wrong sign")
    };
    assert_eq!([warns("14", "5"), warns("15", "5"), warns("14", "6")], [true, false, false]);
}

#[test]
fn a_forecast_may_lack_its_selectivity_option_and_give_relative_f_as_a_table() {
    assert_same_model(&[NO_SELECTIVITY_OPTION], &[], "no option for the forecast's selectivity");
    let listed = [GIVEN_RELATIVE_F, (FORECAST, "2 # catch basis", "2\n1 1 0.7\n-9999 0 0")];
    for table in ["2\n0.7", "2\n0.7 0"] {
        assert_same_model(&[GIVEN_RELATIVE_F, (FORECAST, "2 # catch basis", table)], &listed, "table of seasons");
    }
}

#[test]
fn a_file_that_names_a_later_release_must_have_its_layout() {
    for edit in [NO_SELECTIVITY_OPTION, NO_2D_SWITCH] {
        let workspace = edited(&[edit]);
        let file = format!("ss3/{}", edit.0);
        workspace.write(&file, &format!("#V3.30.21.00\n{}", workspace.read(&file)));
        workspace.refuses("check", "ss3", "", &[edit.0]);
    }
}

#[test]
fn a_forecast_of_no_years_has_one() {
    let years = |count| [(FORECAST, "3 # forecast years", count)];
    assert_read_as(&years("0"), &years("1"), "0 is read as 1");
}

#[test]
fn a_size_pattern_that_early_releases_passed_over_selects_every_length() {
    assert_read_as(&[(CONTROL, "0 0 0 0 # survey by size", "10 0 0 0")], &[], "10 is read as 0");
}

#[test]
fn a_comma_ends_a_number() {
    let catch = "2017 1 1 3804 0.05";
    assert_read_as(&[(DATA, catch, "2017 1 1 3804,5 0.05")], &[], "a comma ends the number");
}
