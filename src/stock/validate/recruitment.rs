//! Checks of the options of the stock-recruit curve and its deviations.

use super::require::Allowed::Positive;
use super::require::*;
use super::settings::setting;
use crate::stock::{BiasAdjustment, Stock};

pub(super) fn check(stock: &Stock) -> Checked {
    let recruitment = &stock.recruitment;
    if let Some(year) = recruitment.biology_year {
        let key = "recruitment.biology_year";
        within(&(year..=year), &stock.calendar.years(), key, &stock.locate(key))?;
    }
    median_curve(stock)?;
    relative_sd(stock)
}

fn median_curve(stock: &Stock) -> Checked {
    let recruitment = &stock.recruitment;
    let adjusted = &recruitment.bias_adjustment;
    let is_full = adjusted.mode == BiasAdjustment::Full
        && adjusted.sampling == BiasAdjustment::Full
        && !recruitment.deviations_from_r0;
    ensure(!recruitment.median_curve || (recruitment.curve.lift().is_some() && is_full), || {
        let problem = stock.locate("recruitment.median_curve").error(
            "median_curve needs a Beverton-Holt, Ricker or \
            mean curve, with deviations from it and a \"full\" bias adjustment",
        );
        problem.help(
            "for a median curve whose equilibria are not raised either, leave it out and set bias_adjustment \
            to \"none\"",
        )
    })
}

fn relative_sd(stock: &Stock) -> Checked {
    let recruitment = &stock.recruitment;
    let series = [recruitment.deviations.early, recruitment.deviations.main];
    let independent = recruitment.autocorrelation.is_none() && !recruitment.deviations_from_r0;
    for (year, &share) in &recruitment.relative_sd {
        let key = format!("recruitment.relative_sd.{year}");
        setting(stock, &key, share, Positive)?;
        let mut spans = series.iter().flatten().filter_map(|&id| stock.parameters[id].shape.years());
        ensure(independent && spans.any(|years| years.contains(year)), || {
            stock.locate(&key).error(format!("{key} needs an independent early or main deviation from the curve"))
        })?;
    }
    Ok(())
}
