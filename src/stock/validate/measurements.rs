//! Checks of a fleet's totals of discards, mean weights and mean sizes at age.

use std::collections::BTreeMap;

use super::compositions::has_lengths;
use super::data::{distribution, year_exists};
use super::require::Allowed::{Any, NotNegative, Positive};
use super::require::*;
use super::settings::{setting, weight};
use crate::stock::{
    CatchPart, DiscardUnits, Fleet, IndexErrors, MeanWeights, Origin, SizesAtAge, Stock, SuperPeriod, TotalDiscards,
    Year,
};

pub(super) fn discards(stock: &Stock, fleet: &Fleet, discards: &TotalDiscards) -> Checked {
    let section = format!("total_discards.{}", fleet.name);
    distribution(stock, &section, &discards.errors)?;
    weight(stock, &format!("{section}.weight"), &discards.weight)?;
    setting(stock, &format!("{section}.added_sd"), discards.added_sd, Any)?;
    let is_predicted = match (&fleet.catches, &fleet.predation) {
        (Some(_), _) => fleet.retention.is_some(),
        (None, Some(_)) => true,
        (None, None) => stock.compatibility.unpredicted_discards,
    };
    if !is_predicted {
        let problem = format!("\"{}\" has totals of discards, but is no fishery with a retention curve", fleet.name);
        return Err(stock.locate(&section).error(problem).help("give it retention, or delete its discards"));
    }
    ensure(fleet.predation.is_none() || discards.units != DiscardUnits::Fraction, || {
        stock.locate(&section).error(format!("the consumption of the predator \"{}\" cannot be a fraction", fleet.name))
    })?;
    for (place, row) in discards.observations.iter().enumerate() {
        let what = format!("the discards of \"{}\" in {}", fleet.name, row.year);
        time(stock, (row.year, row.month), row.super_period, &what, &row.origin)?;
        if !row.used {
            continue;
        }
        let in_units = if discards.units == DiscardUnits::Fraction { "fraction" } else { "total" };
        let what = format!("the {in_units} of {what}");
        value(&discards.errors, row.value, discards.standard_error(row), &what, &row.origin)?;
        let is_unpredicted = has_no_prediction(stock, fleet, discards, place);
        ensure(discards.errors.are_additive() || row.super_period.is_some() || !is_unpredicted, || {
            let problem = format!("{what} has lognormal errors, but no discards are predicted for it");
            row.origin.error(problem).help("give the fleet a catch in that season, or leave the row out")
        })?;
    }
    Ok(())
}

/// Whether a row's discards are predicted as 0 or less, whatever the parameters.
fn has_no_prediction(stock: &Stock, fleet: &Fleet, discards: &TotalDiscards, place: usize) -> bool {
    if stock.compatibility.unpredicted_discards {
        return discards.stand_in(&stock.calendar, fleet, place).is_some();
    }
    let Some(catches) = &fleet.catches else { return false };
    let row = &discards.observations[place];
    let season = stock.calendar.moment(row.month).season;
    let has_parameter = catches.f_process.is_some() || catches.apical_f.contains_key(&(season, row.year));
    !has_parameter && !catches.has_landings(row.year, season)
}

pub(super) fn mean_weights(stock: &Stock, fleet: &Fleet, weights: &MeanWeights) -> Checked {
    let section = format!("mean_weight.{}", fleet.name);
    distribution(stock, &section, &weights.errors)?;
    weight(stock, &format!("{section}.weight"), &weights.weight)?;
    setting(stock, &format!("{section}.added_cv"), weights.added_cv, Any)?;
    for row in &weights.observations {
        let what = format!("the mean {} of \"{}\" in {}", row.measure.name(), fleet.name, row.year);
        time(stock, (row.year, row.month), row.super_period, &what, &row.origin)?;
        sampled_by_length(stock, fleet, row.part, row.used, &what, &row.origin)?;
        if row.used {
            value(&weights.errors, row.value, weights.standard_error(row), &what, &row.origin)?;
        }
    }
    alike_within_super_periods(weights.observations.iter().map(|row| (row.super_period, row.measure, &row.origin)))
}

