//! What differs between two drafts, in words.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::draft::{Draft, KeyPath, Row, dotted};
use crate::stock::Year;

/// The columns that say what a row is about. The others hold its values.
const IDENTITY: [&str; 8] = ["quantity", "fleet", "name", "year", "season", "month", "sex", "sample"];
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
    let rows = tables.into_iter().flat_map(|table| of_rows(table, before.rows(table), after.rows(table)));
    rows.chain(of_keys(before, after)).collect()
}

fn of_keys(before: &Draft, after: &Draft) -> Vec<Change> {
    let [old, new] =
        [before, after].map(|draft| draft.keys.iter().map(|(path, value)| (path, value)).collect::<BTreeMap<_, _>>());
    let paths =
        after.keys.iter().chain(before.keys.iter().filter(|(path, _)| !new.contains_key(path))).map(|(path, _)| path);
    let has_effect = |path: &&KeyPath| **path != ["name"] && path.last().is_some_and(|last| last != "label");
    let change = |path: &KeyPath| {
        let change = match [&old, &new].map(|keys| keys.get(path).map(|value| shown(value))) {
            [Some(old), Some(new)] => format!("from {old} to {new}"),
            [Some(old), None] => format!("removed; it was {old}"),
            [None, new] => format!("set to {}", new.unwrap_or_default()),
        };
        Change { input: dotted(path), change }
    };
    paths.filter(has_effect).filter(|path| old.get(path) != new.get(path)).map(change).collect()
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
    rows.iter().for_each(|row| found.entry(IDENTITY.map(|column| row.cell(column))).or_default().push(row));
    found
}

fn of_rows(table: &str, before: &[Row], after: &[Row]) -> Vec<Change> {
    let (old, new) = (by_identity(before), by_identity(after));
    let mut found: BTreeMap<(String, &str), Vec<Option<Year>>> = BTreeMap::new();
    for identity in old.keys().chain(new.keys()).collect::<BTreeSet<_>>() {
        let (verb, rows) = match (old.get(identity), new.get(identity)) {
            (Some(old), Some(new)) if old != new => ("changed", new),
            (None, Some(new)) => ("added", new),
            (Some(old), None) => ("removed", old),
            _ => continue,
        };
        let subject: Vec<&str> = [table]
            .into_iter()
            .chain(
                identity[..if matches!(table, "covariates" | "weight_samples") { 3 } else { 2 }]
                    .iter()
                    .copied()
                    .filter(|cell| !cell.is_empty()),
            )
            .collect();
        found.entry((subject.join(", "), verb)).or_default().extend(rows.iter().map(|row| row.year()));
    }
    let change = |((input, verb), years): ((String, &str), Vec<Option<Year>>)| {
        let count = if years.len() == 1 { "1 row".into() } else { format!("{} rows", years.len()) };
        Change { input, change: format!("{count} {verb}{}", spans(years.into_iter().flatten().collect())) }
    };
    found.into_iter().map(change).collect()
}

/// As in ": 2001-2003, 2007".
fn spans(years: BTreeSet<Year>) -> String {
    let years = Vec::from_iter(years);
    let span = |run: &[Year]| if let [first, .., last] = run { format!("{first}-{last}") } else { run[0].to_string() };
    let spans: Vec<String> = years.chunk_by(|a, b| a + 1 == *b).map(span).collect();
    if spans.is_empty() { String::new() } else { format!(": {}", spans.join(", ")) }
}
