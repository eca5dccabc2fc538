//! Checks of walking fishing mortality, discards, what a fleet's observations see, and the first year's numbers.

use std::collections::BTreeSet;

use super::data::{age_table, by_age, year_exists};
use super::parameters::series_within;
use super::require::Allowed::{Any, Between, NotNegative, Positive};
use super::require::*;
use super::settings::{count, setting, weight};
use crate::stock::{
    BiasAdjustment, COMPONENTS, Catches, CurveForm, Discards, FishingEquation, Fleet, InitialNumbers, Stock,
};

pub(super) fn check(stock: &Stock) -> Checked {
    for fleet in &stock.fleets {
        let key = |part: &str| format!("fleets.{}.{part}", fleet.name);
        if let Some(ages) = &fleet.view.ages {
            count(stock, &key("ages"), *ages.end(), *ages.start(), stock.calendar.plus_age)?;
        }
        setting(stock, &key("month_shift"), fleet.view.month_shift, Between(-12.0, 12.0))?;
        fleet.catches.iter().try_for_each(|catches| fishery(stock, fleet, catches))?;
    }
    weight(stock, "fishing.pull", &stock.fishing.pull)?;
    if let Some(penalty) = stock.fishing.penalty {
        setting(stock, "fishing.penalty.above", penalty.above, Positive)?;
        setting(stock, "fishing.penalty.weight", penalty.weight, NotNegative)?;
    }
    for (name, &value) in &stock.objective.constants {
        let key = format!("objective.constants.{name}");
        setting(stock, &key, value, Any)?;
        ensure(COMPONENTS.contains(&name.as_str()), || {
            let problem = stock.locate(&key).error(format!("the objective has no component \"{name}\""));
            problem.help(format!("give one of {}", COMPONENTS.join(", ")))
        })?;
    }
    recruitment(stock)?;
    stock.initial_numbers.iter().try_for_each(|initial| initial_numbers(stock, initial))
}

fn is_plain(stock: &Stock, key: &str) -> Checked {
    let continuous = stock.fishing.equation == FishingEquation::Continuous;
    ensure(continuous && stock.calendar.seasons() == 1 && stock.calendar.sexes == 1, || {
        stock.locate(key).error(format!("{key} needs one season, one sex and the continuous catch equation"))
    })
}

fn fishery(stock: &Stock, fleet: &Fleet, catches: &Catches) -> Checked {
    let (name, section) = (&fleet.name, catches.walk.map_or("f_walk", |walk| walk.keys()[0]));
    let key = format!("{section}.{name}");
    let Some(walk) = catches.walk else {
        return ensure(catches.discards.is_none() && fleet.view.ages.is_none(), || {
            let message =
                format!("the catch of \"{name}\" leaves out discards or some ages, so F cannot be solved from it");
            stock.locate(&format!("fleets.{name}")).error(message).help(format!("give {key}"))
        });
    };
    is_plain(stock, &key)?;
    ensure(catches.rates.is_empty() && catches.multiplier.is_none(), || {
        stock.locate(&key).error(format!("\"{name}\" has {key}, so it can have neither f nor a catch multiplier"))
    })?;

    let earliest = stock.calendar.first_year + i32::from(walk.about_mean.is_none());
    series_within(&stock.parameters[walk.steps], &(earliest..=stock.calendar.last_year))?;
    walk.about_mean.iter().try_for_each(|&sd| setting(stock, &format!("{key}.sd"), sd, Positive))?;
    for catch in &catches.records {
        let what = format!("the standard error of the catch of \"{name}\" in {}", catch.year);
        Positive.check(catch.log_se, &what, &catch.origin.column("log_se"))?;
    }
    catches.discards.iter().try_for_each(|given| discards(stock, name, given))
}

