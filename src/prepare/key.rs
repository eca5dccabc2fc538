//! Age-length keys: the share of each age among the fish of each class of length.

use std::path::Path;

use serde_json::json;

use super::outliers::{self, Measured, SizeLimits};
use super::prepared::{Prepared, push, rounded};
use super::raw::{self, Read};
use super::smooth_key::SmoothKey;
use crate::formats::Sources;
use crate::formats::table::Table;
use crate::stock::{Origin, Year, Years};

pub struct Settings {
    /// Without them, about 20 that cover the fish.
    pub classes: Option<Classes>,
    /// A key is made for each. With none, one key pools all the fish.
    pub years: Vec<Years>,
    pub plus_age: Option<usize>,
    pub smooth: bool,
}

/// Evenly spaced lengths. A fish belongs to the nearest, and half way between two to the longer.
#[derive(Clone, Copy)]
pub struct Classes {
    pub first: f64,
    pub step: f64,
    pub count: usize,
}

impl Classes {
    const USUAL_COUNT: f64 = 20.0;

    fn covering(lowest: f64, highest: f64) -> Self {
        let least = (highest - lowest).max(lowest / Self::USUAL_COUNT) / Self::USUAL_COUNT;
        let unit = 10_f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0].map(|own| own * unit).into_iter().find(|&own| own >= least).unwrap_or(10.0 * unit);
        let [first, last] = [lowest, highest].map(|length| nearest(length / step));
        Self { first: first * step, step, count: (last - first) as usize + 1 }
    }

    fn length(&self, place: usize) -> f64 {
        rounded(self.first + place as f64 * self.step)
    }

    fn place(&self, length: f64) -> Option<usize> {
        Some(nearest((length - self.first) / self.step))
            .filter(|own| (0.0..self.count as f64).contains(own))
            .map(|own| own as usize)
    }
}

/// A half goes up, even where rounding has left it a hair short.
fn nearest(steps: f64) -> f64 {
    (steps + 0.5 + 1e-9).floor()
}

struct Fish<'a> {
    year: Option<Year>,
    length: f64,
    age: usize,
    origin: &'a Origin,
}

/// Those of the years that are asked for.
fn read<'a>(table: &'a Table, years: &[Years], notes: &mut Vec<String>) -> Read<Vec<Fish<'a>>> {
    let (mut fish, mut others) = (Vec::new(), 0);
    for row in table.rows() {
        let (year, length) = (table.has("year").then(|| raw::year(&row)).transpose()?, raw::positive(&row, "length")?);
        let is_asked = years.is_empty() || years.iter().any(|own| year.is_some_and(|year| own.contains(&year)));
        match (raw::age(&row, notes)?, length) {
            _ if !is_asked => others += 1,
            (Some(age), Some(length)) => fish.push(Fish { year, length, age, origin: row.origin }),
            (Some(_), None) => notes.push(format!("a fish has no length, and is dropped ({})", row.origin)),
            (None, _) => {}
        }
    }
    notes.extend((others > 0).then(|| format!("{others} fish of other years are not used")));
    if fish.is_empty() { Err(table.origin().error("no fish of those years has an age and a length")) } else { Ok(fish) }
}

pub fn prepare(path: &Path, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let (columns, by_years) = (["age", "length", "year"], !settings.years.is_empty());
    let (required, optional) = columns.split_at(2 + usize::from(by_years));
    let table = raw::open(path, required, optional, sources)?;
    let fish = read(&table, &settings.years, &mut sources.notes)?;
    sources.warnings.extend(outliers::length(fish.iter().map(|own| (own.length, own.origin))));
    let measured: Vec<Measured<Option<Year>>> = fish
        .iter()
        .map(|one| Measured { batch: one.year, age: one.age, value: one.length, origin: one.origin })
        .collect();
    let words = |year: &Option<Year>| year.map_or("the table".into(), |year| year.to_string());
    sources.warnings.extend(outliers::sizes(&measured, "length", SizeLimits::LENGTH, words));
    sources.warnings.extend(outliers::age(fish.iter().map(|own| own.age), table.origin()));
    let lengths = || fish.iter().map(|own| own.length);
    let classes = settings
        .classes
        .unwrap_or_else(|| Classes::covering(lengths().fold(f64::MAX, f64::min), lengths().fold(0.0, f64::max)));
    let plus_age = settings.plus_age.unwrap_or(fish.iter().map(|own| own.age).fold(1, usize::max));

    let mut written =
        Table::new(&["first_year", "last_year", "length", "fish"][if by_years { 0 } else { 2 }..], 0..=plus_age);
    let (mut keys, mut converged) = (Vec::new(), true);
    for years in settings.years.iter().map(Some).chain((!by_years).then_some(None)) {
        let words = years.map_or(String::new(), |own| format!(" from {} to {}", own.start(), own.end()));
        let own: Vec<&Fish> =
            fish.iter().filter(|own| years.zip(own.year).is_none_or(|(all, year)| all.contains(&year))).collect();
        let counts = count(&own, classes, plus_age)?;
        let pairs: Vec<_> = own.iter().map(|own| (own.length, own.age.min(plus_age))).collect();
        let smooth = settings.smooth.then(|| SmoothKey::fit(&pairs));
        if own.is_empty() || matches!(smooth, Some(None)) {
            let problem = table.origin().error(format!("too few fish{words} have an age and a length"));
            return Err(problem.help("a key needs some, and a smooth key two ages and three lengths"));
        }
        let (smooth, mut rows) = (smooth.flatten(), Vec::new());
        for (place, ages) in counts.iter().enumerate() {
            let (length, total) = (classes.length(place), ages.iter().sum::<f64>());
            let empirical = || ages.iter().map(|count| count / total).collect::<Vec<_>>();
            let shares = smooth.as_ref().map_or_else(empirical, |key| key.shares(length, plus_age));
            if total == 0.0 {
                let fate = if settings.smooth { "the smooth key fills it in" } else { "its row is empty" };
                sources.notes.push(format!("no fish{words} is of length {length}, so {fate}"));
            }
            let span = years.into_iter().flat_map(|own| [own.start(), own.end()]).map(ToString::to_string);
            push(&mut written, span, &[&[length, total], &shares[..]].concat());
            rows.push(json!({ "length": length, "fish": total, "proportions": (total > 0.0 || settings.smooth).then_some(shares) }));
        }
        converged &= smooth.as_ref().is_none_or(|key| key.converged);
        let (years, freedom) = (years.map(|own| [own.start(), own.end()]), smooth.map(|key| key.degrees_of_freedom));
        keys.push(json!({ "years": years, "degrees_of_freedom": freedom, "classes": rows }));
    }
    Ok(Prepared { converged, ..Prepared::new(&written, json!({ "keys": keys })) })
}

/// By class and age.
fn count(fish: &[&Fish], classes: Classes, plus_age: usize) -> Read<Vec<Vec<f64>>> {
    let mut counts = vec![vec![0.0; plus_age + 1]; classes.count];
    for Fish { length, age, origin, .. } in fish {
        let place = classes.place(*length).ok_or_else(|| {
            let (first, last) = (classes.length(0), classes.length(classes.count - 1));
            let problem =
                origin.column("length").error(format!("the length {length} is outside the key, {first} to {last}"));
            problem.help("check its units, or widen --lengths")
        })?;
        counts[place][plus_age.min(*age)] += 1.0;
    }
    Ok(counts)
}
