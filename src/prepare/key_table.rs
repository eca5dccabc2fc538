//! Age-length keys as a table gives them, and the choice of a key and a class for a survey's fish.

use std::path::Path;

use super::raw::{self, Read};
use crate::formats::Sources;
use crate::formats::table::{Row, Table};
use crate::stock::{Origin, YEAR_LIMIT, Years};

/// The proportions in a row of a key may sum to this far from 1.
const ROUNDING: f64 = 0.02;

/// The keys of one table.
pub(super) struct KeyTable {
    keys: Vec<Key>,
    pub plus_age: usize,
}

pub(super) struct Key {
    years: Years,
    /// In order of length. There is at least one class.
    classes: Vec<LengthClass>,
}

struct LengthClass {
    /// The middle of the class.
    length: f64,
    /// `P(a | l)` from age 0. It is absent for a class with no aged fish.
    proportions: Option<Vec<f64>>,
}

impl KeyTable {
    pub fn read(path: &Path, sources: &mut Sources) -> Read<Self> {
        let table = Table::read(path, &Origin::file("--key"), sources)?;
        let ages = table.expect_ages(&["length"], &["fish", "first_year", "last_year"])?;
        let plus_age = *ages.last().ok_or_else(|| table.origin().error("the key has no columns of ages"))?;
        for absent in (ages[0]..plus_age).filter(|age| !ages.contains(age)) {
            sources.warnings.push(format!(
                "possible slip: the key has no column for age {absent}, so no fish are given that age ({})",
                table.origin()
            ));
        }
        let mut keys: Vec<Key> = Vec::new();
        for row in table.rows() {
            let years = years_of(&table, &row)?;
            let place = keys.iter().position(|key| key.years == years).unwrap_or(keys.len());
            if place == keys.len() {
                keys.push(Key { years, classes: Vec::new() });
            }
            let length = raw::needed(&row, "length", raw::not_negative)?;
            let classes = &mut keys[place].classes;
            let Err(place) = classes.binary_search_by(|class| class.length.total_cmp(&length)) else {
                return Err(row.locate("length").error(format!("the key has the length {length} twice")));
            };
            classes.insert(place, LengthClass { length, proportions: read_proportions(&row, &ages, plus_age)? });
        }
        Ok(Self { keys, plus_age })
    }

    /// The key whose years hold the year of a survey's row, or else the only key.
    pub fn key_for(&self, row: &Row, notes: &mut Vec<String>) -> Read<&Key> {
        let year = raw::year(row)?;
        let covering: Vec<&Key> = self.keys.iter().filter(|key| key.years.contains(&year)).collect();
        match (&covering[..], &self.keys[..]) {
            (&[key], _) => Ok(key),
            ([], [only]) => {
                notes.push(format!("the survey of {year} takes the key of other years ({})", row.origin));
                Ok(only)
            }
            _ => Err(row.locate("year").error(format!("{} keys cover {year}, where one should", covering.len()))),
        }
    }
}

impl Key {
    /// `P(a | l)` of the nearest class. A class reaches half of the key's least step either way.
    pub fn proportions(&self, row: &Row, length: f64) -> Read<&[f64]> {
        let steps = self.classes.windows(2).map(|pair| pair[1].length - pair[0].length);
        let reach = 0.5 * steps.reduce(f64::min).unwrap_or(0.0);
        let rounding = 1e-9 * length;
        let nearest = self.classes.iter().rfind(|class| class.length - reach <= length + rounding);
        let problem = |fault: &str| row.locate("length").error(format!("the length {length} {fault}"));
        if let Some(class) = nearest.filter(|class| length <= class.length + reach) {
            let help = "make the key with --smooth, or pool more years";
            return class.proportions.as_deref().ok_or_else(|| problem("has no aged fish in the key").help(help));
        }
        let first = self.classes[0].length;
        let last = self.classes[self.classes.len() - 1].length;
        if (first..last).contains(&length) {
            Err(problem("lies between the key's classes").help("make a key with evenly spaced classes"))
        } else {
            Err(problem(&format!("is outside the key, {first} to {last}")).help("check its units, or make a wider key"))
        }
    }
}

/// The years of a row of a key. An end for which the table has no column is open.
fn years_of(table: &Table, row: &Row) -> Read<Years> {
    let year =
        |column, default| if table.has(column) { row.whole(column, -YEAR_LIMIT, YEAR_LIMIT) } else { Ok(default) };
    Ok(year("first_year", -YEAR_LIMIT)?..=year("last_year", YEAR_LIMIT)?)
}

/// A row's proportions from age 0, scaled to sum to 1.
fn read_proportions(row: &Row, ages: &[usize], plus_age: usize) -> Read<Option<Vec<f64>>> {
    let Some(given) = row.optional_by_age(ages)? else { return Ok(None) };
    let total: f64 = given.iter().sum();
    if (total - 1.0).abs() > ROUNDING || given.iter().any(|&proportion| proportion < 0.0) {
        let problem = row.origin.error(format!("the shares of the ages sum to {total}"));
        return Err(problem.help("give shares of 0 or more that sum to 1"));
    }
    let mut proportions = vec![0.0; plus_age + 1];
    for (&age, proportion) in ages.iter().zip(given) {
        proportions[age] = proportion / total;
    }
    Ok(Some(proportions))
}
