//! What differs between two drafts, in words.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::draft::{Draft, KeyPath, Row, dotted};
use crate::stock::Year;

/// The columns that say what a row is about. The others hold its values.
const IDENTITY: [&str; 14] = [
    "quantity",
    "fleet",
    "name",
    "year",
    "season",
    "month",
    "sex",
    "part",
    "min_length",
    "max_length",
    "method",
    "measure",
    "sample",
    "group",
];
/// A longer value is cut short.
const LONGEST_VALUE: usize = 60;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Change {
    /// A key, or a table with its fleet.
    pub input: String,
    pub change: String,
}

pub(super) fn between(before: &Draft, after: &Draft) -> Vec<Change> {
    let tables: BTreeSet<&String> = before.tables.keys().chain(after.tables.keys()).collect();
    let rows = tables.into_iter().flat_map(|table| row_changes(table, before.rows(table), after.rows(table)));
    rows.chain(key_changes(before, after)).collect()
}

fn key_changes(before: &Draft, after: &Draft) -> Vec<Change> {
    let old = values_by_key(before);
    let new = values_by_key(after);
    let removed = before.keys.iter().filter(|(path, _)| !new.contains_key(path));
    let mut changes = Vec::new();
    for (path, _) in after.keys.iter().chain(removed).filter(|(path, _)| has_effect(path)) {
        let change = match (old.get(path), new.get(path)) {
            (Some(old), Some(new)) if old != new => format!("from {} to {}", shown(old), shown(new)),
            (Some(old), None) => format!("removed; it was {}", shown(old)),
            (None, Some(new)) => format!("set to {}", shown(new)),
            _ => continue,
        };
        changes.push(Change { input: dotted(path), change });
    }
    changes
}

fn values_by_key(draft: &Draft) -> BTreeMap<&KeyPath, &str> {
    draft.keys.iter().map(|(path, value)| (path, value.as_str())).collect()
}

/// The model's name and the parameters' labels change no result.
fn has_effect(path: &[String]) -> bool {
    path != ["name"] && path.last().is_some_and(|last| last != "label")
}

fn shown(value: &str) -> String {
    let text = value.split_whitespace().collect::<Vec<_>>().join(" ");
    if text.chars().count() > LONGEST_VALUE {
        text.chars().take(LONGEST_VALUE).chain("...".chars()).collect()
    } else {
        text
    }
}

fn by_identity(rows: &[Row]) -> BTreeMap<[&str; IDENTITY.len()], Vec<&Row>> {
    let mut found: BTreeMap<_, Vec<&Row>> = BTreeMap::new();
    for row in rows {
        found.entry(IDENTITY.map(|column| row.cell(column))).or_default().push(row);
    }
    found
}

fn row_changes(table: &str, before: &[Row], after: &[Row]) -> Vec<Change> {
    let old = by_identity(before);
    let new = by_identity(after);
    // A change is reported by quantity and fleet, and in these tables by name too.
    let subject_columns = if matches!(table, "covariates" | "weight_samples") { 3 } else { 2 };
    let mut found: BTreeMap<(String, &str), Vec<Option<Year>>> = BTreeMap::new();
    for identity in old.keys().chain(new.keys()).collect::<BTreeSet<_>>() {
        let (verb, rows) = match (old.get(identity), new.get(identity)) {
            (Some(old), Some(new)) if old != new => ("changed", new),
            (None, Some(new)) => ("added", new),
            (Some(old), None) => ("removed", old),
            _ => continue,
        };
        let mut subject = vec![table];
        subject.extend(identity[..subject_columns].iter().copied().filter(|cell| !cell.is_empty()));
        found.entry((subject.join(", "), verb)).or_default().extend(rows.iter().map(|row| row.year()));
    }
    let change = |((input, verb), years): ((String, &str), Vec<Option<Year>>)| {
        let count = if years.len() == 1 { "1 row".into() } else { format!("{} rows", years.len()) };
        Change { input, change: format!("{count} {verb}{}", spans(years.into_iter().flatten().collect())) }
    };
    found.into_iter().map(change).collect()
}

/// Years as runs, such as ": 2001-2003, 2007".
fn spans(years: BTreeSet<Year>) -> String {
    let years = Vec::from_iter(years);
    let span = |run: &[Year]| if let [first, .., last] = run { format!("{first}-{last}") } else { run[0].to_string() };
    let spans: Vec<String> = years.chunk_by(|year, next| year + 1 == *next).map(span).collect();
    if spans.is_empty() { String::new() } else { format!(": {}", spans.join(", ")) }
}
