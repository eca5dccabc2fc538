//! Names of fleets, regions and other levels that look like misspellings of one another.

use std::collections::{BTreeMap, BTreeSet};

use crate::formats::table::{Row, Table};
use crate::stock::Origin;

/// A column with more names holds identifiers, which are alike by design.
const MOST_NAMES: usize = 200;
/// A name this short differs from many others by one letter.
const SHORT_NAME: usize = 4;
/// Two wrong letters are looked for only in names of this length or more.
const LONG_NAME: usize = 6;
/// A name with at most this share of another's rows is rare beside it.
const RARE_SHARE: f64 = 0.2;

struct Label<'a> {
    /// As it was first written, and where.
    text: &'a str,
    origin: &'a Origin,
    rows: usize,
    /// The year, season and month of each row.
    dates: BTreeSet<[&'a str; 3]>,
}

/// Warns of each pair of names in a column that are likely to mean the same.
pub(super) fn misspelt(table: &Table, column: &str) -> Vec<String> {
    let mut by_text: BTreeMap<&str, Vec<Row>> = BTreeMap::new();
    for row in table.rows().filter(|row| !row.is_missing(column)) {
        by_text.entry(row.text(column)).or_default().push(row);
    }
    let mut labels: BTreeMap<String, Label> = BTreeMap::new();
    for (text, rows) in by_text {
        let label = Label { text, origin: rows[0].origin, rows: 0, dates: BTreeSet::new() };
        let label = labels.entry(rows[0].meaning(column)).or_insert(label);
        label.rows += rows.len();
        label.dates.extend(rows.iter().map(|row| ["year", "season", "month"].map(|part| row.text(part))));
    }
    if labels.len() > MOST_NAMES {
        return Vec::new();
    }

    // The rarer of a pair is taken for the slip and, of two alike, the later.
    let mut labels: Vec<(String, Label)> = labels.into_iter().collect();
    labels.sort_by_key(|(_, label)| (std::cmp::Reverse(label.rows), label.origin.line));
    let warning = |(place, (name, label)): (usize, &(String, Label))| {
        let (_, usual) = labels[..place].iter().find(|(other, usual)| is_slip(name, label, other, usual))?;
        Some(format!(
            "possible slip: the {column} \"{}\" looks like a misspelling of \"{}\", and is counted apart from it; \
             spell them alike if they are one ({})",
            label.text, usual.text, label.origin
        ))
    };
    labels.iter().enumerate().filter_map(warning).collect()
}

fn is_slip(name: &str, label: &Label, usual_name: &str, usual: &Label) -> bool {
    let letters = |name: &str| name.chars().filter(|character| character.is_alphanumeric()).collect::<String>();
    if letters(name) == letters(usual_name) {
        // Marks alone tell numbers such as 8.3 and 83 apart.
        return name.chars().any(char::is_alphabetic);
    }
    if are_of_one_set(name, usual_name) {
        return false;
    }
    let is_rare = label.rows as f64 <= RARE_SHARE * usual.rows as f64;
    let takes_its_place = label.dates.is_disjoint(&usual.dates);
    let length = usual_name.chars().count();
    match strsim::damerau_levenshtein(name, usual_name) {
        1 if length > SHORT_NAME => true,
        1 => length > 2 && (is_rare || takes_its_place),
        2 => length >= LONG_NAME && (is_rare || takes_its_place),
        _ => false,
    }
}

/// Whether two names differ as members of a set do: in a number, or in a lone letter, as `Area 3a` or `trawl_N`.
fn are_of_one_set(first: &str, second: &str) -> bool {
    let stem = |name: &str| {
        let words = name.split(|character: char| !character.is_alphabetic());
        words.filter(|word| word.chars().count() > 1).collect::<String>()
    };
    stem(first) == stem(second)
}
