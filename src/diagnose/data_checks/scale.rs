//! Catches and indices whose units do not agree, so that the whole stock comes out far too large or too small.

use super::suspect_value::{SuspectValue, figure, median, times};
use crate::model::Predictions;
use crate::stock::{CatchUnits, Fishery, Fleet, Index, IndexUnits, Origin, Stock};

/// A stock that is worth assessing has lost more than this share to fishing in some year.
const LEAST_EXPLOITATION: f64 = 0.001;
/// A survey may see only young fish, but the catch is not this many times all that it stands for.
const MOST_EXPLOITATION: f64 = 20.0;
/// A prior on catchability is given the benefit of the doubt up to this tail on each side.
const PRIOR_TAIL: f64 = 0.05;

/// Indices of biomass whose catchability is known well enough to compare them with the catch.
pub(super) fn in_data(stock: &Stock) -> Vec<SuspectValue> {
    let in_weight = || stock.fisheries().filter(|fishery| fishery.catches.units == CatchUnits::Biomass);
    if in_weight().count() < stock.fisheries().count() {
        return Vec::new();
    }
    let mut totals = vec![0.0; stock.calendar.years().count()];
    for catch in in_weight().flat_map(|fishery| fishery.catches.taken()) {
        totals[stock.calendar.place_of(catch.year)] += catch.amount;
    }
    totals.retain(|&total| total > 0.0);
    if totals.is_empty() {
        return Vec::new();
    }
    // A catch of the heavier years, which one mistyped value does not move.
    let catch = chains::quantile(&totals, 0.75);
    stock.fleets.iter().filter_map(|fleet| against_catch(stock, fleet, catch)).collect()
}

/// The range in which an index's catchability is known to lie before a fit.
struct Catchability {
    lowest: f64,
    middle: f64,
    highest: f64,
}

/// Absent if catchability is free and has no prior.
fn known_catchability(stock: &Stock, index: &Index) -> Option<Catchability> {
    let parameter = &stock.parameters[index.catchability.base];
    let prior_applies = parameter.is_estimated() || (index.floating && stock.compatibility.priors_on_fixed);
    match parameter.prior {
        Some(prior) if prior_applies => {
            let quantile = |share: f64| prior.scale.undo(prior.distribution.quantile(share));
            Some(Catchability {
                lowest: quantile(PRIOR_TAIL),
                middle: quantile(0.5),
                highest: quantile(1.0 - PRIOR_TAIL),
            })
        }
        _ if parameter.is_estimated() || index.floating => None,
        _ => {
            let fixed = parameter.values[0];
            Some(Catchability { lowest: fixed, middle: fixed, highest: fixed })
        }
    }
}

/// An index that implies an implausible exploitation rate, `u = C q / I`, for a catch `C` and its median value `I`.
fn against_catch(stock: &Stock, fleet: &Fleet, catch: f64) -> Option<SuspectValue> {
    let index = fleet.index()?;
    let is_proportional = [index.exponent, index.power, index.offset].iter().all(Option::is_none);
    if index.units != IndexUnits::Biomass || !is_proportional || index.mirror.is_some() || index.weight.last == 0.0 {
        return None;
    }
    let parameter = &stock.parameters[index.catchability.base];
    let Catchability { lowest, middle, highest } = known_catchability(stock, index)?;
    let used = || index.observations.iter().filter(|row| row.used);
    let value = median(used().map(|row| row.value)).filter(|&value| value > 0.0 && middle > 0.0)?;

    // Biomass is the index over catchability.
    let exploitation = |catchability: f64| catch * catchability / value;
    if exploitation(highest) > LEAST_EXPLOITATION && exploitation(lowest) < MOST_EXPLOITATION {
        return None;
    }
    let finding = format!(
        "at a catchability of {}, the index \"{}\" means a biomass of about {}, which is {} a year's catch of {}",
        figure(middle),
        fleet.name,
        figure(value / middle),
        times(exploitation(middle).recip()),
        figure(catch)
    );
    let remedy = format!("check that the catches and the index have the same units, and check {}", parameter.name);
    let table = Origin { line: None, ..used().next()?.origin.clone() };
    Some(SuspectValue::new(finding, &remedy, &table).off_by(exploitation(middle)))
}

/// A fit in which fishing never has any effect on the stock.
pub(super) fn at_estimate(stock: &Stock, fitted: &Predictions) -> Option<SuspectValue> {
    let highest = fitted.fishing_mortality.values.iter().copied().reduce(f64::max).filter(|&rate| rate > 0.0)?;
    let Fishery { catches, .. } = stock.fisheries().find(|fishery| fishery.catches.taken().next().is_some())?;
    let table = Origin { line: None, ..catches.records[0].origin.clone() };
    let finding = format!(
        "fishing mortality is at most {} a year, so the catches say nothing of the stock's size",
        figure(highest)
    );
    let remedy = "check that the catches, indices and weights have units that agree, and check ln_r0 and catchability";
    (highest < LEAST_EXPLOITATION).then(|| SuspectValue::new(finding, remedy, &table).off_by(highest))
}