pub(super) fn sizes_at_age(stock: &Stock, fleet: &Fleet, sizes: &SizesAtAge) -> Checked {
    let section = format!("size_at_age.{}", fleet.name);
    weight(stock, &format!("{section}.weight"), &sizes.weight)?;
    setting(stock, &format!("{section}.sample_size_multiplier"), sizes.sample_size_multiplier, NotNegative)?;
    let bins = &stock.ageing.bins;
    for row in &sizes.observations {
        let origin = &row.origin;
        let what = format!("the mean {} at age of \"{}\" in {}", row.measure.name(), fleet.name, row.year);
        time(stock, (row.year, row.month), row.super_period, &what, origin)?;
        sampled_by_length(stock, fleet, row.part, row.used, &what, origin)?;
        ensure(row.ageing_error.is_none_or(|error| error < stock.ageing.errors.len()), || {
            origin.column("ageing_error").error(format!("{what} names an ageing error that is not defined"))
        })?;
        let cells = stock.dimensions.sexes * bins.len();
        ensure(row.means.len() == cells && row.sample_sizes.len() == cells, || {
            origin.error(format!("{what} needs a mean and a sample size for each age bin of each sex, {cells} of each"))
        })?;
        for ((&mean, &fish), age) in row.means.iter().zip(&row.sample_sizes).zip(bins.iter().cycle()) {
            let column = origin.column(&age.to_string());
            NotNegative.check(fish, &format!("the sample size of {what}, at age {age},"), &column)?;
            Any.check(mean, &format!("{what}, at age {age},"), &column)?;
        }
    }
    alike_within_super_periods(sizes.observations.iter().map(|row| (row.super_period, row.measure, &row.origin)))
}

fn time(
    stock: &Stock,
    (year, month): (Year, f64),
    period: Option<SuperPeriod>,
    what: &str,
    origin: &Origin,
) -> Checked {
    year_exists(stock, year, what, origin)?;
    super::settings::month(stock, month, &format!("the month of {what}"), &origin.column("month"))?;
    super_period_weight(period, what, origin)
}

pub(super) fn super_period_weight(period: Option<SuperPeriod>, what: &str, origin: &Origin) -> Checked {
    let weight = period.map_or(1.0, |period| period.weight);
    NotNegative.check(weight, &format!("the weight of {what} in its super-period"), &origin.column("super_period"))
}

fn value(errors: &IndexErrors, value: f64, standard_error: f64, what: &str, origin: &Origin) -> Checked {
    errors.distribution.allowed().check(value, what, &origin.column("value"))?;
    Positive.check(standard_error, &format!("the standard error of {what}"), &origin.column("standard_error"))
}

/// Checks that the model has lengths, and fish in the part of the catch that a used row is taken from.
fn sampled_by_length(
    stock: &Stock,
    fleet: &Fleet,
    part: CatchPart,
    used: bool,
    what: &str,
    origin: &Origin,
) -> Checked {
    has_lengths(stock, "mean sizes", origin)?;
    ensure(!used || part != CatchPart::Discarded || fleet.retention.is_some(), || {
        origin.column("part").error(format!("{what} is of discards, but the fleet has no retention curve"))
    })
}

/// Checks that the rows of each super-period observe the same thing, so that their mean has a meaning.
fn alike_within_super_periods<'a, Subject: PartialEq>(
    rows: impl Iterator<Item = (Option<SuperPeriod>, Subject, &'a Origin)>,
) -> Checked {
    let mut subjects = BTreeMap::new();
    for (period, subject, origin) in rows {
        let Some(period) = period else { continue };
        ensure(subjects.get(&period.number).is_none_or(|first| *first == subject), || {
            origin.error("the row differs in its measure from the first row of its super-period")
        })?;
        subjects.entry(period.number).or_insert(subject);
    }
    Ok(())
}
