//! Checks of a first year whose numbers at age are parameters.

use super::require::Allowed::{NotNegative, Positive};
use super::require::*;
use super::settings::setting;
use crate::stock::{Fishery, FishingEquation, InitialNumbers, SettlementTime, Stock};

pub(super) fn check(stock: &Stock) -> Checked {
    let Some(initial) = &stock.initial_numbers else { return Ok(()) };
    let calendar = &stock.calendar;
    let dimensions = &stock.dimensions;
    let origin = stock.locate("initial_numbers");
    let is_continuous = stock.fishing.equation == FishingEquation::Continuous;
    ensure(is_continuous && calendar.seasons() == 1 && dimensions.sexes == 1, || {
        origin.error("initial_numbers needs one season, one sex and the continuous catch equation")
    })?;
    ensure(calendar.settlements == [SettlementTime { month: 1.0, age: 1 }], || {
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
    let Some(medians) = &penalty.medians else { return Ok(()) };
    let key = "initial_numbers.penalty.medians";
    ensure(penalty.common_median.is_none(), || stock.locate(key).error("give medians or common_median, not both"))?;
    ensure(medians.len() == dimensions.plus_age, || {
        stock.locate(key).error(format!("{key} needs a value for each age from 1 to {}", dimensions.plus_age))
    })?;
    for &median in medians {
        setting(stock, key, median, Positive)?;
    }
    Ok(())
}
