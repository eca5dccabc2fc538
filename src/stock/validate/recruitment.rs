//! Checks of the options of the stock-recruit curve and its deviations.

use super::parameters::holds_a_prior;
use super::require::Allowed::{Between, Positive};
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
    implied_values(stock)?;
    cycle(stock)?;
    setting(stock, "recruitment.spawner_margin", stock.compatibility.spawner_margin, Between(0.0, 1.0))?;
    let is_about_curve = !recruitment.deviations_from_r0 && recruitment.about_mean.is_none();
    ensure(is_about_curve || recruitment.curve.ceiling().is_none(), || {
        let message = format!("the curve \"{}\" needs deviations from itself", recruitment.curve.word());
        stock.locate("recruitment.curve").error(message).help("leave out deviations_from_r0 and mean_recruitment")
    })?;
    relative_sd(stock)
}

fn implied_values(stock: &Stock) -> Checked {
    let recruitment = &stock.recruitment;
    let holders = [
        (recruitment.implied_ln_r0, "ln_r0", recruitment.ln_r0.is_some()),
        (recruitment.implied_steepness, "steepness", recruitment.steepness().is_some()),
    ];
    for (holder, key, is_parameter) in holders {
        let Some(holder) = holder.map(|id| &stock.parameters[id]) else { continue };
        ensure(!is_parameter, || {
            holder.origin.error(format!("{key} is a parameter of this curve")).help(format!("give {key} the prior"))
        })?;
        holds_a_prior(holder)?;
    }
    Ok(())
}

fn cycle(stock: &Stock) -> Checked {
    let Some(cycle) = &stock.recruitment.cycle else { return Ok(()) };
    let years = cycle.shifts.len();
    ensure(years > 0, || stock.locate("recruitment_cycle").error("a cycle needs a shift for each of its years"))?;
    let is_listed = |number: &usize| (1..=years).contains(number);
    ensure(cycle.balanced.iter().all(is_listed) && cycle.balanced.is_sorted_by(|a, b| a < b), || {
        let message = format!("the balanced years of the cycle must rise, and lie from 1 to {years}");
        stock.locate("recruitment_cycle.balanced").error(message)
    })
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
