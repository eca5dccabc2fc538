//! Years that the retrospective year leaves out.

use super::edits::*;

const PEEL: Edit = (STARTER, "0 # retrospective year", "-3");
const MEAN_RECRUITMENT: Edit = (FORECAST, "0 1 # forecast recruitment", "4 1");
const YEARS: &str = "-999 0 # years to average";

#[test]
fn the_years_of_mean_recruitment_move_back_with_the_retrospective_year() {
    let given = (FORECAST, YEARS, "2015 2020");
    let moved = (FORECAST, YEARS, "2014 2019");
    assert_read_as(&[PEEL, MEAN_RECRUITMENT, given], &[PEEL, MEAN_RECRUITMENT, moved], "move back to 2014 to 2019");
    assert!(!warnings(&edited(&[PEEL, MEAN_RECRUITMENT, moved]), "").contains("recruitment years"));
}

#[test]
fn years_of_mean_recruitment_past_the_main_deviations_are_otherwise_refused() {
    edited(&[MEAN_RECRUITMENT]).refuses("check", "ss3", "", &["mean recruitment", "forecast.ss, line 10"]);
}

#[test]
fn the_warning_about_other_years_gives_the_settings_that_move_them() {
    let workspace = edited(&[PEEL]);
    let warnings = warnings(&workspace, "");
    let settings = warnings.split("--set '").skip(1).map(|rest| format!("--set {}", rest.split('\'').next().unwrap()));
    let settings = settings.collect::<Vec<_>>().join(" ");
    let moved = [
        PEEL,
        (FORECAST, "-999 0 -2 0 2015 2020", "-999 2019 2017 2019 2014 2019"),
        (FORECAST, "-4 0 -2 0", "2015 2019 2017 2019"),
    ];
    assert_eq!(results(&workspace, &settings)[2], results(&edited(&moved), "")[2]);
    assert_ne!(results(&workspace, &settings)[2], results(&workspace, "")[2]);
}

#[test]
fn an_estimated_block_after_the_retrospective_year_is_warned_of() {
    let blocks = [
        (CONTROL, "2015 2018 2019 -2", "2015 2020 2021 -2"),
        (CONTROL, "0 0 0 0 0 0 0 # ln q", "0 0 0 0 0 1 2\n-3 2 0 0 0 0 2\n-3 2 0 0 0 0 2"),
    ];
    assert!(!warnings(&edited(&blocks), "").contains("with no prior"));
    assert!(warnings(&edited(&[blocks[0], blocks[1], PEEL]), "").contains("repl_2021 is estimated with no prior"));
}
