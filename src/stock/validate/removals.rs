//! Checks of walking fishing mortality, discards, what a fleet's observations see, and the first year's numbers.

use std::collections::BTreeSet;

use super::data::{age_table, by_age, year_exists};
use super::parameters::series_within;
use super::require::Allowed::{Any, Between, NotNegative, Positive};
use super::require::*;
use super::settings::{count, setting, weight};
use crate::stock::{
    BiasAdjustment, COMPONENTS, Catches, Discards, FProcess, Fishery, FishingEquation, Fleet, InitialNumbers, Stock,
};

pub(super) fn check(stock: &Stock) -> Checked {
    for fleet in &stock.fleets {
        let key = |part: &str| format!("fleets.{}.{part}", fleet.name);
        if let Some(ages) = &fleet.observation_filter.ages {
            count(stock, &key("ages"), *ages.end(), *ages.start(), stock.dimensions.plus_age)?;
        }
        setting(stock, &key("month_shift"), fleet.observation_filter.month_shift, Between(-12.0, 12.0))?;
        fleet.catches.iter().try_for_each(|catches| fishery(stock, fleet, catches))?;
    }
    weight(stock, "fishing.pull", &stock.fishing.pull)?;
    if let Some(penalty) = stock.fishing.penalty {
        setting(stock, "fishing.penalty.above", penalty.above, Positive)?;
        setting(stock, "fishing.penalty.weight", penalty.weight, NotNegative)?;
    }
    for (name, &value) in &stock.compatibility.constants {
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

fn fishery(stock: &Stock, fleet: &Fleet, catches: &Catches) -> Checked {
    if let Some(process) = catches.f_process {
        f_process(stock, &fleet.name, catches, process)?;
    }
    let Some(given) = &catches.discards else { return Ok(()) };
    discard_tables(stock, &fleet.name, given)?;
    discard_records(stock, &fleet.name, catches, given)
}

fn f_process(stock: &Stock, name: &str, catches: &Catches, process: FProcess) -> Checked {
    let key = format!("{}.{name}", process.keys()[0]);
    ensure(catches.apical_f.is_empty() && catches.multiplier.is_none(), || {
        stock.locate(&key).error(format!("\"{name}\" has {key}, so it can have neither f nor a catch multiplier"))
    })?;

    let earliest = stock.calendar.first_year + i32::from(process.about_mean.is_none());
    series_within(&stock.parameters[process.steps], &(earliest..=stock.calendar.last_year))?;
    if let Some(sd) = process.about_mean {
        setting(stock, &format!("{key}.sd"), sd, Positive)?;
    }
    for catch in &catches.records {
        let what = format!("the standard error of the catch of \"{name}\" in {}", catch.year);
        Positive.check(catch.log_se, &what, &catch.origin.column("log_se"))?;
    }
    Ok(())
}

fn discard_tables(stock: &Stock, name: &str, discards: &Discards) -> Checked {
    setting(stock, &format!("discards.{name}.mortality"), discards.mortality, Between(0.0, 1.0))?;
    weight(stock, &format!("discards.{name}.weight"), &discards.weight)?;
    let seasons = 0..stock.calendar.seasons();
    let released = format!("the share that \"{name}\" releases");
    age_table(
        stock,
        &discards.released,
        &released,
        seasons.clone().map(|season| discards.released.season_or_first(season)),
    )?;
    for row in discards.released.rows.values() {
        for sex in 0..stock.dimensions.sexes {
            by_age(stock, stock.dimensions.of_sex(&row.values, sex), Between(0.0, 1.0), &released, &row.origin)?;
        }
    }
    let weights = &discards.weight_at_age;
    let what = format!("the weight of the discards of \"{name}\"");
    age_table(stock, weights, &what, seasons.map(|season| weights.season_or_first(season)))
}

fn discard_records(stock: &Stock, name: &str, catches: &Catches, discards: &Discards) -> Checked {
    let mut covered = BTreeSet::new();
    for record in &discards.records {
        let origin = &record.origin;
        let what = format!("the discard of \"{name}\" in {}", record.year);
        year_exists(stock, record.year, "a discard", origin)?;
        NotNegative.check(record.amount, &what, &origin.column("discards"))?;
        Positive.check(record.log_se, &format!("the standard error of {what}"), &origin.column("log_se"))?;
        NotNegative.check(record.sample_size, &format!("the sample size of {what}"), &origin.column("sample_size"))?;
        by_age(stock, &record.ages, NotNegative, &what, origin)?;
        if record.sample_size > 0.0 {
            Positive.check(record.ages.iter().sum(), &format!("the sum over ages of {what}"), origin)?;
        }
        for season in (0..stock.calendar.seasons()).filter(|&season| record.covers(season)) {
            let is_new = covered.insert((record.year, season));
            ensure(is_new, || origin.column("year").error(format!("{what} is given twice")))?;
        }
        let has_landings = catches.taken().any(|catch| catch.year == record.year && record.covers(catch.season));
        ensure(record.amount == 0.0 || has_landings || catches.f_process.is_some(), || {
            let error = origin.column("discards").error(format!("{what} has no landings from which to solve F"));
            error.help(format!("give the landings, or make F a parameter: add [f_walk.{name}] or [f_mean.{name}]"))
        })?;
    }
    Ok(())
}

fn recruitment(stock: &Stock) -> Checked {
    let recruitment = &stock.recruitment;
    if let Some(year) = recruitment.biology_year {
        let key = "recruitment.biology_year";
        within(&(year..=year), &stock.calendar.years(), key, &stock.locate(key))?;
    }
    let adjusted = &recruitment.bias_adjustment;
    let is_full = [&adjusted.mode, &adjusted.sampling].iter().all(|own| **own == BiasAdjustment::Full)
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
    let calendar = &stock.calendar;
    let dimensions = &stock.dimensions;
    let origin = stock.locate("initial_numbers");
    let is_continuous = stock.fishing.equation == FishingEquation::Continuous;
    ensure(is_continuous && calendar.seasons() == 1 && dimensions.sexes == 1, || {
        origin.error("initial_numbers needs one season, one sex and the continuous catch equation")
    })?;
    ensure(calendar.settlement_age == 1 && calendar.settlement_month == 1.0, || {
        origin.error("initial_numbers needs recruits that settle at age 1, in month 1")
    })?;
    ensure(stock.fisheries().all(|Fishery { catches, .. }| catches.initial.is_empty()), || {
        origin.error("initial_numbers leaves no equilibrium for initial_f to act on")
    })?;
    ensure(initial.numbers.len() + InitialNumbers::FIRST_AGE == dimensions.ages(), || {
        origin.error(format!("initial_numbers needs every age from 2 to {}", dimensions.plus_age))
    })?;

    let Some(penalty) = &initial.penalty else { return Ok(()) };
    setting(stock, "initial_numbers.penalty.log_sd", penalty.log_sd, Positive)?;
    setting(stock, "initial_numbers.penalty.weight", penalty.weight, NotNegative)?;
    let (Some(medians), key) = (&penalty.medians, "initial_numbers.penalty.medians") else { return Ok(()) };
    ensure(penalty.common_median.is_none(), || stock.locate(key).error("give medians or common_median, not both"))?;
    ensure(medians.len() == dimensions.plus_age, || {
        stock.locate(key).error(format!("{key} needs a value for each age from 1 to {}", dimensions.plus_age))
    })?;
    medians.iter().try_for_each(|&median| setting(stock, key, median, Positive))
}
