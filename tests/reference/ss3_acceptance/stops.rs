//! Where Stock Synthesis stops or warns.

use super::edits::*;

const NO_SD_OFFSET: Edit = (CONTROL, "1 # SD offset", "0");

#[test]
fn an_estimated_standard_deviation_needs_the_sd_offset() {
    let sigma_r = (CONTROL, "0.1 2 0.5 0 0 0 -1", "0.1 2 0.5 0 0 0 3");
    edited(&[sigma_r, NO_SD_OFFSET]).refuses("check", "ss3", "", &["SR_sigmaR", "sd_offset", "control.ss, line 76"]);
    let extra_sd = (CONTROL, "2 1 0 0 0 0 #", "2 1 0 1 0 0 #");
    let line = (CONTROL, "# ln q", "\n0 1 0.1 0 0 0 3 0 0 0 0 0 0 0");
    edited(&[extra_sd, line, NO_SD_OFFSET]).refuses("check", "ss3", "", &["Q_extraSD_Survey", "sd_offset"]);
    edited(&[sigma_r, extra_sd, line]).json("check", "ss3", "");
    edited(&[NO_SD_OFFSET]).json("check", "ss3", "");
}

#[test]
fn a_fraction_is_kept_where_stock_synthesis_would_use_it() {
    let objective = |offset| {
        edited(&[(CONTROL, "1 # SD offset", offset)]).json("evaluate", "ss3", "")["objective"].as_f64().unwrap()
    };
    let [none, half, whole] = ["0", "0.5", "1"].map(objective);
    assert!((whole - none).abs() > 1.0 && (half - 0.5 * (none + whole)).abs() < 1e-8, "{none}, {half}, {whole}");
}

#[test]
fn an_error_after_a_dropped_fraction_points_back_to_it() {
    let long_line = edited(&[(CONTROL, "0.1 0.8 0.3 -1.05", "0 0.1 0.8 0.3 -1.05")]);
    long_line.refuses("check", "ss3", "", &["has a fraction in place of a whole number"]);
}

#[test]
fn files_that_only_version_3_24_can_read_are_refused_by_name() {
    let workspace = edited(&[(STARTER, "0 # MCMC detail", "999"), (DATA, "2 # subseasons\n", "")]);
    workspace.refuses("check", "ss3", "", &["SS3 3.24 are not supported", "starter.ss, line 21"]);
}

#[test]
fn data_after_the_last_year_are_refused_only_if_they_would_be_fitted() {
    let later = (DATA, "2022 7 2", "2023 7 2");
    edited(&[later]).json("check", "ss3", "");
    edited(&[later, (STARTER, "0 # retrospective", "1 #")]).refuses("check", "ss3", "", &["after the last year"]);
}

#[test]
fn settings_that_stop_stock_synthesis_but_have_a_meaning_are_warned_of() {
    let cases: [&[Edit]; 3] = [
        &[(FORECAST, "1 # benchmark relative F\n1", "2\n0")],
        &[(DATA, "2 1 0 0 # survey", "2 1 -1 0 #"), (CONTROL, "2 1 0 0 0 0 #", "2 1 0 0 0 1 #")],
        &[(DATA, "2011 1 1", "-999 1 1 100 0.05\n2011 1 1"), (CONTROL, "4 # tuning", "4\n0 1 0 0 0 0 -1 #")],
    ];
    for edits in cases {
        assert!(warnings(&edited(edits), "").contains("SS3 stops here"), "{edits:?}");
    }
}

#[test]
fn a_forecast_that_fishes_otherwise_than_it_seems_to_is_warned_of() {
    assert!(warnings(&edited(&[(FORECAST, "0.95 # buffer", "1.5")]), "").contains("buffer is above 1"));
    let capped = [(FORECAST, "2030", "2023"), (FORECAST, "-9999 -1 # fleet", "1 500 -9999 -1 #")];
    assert!(warnings(&edited(&capped), "").contains("apply to this fixed catch"));
}
