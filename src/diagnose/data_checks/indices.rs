//! Checks of indices: a wrong size, an implausible standard error, a row that was meant to drop another.

use super::series::{spikes, steps};
use super::suspect_value::{SuspectValue, figure, median, times};
use crate::stock::{Index, IndexObservation, Stock};

/// A spike in a smooth series counts only if it is this many of its standard errors.
const STANDARD_ERRORS: f64 = 4.0;
/// A CV of 730%. A CV of 10% that is typed as 10 lies above it, even once it is converted to a log SD.
const LARGEST_LOG_SE: f64 = 2.0;
/// No survey has a CV of 0.5%.
const SMALLEST_CV: f64 = 0.005;
/// Under normal errors, a standard error is suspect at this multiple of the index's median.
const LARGEST_NORMAL_CV: f64 = 10.0;
/// A standard error this many times smaller than the index's median one has lost a decimal place.
const BELOW_USUAL_ERROR: f64 = 8.0;

pub(super) fn check(stock: &Stock) -> Vec<SuspectValue> {
    let mut suspects = Vec::new();
    for fleet in &stock.fleets {
        let Some(index) = fleet.index().filter(|index| index.weight.last > 0.0) else { continue };
        let mut used: Vec<&IndexObservation> = index.observations.iter().filter(|row| row.used).collect();
        used.sort_by(|first, second| first.year.cmp(&second.year).then(first.month.total_cmp(&second.month)));

        // An index of deviations, or one with an offset, is near 0 by its nature, so its ratios mean nothing.
        if !index.units.may_be_negative() && index.offset.is_none() {
            for season in 0..stock.calendar.seasons() {
                let is_in_series =
                    |row: &&IndexObservation| row.value > 0.0 && stock.calendar.moment(row.month).season == season;
                let rows: Vec<&IndexObservation> = used.iter().copied().filter(is_in_series).collect();
                suspects.extend(jumps(&fleet.name, index, &rows));
            }
            suspects.extend(errors(&fleet.name, index, &used));
        }
        suspects.extend(repeats(&fleet.name, index, &used));
    }
    suspects
}

fn jumps(name: &str, index: &Index, rows: &[&IndexObservation]) -> Vec<SuspectValue> {
    let values: Vec<f64> = rows.iter().map(|row| row.value).collect();
    let suspect = |row: &IndexObservation, ratio: f64, comparison: &str| {
        let value = figure(row.value);
        let finding = format!("the index \"{name}\" in {} is {value}, {} {comparison}", row.year, times(ratio));
        SuspectValue::new(finding, "check its units and its decimal point", &row.origin).off_by(ratio)
    };
    let mut suspects = Vec::new();
    for spike in spikes(&values) {
        let row = rows[spike.place];
        let error = index.standard_error(row);
        let cv = if index.errors.are_additive() { error * spike.ratio / row.value } else { error };
        if spike.is_gross || spike.ratio.ln().abs() >= STANDARD_ERRORS * cv {
            suspects.push(suspect(row, spike.ratio, "the level of the years around it"));
        }
    }
    // A period of catchability may be there for a change of units.
    if index.catchability.periods.is_empty() {
        for step in steps(&values) {
            suspects.push(suspect(rows[step.place], step.ratio, "the one before, and stays at that level"));
        }
    }
    suspects
}

fn errors(name: &str, index: &Index, rows: &[&IndexObservation]) -> Vec<SuspectValue> {
    let is_normal = index.errors.are_additive();
    let usual_value = median(rows.iter().map(|row| row.value.abs())).unwrap_or(0.0);
    let usual_error = median(rows.iter().map(|row| index.standard_error(row))).unwrap_or(0.0);
    let remedy = if is_normal {
        "under normal errors, give it in the index's own units"
    } else {
        "give that of its logarithm, such as 0.15 for a CV of 15%"
    };
    let mut suspects = Vec::new();
    for row in rows {
        let error = index.standard_error(row);
        let largest = if is_normal { LARGEST_NORMAL_CV * usual_value.max(row.value) } else { LARGEST_LOG_SE };
        let smallest = if is_normal { SMALLEST_CV * row.value } else { SMALLEST_CV };
        let is_unusual = !is_normal && usual_error < LARGEST_LOG_SE && error * BELOW_USUAL_ERROR <= usual_error;
        let finding = format!("the index \"{name}\" in {} has a standard error of {}", row.year, figure(row.log_se));
        // An extra SD is added to a small standard error, which then does no harm.
        if row.log_se >= largest || (error < smallest && index.extra_sd.is_none()) {
            suspects.push(SuspectValue::new(finding, remedy, &row.origin));
        } else if is_unusual && index.extra_sd.is_none() {
            let finding = format!("{finding}, where its usual one is {}", figure(usual_error));
            suspects.push(SuspectValue::new(finding, "check its decimal point", &row.origin));
        }
    }
    suspects
}

/// Unused rows that repeat a used one, which they do not take out.
fn repeats(name: &str, index: &Index, used: &[&IndexObservation]) -> Vec<SuspectValue> {
    let mut suspects = Vec::new();
    for unused in index.observations.iter().filter(|row| !row.used && row.super_period.is_none()) {
        let is_same = |row: &IndexObservation| {
            row.year == unused.year && (row.month == unused.month || row.value == unused.value)
        };
        let Some(fitted) = used.iter().find(|row| is_same(row)) else { continue };
        let finding = format!("the index \"{name}\" in {} is given again as unused, but is still fitted", fitted.year);
        let remedy = "to drop it, mark its first row as unused, and delete the other";
        suspects.push(SuspectValue::new(finding, remedy, &fitted.origin));
    }
    suspects
}
