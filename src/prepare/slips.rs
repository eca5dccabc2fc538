//! Warnings of values that are valid, and more likely to be slips.

use std::collections::BTreeSet;

use super::weights::{Cells, Mean};
use crate::formats::table::Row;
use crate::stock::{Origin, Year};

/// Years between the two oldest ages.
const AGE_GAP: usize = 10;
/// Times the next longest fish, or an age's usual weight.
const FACTOR: f64 = 3.0;
const MOST_CV: f64 = 3.0;

pub(super) fn age(ages: impl Iterator<Item = usize>, origin: &Origin) -> Option<String> {
    let mut ages = BTreeSet::from_iter(ages).into_iter().rev();
    let (oldest, next) = ages.next().zip(ages.next()).filter(|(oldest, next)| oldest - next > AGE_GAP)?;
    Some(format!("no fish is aged between {next} and {oldest}: if {oldest} is a code for no age, write NA ({origin})"))
}

pub(super) fn length<'a>(fish: impl Iterator<Item = (f64, &'a Origin)> + Clone) -> Option<String> {
    let (longest, origin) = fish.clone().max_by(|a, b| a.0.total_cmp(&b.0))?;
    let next = fish.map(|own| own.0).filter(|&own| own < longest).reduce(f64::max)?;
    (longest > FACTOR * next)
        .then(|| format!("the length {longest} is far above the next, {next}: check its units ({origin})"))
}

/// Of means far from their age's median. `words` names the fleet and season.
pub(super) fn weights(cells: &Cells, words: &str) -> Vec<String> {
    let far = |(&(year, age), own): (&(Year, usize), &Mean)| {
        let of_age = Vec::from_iter(cells.iter().filter(|other| other.0.1 == age).map(|other| other.1.value()));
        let ratio = own.value() / chains::quantile(&of_age, 0.5);
        (ratio.max(1.0 / ratio) > FACTOR)
            .then(|| format!("age {age} of {words} of {year} has {ratio:.2} times its usual weight: check its units"))
    };
    cells.iter().filter_map(far).collect()
}

pub(super) fn cv(value: f64, row: &Row, column: &str) -> Option<String> {
    (value > MOST_CV)
        .then(|| format!("a CV of {value} is {}%: give it as a share ({})", 100.0 * value, row.locate(column)))
}
