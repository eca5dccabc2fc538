//! Warnings of values that are valid, but so far from the rest that they are likely to be mistakes.

use std::collections::{BTreeMap, BTreeSet};

use chains::quantile;

use super::mean_weight::{self, MeanWeights};
use super::raw;
use crate::formats::table::{Row, Table, number_text};
use crate::stock::{Origin, Year};

/// The two oldest ages may be this many years apart.
const AGE_GAP: usize = 10;
/// The longest fish may be this many times the next, and a mean weight this many times its age's median.
const FACTOR: f64 = 3.0;
/// A larger CV is likely to be a percentage.
const MOST_CV: f64 = 3.0;
/// A suspect factor between two neighbouring values. A change of units is 1,000, less the range of the series.
const UNITS_GAP: f64 = 50.0;
/// A table's first or last year may be this many years from the next.
const YEAR_GAP: Year = 20;

/// Warns of an oldest age that is far above the next, as a code such as 99 is.
pub(super) fn age(ages: impl Iterator<Item = usize>, origin: &Origin) -> Option<String> {
    let mut from_oldest = BTreeSet::from_iter(ages).into_iter().rev();
    let oldest = from_oldest.next()?;
    let next = from_oldest.next()?;
    (oldest - next > AGE_GAP).then(|| {
        format!("no fish is aged between {next} and {oldest}: if {oldest} is a code for no age, write NA ({origin})")
    })
}

/// Warns of a longest fish that is far longer than the next.
pub(super) fn length<'a>(fish: impl Iterator<Item = (f64, &'a Origin)> + Clone) -> Option<String> {
    let (longest, origin) = fish.clone().max_by(|(first, _), (second, _)| first.total_cmp(second))?;
    let next = fish.map(|(length, _)| length).filter(|&length| length < longest).reduce(f64::max)?;
    (longest > FACTOR * next)
        .then(|| format!("the length {longest} is far above the next, {next}: check its units ({origin})"))
}

/// Warns of mean weights that are far from their age's median. `series` names the fleet and season.
pub(super) fn weights(means: &MeanWeights, series: &str) -> Vec<String> {
    let mut warnings = Vec::new();
    for (&(year, age), mean) in means {
        let of_age: Vec<f64> = mean_weight::of_age(means, age).map(|other| other.value()).collect();
        let ratio = mean.value() / quantile(&of_age, 0.5);
        if ratio.max(1.0 / ratio) > FACTOR {
            warnings.push(format!(
                "age {age} of {series} of {year} has {ratio:.2} times its usual weight: check its units"
            ));
        }
    }
    warnings
}

/// Warns of a CV that looks like a percentage.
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

/// Warns of batches, or else of single fish, whose `quantity` is far from what is usual at their ages.
pub(super) fn sizes<Batch: Ord>(
    fish: &[Measured<Batch>],
    quantity: &str,
    limits: SizeLimits,
    describe: impl Fn(&Batch) -> String,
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
        let median_ratio = quantile(&Vec::from_iter(fish.iter().map(ratio)), 0.5);
        if median_ratio.max(median_ratio.recip()) >= limits.batch {
            warnings.push(format!(
                "possible slip: the fish of {} have {} times the usual {quantity} of their ages; check their \
                 units ({})",
                describe(batch),
                three_digits(median_ratio),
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
                three_digits(usual[&one.age]),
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

/// Which outliers of a column are suspect.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Suspect {
    /// For amounts that may well be near 0, such as a month's landings.
    Large,
    LargeOrSmall,
}

/// Warns of the few values of a column that lie far from all the others of their fleet and region.
pub(super) fn units(table: &Table, column: &str, suspect: Suspect) -> Vec<String> {
    let mut series: BTreeMap<[&str; 2], Vec<(f64, Row)>> = BTreeMap::new();
    for row in table.rows() {
        if let Some(value) = row.number(column).ok().filter(|&value| value > 0.0) {
            series.entry(["fleet", "region"].map(|label| row.text(label))).or_default().push((value, row));
        }
    }
    let mut warnings = Vec::new();
    for mut values in series.into_values() {
        values.sort_by(|(first, _), (second, _)| first.total_cmp(second));
        for split in 1..values.len() {
            let (smaller, larger) = values.split_at(split);
            let (below_gap, _) = smaller[split - 1];
            let (above_gap, _) = larger[0];
            if above_gap < UNITS_GAP * below_gap {
                continue;
            }
            if larger.len() < smaller.len() {
                warnings.extend(larger.iter().map(|outlier| units_warning(column, outlier, "above", below_gap)));
            } else if smaller.len() < larger.len() && suspect == Suspect::LargeOrSmall {
                warnings.extend(smaller.iter().map(|outlier| units_warning(column, outlier, "below", above_gap)));
            }
        }
    }
    warnings
}

fn units_warning(column: &str, (value, row): &(f64, Row), side: &str, nearest: f64) -> String {
    format!(
        "possible slip: {column} is {value} in {}, far {side} the rest, whose nearest is {nearest}; check its \
         units ({})",
        row.text("year"),
        row.origin
    )
}

/// Warns of a first or last year that lies far from all the others.
pub(super) fn stray_years(table: &Table) -> Vec<String> {
    let mut origins: BTreeMap<Year, &Origin> = BTreeMap::new();
    for row in table.rows() {
        if let Ok(year) = raw::year(&row) {
            origins.entry(year).or_insert(row.origin);
        }
    }
    let years: Vec<Year> = origins.keys().copied().collect();
    let mut warnings = Vec::new();
    if let [first, second, .., last] = years[..] {
        for (year, next) in [(first, second), (last, years[years.len() - 2])] {
            if (year - next).abs() > YEAR_GAP {
                let origin = origins[&year];
                warnings.push(format!(
                    "possible slip: the year {year} is far from the nearest other, {next}; check it ({origin})"
                ));
            }
        }
    }
    warnings
}

/// A number to three significant digits.
fn three_digits(number: f64) -> String {
    number_text(format!("{number:.2e}").parse().unwrap_or(number))
}