fn discards(stock: &Stock, name: &str, discards: &Discards) -> Checked {
    setting(stock, &format!("discards.{name}.mortality"), discards.mortality, Between(0.0, 1.0))?;
    weight(stock, &format!("discards.{name}.weight"), &discards.weight)?;
    let released = format!("the share that \"{name}\" releases");
    age_table(stock, &discards.released, &released, [0])?;
    for row in discards.released.rows.values() {
        by_age(stock, &row.values, Between(0.0, 1.0), &released, &row.origin)?;
    }
    age_table(stock, &discards.weight_at_age, &format!("the weight of the discards of \"{name}\""), [0])?;
    let mut seen = BTreeSet::new();
    for record in &discards.records {
        let (origin, what) = (&record.origin, format!("the discard of \"{name}\" in {}", record.year));
        year_exists(stock, record.year, "a discard", origin)?;
        NotNegative.check(record.amount, &what, &origin.column("discards"))?;
        Positive.check(record.log_se, &format!("the standard error of {what}"), &origin.column("log_se"))?;
        NotNegative.check(record.sample_size, &format!("the sample size of {what}"), &origin.column("sample_size"))?;
        by_age(stock, &record.ages, NotNegative, &what, origin)?;
        if record.sample_size > 0.0 {
            Positive.check(record.ages.iter().sum(), &format!("the sum over ages of {what}"), origin)?;
        }
        ensure(seen.insert(record.year), || origin.column("year").error(format!("{what} is given twice")))?;
    }
    Ok(())
}

fn recruitment(stock: &Stock) -> Checked {
    let recruitment = &stock.recruitment;
    if let Some(year) = recruitment.biology_year {
        let key = "recruitment.biology_year";
        within(&(year..=year), &stock.calendar.years(), key, &stock.locate(key))?;
    }
    let (smooth, adjusted) =
        (!matches!(recruitment.curve, CurveForm::FlatTop | CurveForm::HockeyStick), &recruitment.bias_adjustment);
    let is_full = [&adjusted.mode, &adjusted.sampling].iter().all(|own| **own == BiasAdjustment::Full)
        && !recruitment.deviations_from_r0;
    ensure(!recruitment.median_curve || (smooth && is_full), || {
        let problem = stock.locate("recruitment.median_curve").error(
            "median_curve needs a Beverton-Holt, Ricker or \
            mean curve, with deviations from it and a \"full\" bias adjustment",
        );
        problem.help(
            "for a median curve whose equilibria are not raised either, leave it out and set bias_adjustment \
            to \"none\"",
        )
    })?;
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

fn initial_numbers(stock: &Stock, initial: &InitialNumbers) -> Checked {
    let (calendar, origin) = (&stock.calendar, stock.locate("initial_numbers"));
    is_plain(stock, "initial_numbers")?;
    ensure(calendar.settlement_age == 1 && calendar.settlement_month == 1.0, || {
        origin.error("initial_numbers needs recruits that settle at age 1, in month 1")
    })?;
    ensure(stock.fisheries().all(|(_, _, catches)| catches.initial.is_empty()), || {
        origin.error("initial_numbers leaves no equilibrium for initial_f to act on")
    })?;
    ensure(initial.numbers.len() + InitialNumbers::FIRST_AGE == calendar.ages(), || {
        origin.error(format!("initial_numbers needs every age from 2 to {}", calendar.plus_age))
    })?;

    let Some(penalty) = &initial.penalty else { return Ok(()) };
    setting(stock, "initial_numbers.penalty.log_sd", penalty.log_sd, Positive)?;
    setting(stock, "initial_numbers.penalty.weight", penalty.weight, NotNegative)?;
    let (Some(medians), key) = (&penalty.medians, "initial_numbers.penalty.medians") else { return Ok(()) };
    ensure(penalty.common_median.is_none(), || stock.locate(key).error("give medians or common_median, not both"))?;
    ensure(medians.len() == calendar.plus_age, || {
        stock.locate(key).error(format!("{key} needs a value for each age from 1 to {}", calendar.plus_age))
    })?;
    medians.iter().try_for_each(|&median| setting(stock, key, median, Positive))
}
