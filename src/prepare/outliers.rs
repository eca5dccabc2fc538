//! Warnings of values that are valid, and more likely to be slips.

use std::collections::{BTreeMap, BTreeSet};

use chains::quantile;

use super::raw;
use super::weights::{Cells, Mean};
use crate::formats::table::{Row, Table, number_text};
use crate::stock::{Origin, Year};

/// Years between the two oldest ages.
const AGE_GAP: usize = 10;
/// Times the next longest fish, or an age's usual weight.
const FACTOR: f64 = 3.0;
const MOST_CV: f64 = 3.0;
/// Between two values with none between them. A change of units is 1,000, less the range of the series.
const UNITS_GAP: f64 = 50.0;
/// Years between a table's first or last year and the next.
const YEAR_GAP: Year = 20;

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
        let ratio = own.value() / quantile(&of_age, 0.5);
        (ratio.max(1.0 / ratio) > FACTOR)
            .then(|| format!("age {age} of {words} of {year} has {ratio:.2} times its usual weight: check its units"))
    };
    cells.iter().filter_map(far).collect()
}

pub(super) fn cv(value: f64, row: &Row, column: &str) -> Option<String> {
    (value > MOST_CV)
        .then(|| format!("a CV of {value} is {}%: give it as a share ({})", 100.0 * value, row.locate(column)))
}

/// One fish's weight or length.
pub(super) struct Measured<'a, Batch> {
    /// The fish that were sampled together, and so are in the same units.
    pub batch: Batch,
    pub age: usize,
    pub value: f64,
    pub origin: &'a Origin,
}

/// Of batches, and then of single fish, whose `quantity` is far from what is usual at their ages.
pub(super) fn sizes<Batch: Ord>(
    fish: &[Measured<Batch>],
    quantity: &str,
    limits: SizeLimits,
    words: impl Fn(&Batch) -> String,
) -> Vec<String> {
    let mut batches: BTreeMap<&Batch, Vec<&Measured<Batch>>> = BTreeMap::new();
    let mut by_age: BTreeMap<usize, Vec<f64>> = BTreeMap::new();
    for one in fish {
        batches.entry(&one.batch).or_default().push(one);
        by_age.entry(one.age).or_default().push(one.value);
    }
    let usual: BTreeMap<usize, f64> = by_age.iter().map(|(&age, values)| (age, quantile(values, 0.5))).collect();
    let ratio = |one: &&Measured<Batch>| one.value / usual[&one.age];

    let mut warnings = Vec::new();
    for (batch, fish) in batches {
        let middle = quantile(&Vec::from_iter(fish.iter().map(ratio)), 0.5);
        if middle.max(middle.recip()) >= limits.batch {
            warnings.push(format!(
                "possible slip: the fish of {} have {} times the usual {quantity} of their ages; check their units ({})",
                words(batch),
                short(middle),
                fish[0].origin
            ));
            continue;
        }
        // Larvae are far lighter than the rest of their age, and do no harm.
        for one in fish.iter().filter(|one| ratio(one) >= limits.fish || ratio(one) <= limits.fish.powi(-2)) {
            warnings.push(format!(
                "possible slip: a fish of age {} has a {quantity} of {}, where {} is usual; check its units ({})",
                one.age,
                one.value,
                short(usual[&one.age]),
                one.origin
            ));
        }
    }
    warnings
}

/// The factors from the median at age that are suspect: for a batch, and for one fish.
#[derive(Clone, Copy)]
pub(super) struct SizeLimits {
    batch: f64,
    fish: f64,
}

impl SizeLimits {
    /// Young fish can triple their weight within a year.
    pub const WEIGHT: Self = Self { batch: 5.0, fish: 10.0 };
    /// Millimetres for centimetres are a factor of 10.
    pub const LENGTH: Self = Self { batch: 3.0, fish: 5.0 };
}

/// Which values of a column may be slips.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Suspect {
    /// For amounts that may well be near 0, such as a month's landings.
    Large,
    LargeOrSmall,
}

/// Of the few values of a column that lie far from all the others of their fleet and region.
pub(super) fn units(table: &Table, column: &str, suspect: Suspect) -> Vec<String> {
    let mut series: BTreeMap<[&str; 2], Vec<(f64, Row)>> = BTreeMap::new();
    for row in table.rows() {
        if let Some(value) = row.number(column).ok().filter(|&value| value > 0.0) {
            series.entry(["fleet", "region"].map(|label| row.text(label))).or_default().push((value, row));
        }
    }
    let mut warnings = Vec::new();
    for mut values in series.into_values() {
        values.sort_by(|first, second| first.0.total_cmp(&second.0));
        for split in (1..values.len()).filter(|&split| values[split].0 >= UNITS_GAP * values[split - 1].0) {
            let (smaller, larger) = values.split_at(split);
            let (apart, side, nearest) = if larger.len() < smaller.len() {
                (larger, "above", smaller[split - 1].0)
            } else if smaller.len() < larger.len() && suspect == Suspect::LargeOrSmall {
                (smaller, "below", larger[0].0)
            } else {
                continue;
            };
            warnings.extend(apart.iter().map(|(value, row)| {
                format!(
                    "possible slip: {column} is {value} in {}, far {side} the rest, whose nearest is {nearest}; check \
                     its units ({})",
                    row.text("year"),
                    row.origin
                )
            }));
        }
    }
    warnings
}

/// Of a first or last year that lies far from all the others.
pub(super) fn stray_years(table: &Table) -> Vec<String> {
    let mut years: BTreeMap<Year, &Origin> = BTreeMap::new();
    for row in table.rows() {
        if let Ok(year) = raw::year(&row) {
            years.entry(year).or_insert(row.origin);
        }
    }
    let years: Vec<(Year, &Origin)> = years.into_iter().collect();
    let ends = match years[..] {
        [first, second, .., last] => [(first, second.0), (last, years[years.len() - 2].0)],
        _ => return Vec::new(),
    };
    let warning = |((year, origin), next): ((Year, &Origin), Year)| {
        ((year - next).abs() > YEAR_GAP).then(|| {
            format!("possible slip: the year {year} is far from the nearest other, {next}; check it ({origin})")
        })
    };
    ends.into_iter().filter_map(warning).collect()
}

/// To three significant digits.
fn short(number: f64) -> String {
    number_text(format!("{number:.2e}").parse().unwrap_or(number))
}
