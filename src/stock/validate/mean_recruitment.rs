//! Checks of recruitment that varies about a mean.

use super::require::Allowed::{NotNegative, Positive};
use super::require::*;
use super::settings::{history_years, setting};
use crate::stock::Stock;

pub(super) fn check(stock: &Stock) -> Checked {
    let recruitment = &stock.recruitment;
    let Some(mean) = &recruitment.about_mean else { return Ok(()) };
    let fault = |words: &str| stock.locate("mean_recruitment").error(format!("mean_recruitment {words}"));
    let others = [
        ("recruitment_deviations.early", recruitment.deviations.early.is_some()),
        ("autocorrelation", recruitment.autocorrelation.is_some()),
        ("recruitment.deviations_from_r0", recruitment.deviations_from_r0),
        ("recruitment.relative_sd", !recruitment.relative_sd.is_empty()),
        ("recruitment.ln_expected_term", stock.compatibility.ln_expected_term),
    ];
    for (key, given) in others {
        ensure(!given, || fault(&format!("cannot go with {key}")))?;
    }
    let main = recruitment.deviations.main.and_then(|id| stock.parameters[id].shape.years());
    let main = main.ok_or_else(|| fault("needs recruitment_deviations.main"))?;
    let earliest = stock.calendar.first_year - i32::from(stock.initial_numbers.is_some());
    let key = "recruitment_deviations.main.years";
    within(&main, &(earliest..=stock.calendar.last_year), key, &stock.locate(key))?;
    let key = "mean_recruitment.curve_years";
    history_years(stock, key, &mean.curve_years)?;
    within(&mean.curve_years, &main, key, &stock.locate(key))?;
    let key = "mean_recruitment.omitted_years";
    for &year in &mean.omitted_years {
        within(&(year..=year), &mean.curve_years, key, &stock.locate(key))?;
    }
    setting(stock, "mean_recruitment.sd", mean.sd, Positive)?;
    setting(stock, "mean_recruitment.curve_weight", mean.curve_weight, NotNegative)
}
