//! Age-length keys: the share of each age among the fish of each class of length.
//!
//! The empirical key is `P(a | l) = n(l, a) / n(l)`, where n counts the aged fish.

use std::path::Path;

use serde_json::{Value, json};

use super::outliers::{self, Measured, SizeLimits};
use super::prepared::{Prepared, push, rounded};
use super::raw::{self, Read};
use super::smooth_key::SmoothKey;
use crate::formats::Sources;
use crate::formats::table::Table;
use crate::stock::{Origin, Year, Years};

pub struct Settings {
    /// The classes of length. If absent, about 20 are chosen that cover the fish.
    pub classes: Option<Classes>,
    /// A key is made for each span of years. With none, one key pools all the fish.
    pub years: Vec<Years>,
    pub plus_age: Option<usize>,
    pub smooth: bool,
}

/// Evenly spaced lengths. In a key, a fish belongs to the nearest, and half way between two to the longer.
#[derive(Clone, Copy)]
pub struct Classes {
    pub first: f64,
    pub step: f64,
    pub count: usize,
}

impl Classes {
    const USUAL_COUNT: f64 = 20.0;

    /// Classes whose step is 1, 2 or 5 times a power of ten.
    fn covering(fish: &[Fish]) -> Self {
        let shortest = fish.iter().map(|fish| fish.length).fold(f64::MAX, f64::min);
        let longest = fish.iter().map(|fish| fish.length).fold(0.0, f64::max);
        let least_step = (longest - shortest).max(shortest / Self::USUAL_COUNT) / Self::USUAL_COUNT;
        let unit = 10_f64.powf(least_step.log10().floor());
        let step = [unit, 2.0 * unit, 5.0 * unit].into_iter().find(|&step| step >= least_step).unwrap_or(10.0 * unit);
        let first = nearest(shortest / step);
        let last = nearest(longest / step);
        Self { first: first * step, step, count: (last - first) as usize + 1 }
    }

    pub(super) fn length(&self, place: usize) -> f64 {
        rounded(self.first + place as f64 * self.step)
    }

    /// The place of a length where the lengths are the lower edges of bins. The first bin also takes shorter fish, and
    /// the last all longer ones.
    pub(super) fn bin(&self, length: f64) -> usize {
        let place = nearest((length - self.first) / self.step - 0.5);
        (place.max(0.0) as usize).min(self.count - 1)
    }

    fn place(&self, length: f64) -> Option<usize> {
        let place = nearest((length - self.first) / self.step);
        (0.0..self.count as f64).contains(&place).then_some(place as usize)
    }
}

/// The nearest whole number. A half goes up, even where rounding has left it a hair short.
fn nearest(steps: f64) -> f64 {
    (steps + 0.5 + 1e-9).floor()
}

struct Fish<'a> {
    year: Option<Year>,
    length: f64,
    age: usize,
    origin: &'a Origin,
}

impl Fish<'_> {
    fn is_from(&self, years: &Years) -> bool {
        self.year.is_none_or(|year| years.contains(&year))
    }
}

/// The fish that have an age and a length, of the spans of years that are asked for.
fn read<'a>(table: &'a Table, spans: &[Years], notes: &mut Vec<String>) -> Read<Vec<Fish<'a>>> {
    let mut fish = Vec::new();
    let mut unused = 0;
    for row in table.rows() {
        let year = if table.has("year") { Some(raw::year(&row)?) } else { None };
        let length = raw::positive(&row, "length")?;
        let age = raw::age(&row, notes)?;
        let is_asked = spans.is_empty() || year.is_some_and(|year| spans.iter().any(|span| span.contains(&year)));
        match (age, length) {
            _ if !is_asked => unused += 1,
            (Some(age), Some(length)) => fish.push(Fish { year, length, age, origin: row.origin }),
            (Some(_), None) => notes.push(format!("a fish has no length, and is dropped ({})", row.origin)),
            (None, _) => {}
        }
    }
    if unused > 0 {
        notes.push(format!("{unused} fish of other years are not used"));
    }
    if fish.is_empty() {
        return Err(table.origin().error("no fish of those years has an age and a length"));
    }
    Ok(fish)
}

fn outlier_warnings(fish: &[Fish], table: &Table) -> Vec<String> {
    let measured: Vec<Measured<Option<Year>>> = fish
        .iter()
        .map(|fish| Measured { batch: fish.year, age: fish.age, value: fish.length, origin: fish.origin })
        .collect();
    let describe = |year: &Option<Year>| year.map_or("the table".into(), |year| year.to_string());
    let mut warnings = Vec::new();
    warnings.extend(outliers::length(fish.iter().map(|fish| (fish.length, fish.origin))));
    warnings.extend(outliers::sizes(&measured, "length", SizeLimits::LENGTH, describe));
    warnings.extend(outliers::age(fish.iter().map(|fish| fish.age), table.origin()));
    warnings
}

