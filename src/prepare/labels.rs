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
    /// The name as it was first written.
    text: &'a str,
    origin: &'a Origin,
    rows: usize,
    /// The year, season and month of each row.
    dates: BTreeSet<[&'a str; 3]>,
}

/// The names in a column, by their spelling without case or spacing.
fn labels<'a>(table: &'a Table, column: &str) -> BTreeMap<String, Label<'a>> {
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
    labels
}

/// Warns of each pair of names in a column that are likely to mean the same.
pub(super) fn misspelt(table: &Table, column: &str) -> Vec<String> {
    let mut labels: Vec<(String, Label)> = labels(table, column).into_iter().collect();
    if labels.len() > MOST_NAMES {
        return Vec::new();
    }

    // The rarer name of a pair is taken for the misspelling. Of two that are equally common, the later one is.
    labels.sort_by_key(|(_, label)| (std::cmp::Reverse(label.rows), label.origin.line));
    let mut warnings = Vec::new();
    for (place, (name, label)) in labels.iter().enumerate() {
        let mut commoner = labels[..place].iter();
        if let Some((_, usual)) = commoner.find(|(usual_name, usual)| is_misspelling(name, label, usual_name, usual)) {
            warnings.push(format!(
                "possible slip: the {column} \"{}\" looks like a misspelling of \"{}\", and is counted apart from it; \
                 spell them alike if they are one ({})",
                label.text, usual.text, label.origin
            ));
        }
    }
    warnings
}

/// Judges by the edit distance of Damerau (1964). Short names and larger distances need more evidence: the name is
/// rare, or it appears only on dates that the usual name lacks.
fn is_misspelling(name: &str, label: &Label, usual_name: &str, usual: &Label) -> bool {
    let letters = |name: &str| name.chars().filter(|character| character.is_alphanumeric()).collect::<String>();
    if letters(name) == letters(usual_name) {
        // Only punctuation tells numbers such as 8.3 and 83 apart.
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
