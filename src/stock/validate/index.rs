//! Checks of an index of abundance.

use std::collections::BTreeSet;

use super::data::{distribution, year_exists};
use super::measurements::super_period_weight;
use super::require::Allowed::{Any, Positive};
use super::require::*;
use super::settings::{setting, weight};
use crate::stock::{Index, IndexObservation, IndexUnits, Stock, Year};

pub(super) fn check(stock: &Stock, place: usize, index: &Index) -> Checked {
    let fleet = &stock.fleets[place];
    let name = &fleet.name;
    let fault = |key: &str, message: &str| stock.locate(&format!("index.{name}.{key}")).error(message);
    let normal = index.errors.are_additive();
    distribution(stock, &format!("index.{name}"), &index.errors)?;
    ensure(normal || !index.units.may_be_negative(), || fault("errors", "an index of deviations needs normal errors"))?;
    ensure(index.units != IndexUnits::Effort || fleet.kills_fish(), || fault("units", "a survey has no effort"))?;
    deviating_parameter(stock, name, index)?;
    let observed = |other: &Index| !other.observations.is_empty() && other.errors.are_additive() == normal;
    let can_follow = |other: usize| other < place && stock.fleets[other].index().is_some_and(observed);
    ensure(index.mirror.is_none_or(|other| can_follow(other) && !index.floating), || {
        fault(
            "mirror",
            "catchability can mirror only an earlier fleet's index, with like errors, and cannot then float",
        )
    })?;
    ensure(index.mirror.is_some() || !(index.mirror_adds || index.mirrored.is_some()), || {
        fault("mirror", "mirror_adds and mirrored need a fleet to mirror")
    })?;
    weight(stock, &format!("index.{name}.weight"), &index.weight)?;
    setting(stock, &format!("index.{name}.added_sd"), index.added_sd, Any)?;
    setting(stock, &format!("index.{name}.cv_multiplier"), index.cv_multiplier, Positive)?;
    let is_unused = |year: &Year| index.observations.iter().any(|row| row.year == *year && !row.used);
    let can_float_on_them =
        index.also_floats_on.iter().all(|year| index.floating && index.covariance.is_none() && is_unused(year));
    ensure(can_float_on_them, || {
        fault(
            "also_floats_on",
            "also_floats_on takes the years of unused rows, of an index that floats with no covariance",
        )
    })?;
    observations(stock, name, index)?;
    floating_catchability(stock, index)
}

/// An index of a parameter's deviations names a parameter that has them, unless none of its rows is fitted.
fn deviating_parameter(stock: &Stock, name: &str, index: &Index) -> Checked {
    let origin = stock.locate(&format!("index.{name}.parameter"));
    ensure(index.parameter.is_some() == (index.units == IndexUnits::ParameterDeviation), || {
        origin.error(format!("index.{name}.parameter and the units \"parameter_deviation\" go together"))
    })?;
    let Some(parameter) = index.parameter.as_ref().filter(|_| !index.used().is_empty()) else { return Ok(()) };
    let names: Vec<String> = stock.deviating().into_iter().map(|(name, _)| name).collect();
    ensure(names.contains(parameter), || {
        let problem = origin.error(format!("\"{parameter}\" is no parameter with yearly deviations"));
        problem.help(if names.is_empty() {
            "give it deviations".to_owned()
        } else {
            format!("give one of {}", names.join(", "))
        })
    })
}

/// Whether the model uses a row, in the likelihood or for a floating catchability.
fn is_counted(index: &Index, observation: &IndexObservation) -> bool {
    observation.used || index.also_floats_on.contains(&observation.year)
}

fn observations(stock: &Stock, name: &str, index: &Index) -> Checked {
    let allowed = if index.errors.are_additive() { Any } else { Positive };
    let mut seen = BTreeSet::new();
    for observation in &index.observations {
        let origin = &observation.origin;
        let what = format!("the index \"{name}\" in {}", observation.year);
        year_exists(stock, observation.year, "an index", origin)?;
        super::settings::month(stock, observation.month, &format!("the month of {what}"), &origin.column("month"))?;
        super_period_weight(observation.super_period, &what, origin)?;
        if is_counted(index, observation) {
            allowed.check(observation.value, &what, &origin.column("value"))?;
            let log_se = index.standard_error(observation);
            Positive.check(log_se, &format!("the standard error of {what}"), &origin.column("log_se"))?;
            ensure(seen.insert((observation.year, observation.month.to_bits())), || {
                origin.column("year").error(format!("{what}, month {}, is given twice", observation.month))
            })?;
        }
    }
    Ok(())
}

fn floating_catchability(stock: &Stock, index: &Index) -> Checked {
    let catchability = &index.catchability;
    let base = &stock.parameters[catchability.base];
    let free = base.is_estimated() || catchability.varies();
    ensure(!index.floating || !free, || {
        base.origin.error(format!("{} floats, so it cannot also be estimated or vary in time", base.name))
    })?;
    ensure(!index.floating || index.observations.iter().any(|observation| is_counted(index, observation)), || {
        base.origin.error(format!("{} floats, but the index has no observation in use", base.name))
    })
}
