//! Tables that replace those of a base, and so drop its rows. A user may have meant to add to them.

use std::collections::BTreeSet;

use super::read::read_table;
use super::tree::{NONE, Node};
use crate::formats::Sources;
use crate::formats::table::{Row, Table};
use crate::stock::{Origin, YEAR_LIMIT, Year};

/// The tables that have rows by year, each with the column that tells its series apart, if losing one loses data.
const TABLES: [(&str, Option<&str>); 7] = [
    ("catches", Some("fleet")),
    ("indices", Some("fleet")),
    ("compositions", Some("fleet")),
    ("discards", Some("fleet")),
    ("weight_samples", Some("name")),
    ("weights", None),
    ("covariates", None),
];
/// Dropping up to this share of a series' years is usual in a sensitivity run, and leaves only a note.
const USUAL_LOSS: f64 = 0.25;

/// The name of a series, and a year.
type Entry = (String, Year);

/// The `[tables]` of each layer that has them, lowest first.
pub(super) fn tables_of(layers: &[Node]) -> Vec<Node> {
    let count = layers.iter().filter(|layer| layer.has("tables")).count();
    layers.iter().filter_map(|layer| layer.get("tables")).filter(|_| count > 1).cloned().collect()
}

/// Reports the data of the lower layers that the merged model could use, and no longer has.
pub(super) fn report(layers: &[Node], merged: &Node, sources: &mut Sources) {
    for (key, column) in TABLES {
        let given: Vec<&Node> = layers.iter().filter_map(|tables| tables.get(key)).collect();
        let Some((top, below)) = given.split_last().filter(|(top, below)| !below.is_empty() && !top.is_word(NONE))
        else {
            continue;
        };
        let Some(kept) = entries(top, column, merged, |_| true) else { continue };
        let mut inherited: BTreeSet<Entry> = BTreeSet::new();
        for table in below {
            // A layer that removes the table has settled what lies below it.
            if table.is_word(NONE) {
                inherited.clear();
            }
            inherited.extend(entries(table, column, merged, holds_data).into_iter().flatten());
        }
        let lost: Vec<&Entry> = inherited.difference(&kept).collect();
        if lost.is_empty() {
            continue;
        }

        let by_series: Vec<&[&Entry]> = lost.chunk_by(|first, second| first.0 == second.0).collect();
        let is_large = |series: &&[&Entry]| {
            let years = inherited.iter().filter(|(name, _)| *name == series[0].0).count();
            series.len() as f64 > USUAL_LOSS * years as f64
        };
        let dropped = by_series.iter().map(|series| describe(series)).collect::<Vec<_>>().join(", and ");
        let finding = format!("tables.{key} replaces the base's whole table, and so drops {dropped}");
        let place = Origin { field: None, ..top.origin.clone() };
        if by_series.iter().any(is_large) {
            sources.warnings.push(format!(
                "possible slip: {finding}; to add rows, list the base's file with the new one, as in {key} = \
                 [\"base/{key}.csv\", \"new.csv\"]; `baranov convert` writes the base's files ({place})"
            ));
        } else {
            sources.notes.push(format!("{finding} ({place})"));
        }
    }
}

fn holds_data(row: &Row) -> bool {
    row.flag("used", true) != Ok(false) && row.number("catch") != Ok(0.0)
}

/// Those of the rows that count, in the merged model's years and fleets. Absent if the table is not by year, or cannot be read:
/// its reader says so if the model needs it.
fn entries(node: &Node, column: Option<&str>, merged: &Node, counts: fn(&Row) -> bool) -> Option<BTreeSet<Entry>> {
    let table: Table = read_table(node, &mut Sources::default()).ok().filter(|table| table.has("year"))?;
    let calendar = merged.get("calendar")?;
    let years = calendar.get("first_year")?.year().ok()?..=calendar.get("last_year")?.year().ok()?;
    let fleets: Vec<&String> = merged.get("fleets")?.entries().iter().map(|(name, _)| name).collect();
    let entry = |row: Row| {
        let year = row.whole("year", -YEAR_LIMIT, YEAR_LIMIT).ok().filter(|year| years.contains(year))?;
        let name = match column {
            Some("fleet") => fleets[row.choice("fleet", &fleets).ok()?].clone(),
            Some(column) => row.text(column).to_owned(),
            None => String::new(),
        };
        Some((name, year))
    };
    Some(table.rows().filter(counts).filter_map(entry).collect())
}

/// Such as `18 years of "trawl" from 2005 to 2022`.
fn describe(series: &[&Entry]) -> String {
    let (name, first) = series[0];
    let last = series[series.len() - 1].1;
    let of = if name.is_empty() { String::new() } else { format!(" of \"{name}\"") };
    match series.len() {
        1 => format!("the year {first}{of}"),
        count => format!("{count} years{of} from {first} to {last}"),
    }
}
