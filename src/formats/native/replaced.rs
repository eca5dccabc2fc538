//! Tables that replace those of a base, and so drop its rows. A user may have meant to add to them.

use std::collections::BTreeSet;

use super::keys::{calendar, length_tables, tables, tag_tables, top};
use super::read::read_table;
use super::tree::{NONE, Node};
use crate::formats::Sources;
use crate::formats::table::{Row, Table};
use crate::stock::{Origin, YEAR_LIMIT, Year};

/// The tables that have rows by year, each with the column that tells its series apart, if losing one loses data.
const TABLES: [(&str, Option<&str>); 15] = [
    (tables::CATCHES, Some("fleet")),
    (tables::INDICES, Some("fleet")),
    (tables::COMPOSITIONS, Some("fleet")),
    (length_tables::LENGTH_COMPOSITIONS, Some("fleet")),
    (length_tables::SIZE_COMPOSITIONS, Some("fleet")),
    (length_tables::TOTAL_DISCARDS, Some("fleet")),
    (length_tables::MEAN_WEIGHTS, Some("fleet")),
    (length_tables::SIZES_AT_AGE, Some("fleet")),
    (tag_tables::TAG_RELEASES, None),
    (tag_tables::TAG_RECAPTURES, Some("fleet")),
    (tag_tables::MORPH_COMPOSITIONS, Some("fleet")),
    (tables::DISCARDS, Some("fleet")),
    (tables::WEIGHT_SAMPLES, Some("name")),
    (tables::WEIGHTS, None),
    (tables::COVARIATES, None),
];
/// Dropping up to this share of a series' years is usual in a sensitivity run, and leaves only a note.
const USUAL_LOSS: f64 = 0.25;

/// One year of one series in a table.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// Empty in a table whose series are not told apart.
    series: String,
    year: Year,
}

/// The `[tables]` of each layer that has them, lowest first. There are none unless several layers have them.
pub(super) fn tables_of(layers: &[Node]) -> Vec<Node> {
    let tables: Vec<&Node> = layers.iter().filter_map(|layer| layer.get(top::TABLES)).collect();
    if tables.len() > 1 { tables.into_iter().cloned().collect() } else { Vec::new() }
}

/// Reports the data of the lower layers that the merged model could use, and no longer has.
pub(super) fn report(layers: &[Node], merged: &Node, sources: &mut Sources) {
    for (key, column) in TABLES {
        let given: Vec<&Node> = layers.iter().filter_map(|tables| tables.get(key)).collect();
        let Some((highest, below)) = given.split_last() else { continue };
        if below.is_empty() || highest.is_word(NONE) {
            continue;
        }
        let Some(kept) = entries(highest, column, merged, |_| true) else { continue };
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

        let by_series: Vec<&[&Entry]> = lost.chunk_by(|first, second| first.series == second.series).collect();
        let is_large = |series: &&[&Entry]| {
            let years = inherited.iter().filter(|entry| entry.series == series[0].series).count();
            series.len() as f64 > USUAL_LOSS * years as f64
        };
        let dropped = by_series.iter().map(|series| describe(series)).collect::<Vec<_>>().join(", and ");
        let finding = format!("tables.{key} replaces the base's whole table, and so drops {dropped}");
        let place = Origin { field: None, ..highest.origin.clone() };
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

/// The entries of the rows that count, in the merged model's years and fleets. There are none if the table is not by
/// year, or cannot be read: its reader says so if the model needs it.
fn entries(node: &Node, column: Option<&str>, merged: &Node, counts: fn(&Row) -> bool) -> Option<BTreeSet<Entry>> {
    let table: Table = read_table(node, &mut Sources::default()).ok().filter(|table| table.has("year"))?;
    let section = merged.get(top::CALENDAR)?;
    let years = section.read(calendar::FIRST_YEAR).ok()?..=section.read(calendar::LAST_YEAR).ok()?;
    let fleets: Vec<&String> = merged.get(top::FLEETS)?.entries().iter().map(|(name, _)| name).collect();
    let entry = |row: Row| {
        let year = row.whole("year", -YEAR_LIMIT, YEAR_LIMIT).ok().filter(|year| years.contains(year))?;
        let series = match column {
            Some("fleet") => fleets[row.choice("fleet", &fleets).ok()?].clone(),
            Some(column) => row.text(column).to_owned(),
            None => String::new(),
        };
        Some(Entry { series, year })
    };
    Some(table.rows().filter(counts).filter_map(entry).collect())
}

/// Such as `18 years of "trawl" from 2005 to 2022`.
fn describe(series: &[&Entry]) -> String {
    let Entry { series: name, year: first } = series[0];
    let last = series[series.len() - 1].year;
    let of = if name.is_empty() { String::new() } else { format!(" of \"{name}\"") };
    match series.len() {
        1 => format!("the year {first}{of}"),
        count => format!("{count} years{of} from {first} to {last}"),
    }
}