/// The number of fish by class of length, and then by age.
fn count(fish: &[&Fish], classes: Classes, plus_age: usize) -> Read<Vec<Vec<f64>>> {
    let mut counts = vec![vec![0.0; plus_age + 1]; classes.count];
    for Fish { length, age, origin, .. } in fish {
        let Some(class) = classes.place(*length) else {
            let first = classes.length(0);
            let last = classes.length(classes.count - 1);
            let message = format!("the length {length} is outside the key, {first} to {last}");
            return Err(origin.column("length").error(message).help("check its units, or widen --lengths"));
        };
        counts[class][plus_age.min(*age)] += 1.0;
    }
    Ok(counts)
}

/// The key of one span of years, or of all the fish.
struct Key<'a> {
    years: Option<&'a Years>,
    classes: Classes,
    /// The number of fish by class of length, and then by age.
    counts: Vec<Vec<f64>>,
    smooth: Option<SmoothKey>,
}

impl Key<'_> {
    /// For a message: ` from 2019 to 2021`, or nothing.
    fn describe_years(&self) -> String {
        self.years.map_or(String::new(), |years| format!(" from {} to {}", years.start(), years.end()))
    }

    /// `P(a | l)` for each age. The empirical key of a class with no fish is NaN.
    fn proportions(&self, class: usize) -> Vec<f64> {
        let at_age = &self.counts[class];
        if let Some(smooth) = &self.smooth {
            return smooth.proportions(self.classes.length(class), at_age.len() - 1);
        }
        let total: f64 = at_age.iter().sum();
        at_age.iter().map(|count| count / total).collect()
    }

    /// Adds a row for each class to the table, and returns the key as JSON.
    fn write(&self, table: &mut Table, notes: &mut Vec<String>) -> Value {
        let span = self.years.map(|years| [*years.start(), *years.end()]);
        let mut rows = Vec::new();
        for (class, at_age) in self.counts.iter().enumerate() {
            let length = self.classes.length(class);
            let total: f64 = at_age.iter().sum();
            let proportions = self.proportions(class);
            if total == 0.0 {
                let fate = if self.smooth.is_some() { "the smooth key fills it in" } else { "its row is empty" };
                notes.push(format!("no fish{} is of length {length}, so {fate}", self.describe_years()));
            }
            push(table, span.iter().flatten().map(Year::to_string), &[&[length, total], &proportions[..]].concat());
            let proportions = (total > 0.0 || self.smooth.is_some()).then_some(proportions);
            rows.push(json!({ "length": length, "fish": total, "proportions": proportions }));
        }
        let degrees_of_freedom = self.smooth.as_ref().map(|smooth| smooth.degrees_of_freedom);
        json!({ "years": span, "degrees_of_freedom": degrees_of_freedom, "classes": rows })
    }
}

pub fn prepare(path: &Path, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let by_years = !settings.years.is_empty();
    let table = if by_years {
        raw::open(path, &["age", "length", "year"], &[], sources)?
    } else {
        raw::open(path, &["age", "length"], &["year"], sources)?
    };
    let fish = read(&table, &settings.years, &mut sources.notes)?;
    sources.warnings.extend(outlier_warnings(&fish, &table));
    let classes = settings.classes.unwrap_or_else(|| Classes::covering(&fish));
    let plus_age = settings.plus_age.unwrap_or(fish.iter().map(|fish| fish.age).fold(1, usize::max));

    let columns: &[&str] = if by_years { &["first_year", "last_year", "length", "fish"] } else { &["length", "fish"] };
    let spans = if by_years { settings.years.iter().map(Some).collect() } else { vec![None] };
    let mut written = Table::new(columns, 0..=plus_age);
    let mut keys = Vec::new();
    let mut converged = true;
    for years in spans {
        let pooled: Vec<&Fish> = fish.iter().filter(|fish| years.is_none_or(|years| fish.is_from(years))).collect();
        let mut key = Key { years, classes, counts: count(&pooled, classes, plus_age)?, smooth: None };
        if settings.smooth {
            let lengths_and_ages: Vec<_> = pooled.iter().map(|fish| (fish.length, fish.age.min(plus_age))).collect();
            key.smooth = SmoothKey::fit(&lengths_and_ages);
        }
        if pooled.is_empty() || (settings.smooth && key.smooth.is_none()) {
            let problem =
                table.origin().error(format!("too few fish{} have an age and a length", key.describe_years()));
            return Err(problem.help("a key needs some, and a smooth key two ages and three lengths"));
        }
        converged &= key.smooth.as_ref().is_none_or(|smooth| smooth.converged);
        keys.push(key.write(&mut written, &mut sources.notes));
    }
    Ok(Prepared { converged, ..Prepared::new(&written, json!({ "keys": keys })) })
}
