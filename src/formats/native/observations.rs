//! Rows that hold no observation, and compositions that repeat another's time.

use std::collections::HashMap;

use super::keys::tables;
use crate::formats::Sources;
use crate::formats::table::{Row, Table};
use crate::stock::InputError;

/// Tells apart compositions that are meant to share a fleet and a time. It has no other effect.
const SAMPLE: &str = "sample";
const SAME_SAMPLE: [&str; 5] = ["year", "month", "fleet", "sex", SAMPLE];

/// Readies the table of this key in `[tables]` for its reader. Every row that it leaves out is reported.
pub(super) fn screen(key: &str, mut table: Table, sources: &mut Sources) -> Result<Table, InputError> {
    let ages = table.ages();
    let lacks = |columns: &'static [&str]| move |row: &Row| Ok(columns.iter().all(|column| row.is_missing(column)));
    let lacks_ages = |row: &Row| Ok(!ages.is_empty() && row.optional_by_age(&ages)?.is_none());
    let (origins, remark) = match key {
        tables::CATCHES => (table.take_out(lacks(&["catch"]))?, "a catch is missing, so none is taken"),
        tables::COMPOSITIONS => {
            let origins = table.take_out(lacks_ages)?;
            check_distinct(&table)?;
            table.remove_column(SAMPLE);
            (origins, "a composition has no values, so the row is left out")
        }
        tables::WEIGHTS => (table.take_out(lacks_ages)?, "a row at age has no values, so it is left out"),
        tables::PROJECTED_CATCHES => (
            table.take_out(lacks(&["catch", "fishing_mortality"]))?,
            "a projected catch is missing, so it is not fixed",
        ),
        _ => return Ok(table),
    };
    // The model has no unknown catch, and taking none moves the result.
    let reports = if key == tables::CATCHES { &mut sources.warnings } else { &mut sources.notes };
    reports.extend(origins.iter().map(|origin| format!("{remark} ({origin})")));
    Ok(table)
}

/// What tells a composition from the others. A row that is not in the likelihood has none, since a repeat does no harm.
fn sample(row: &Row) -> Option<[String; 5]> {
    (row.flag("used", true) == Ok(true)).then(|| SAME_SAMPLE.map(|column| row.meaning(column)))
}

fn check_distinct(table: &Table) -> Result<(), InputError> {
    let mut seen = HashMap::new();
    // A table that lacks one of these is refused for that.
    if !["year", "month", "fleet"].iter().all(|column| table.has(column)) {
        return Ok(());
    }
    for row in table.rows() {
        if let Some(earlier) = sample(&row).and_then(|sample| seen.insert(sample, row.origin)) {
            let year = row.text("year");
            let month = row.text("month");
            let fleet = row.text("fleet");
            let message = format!("the composition of \"{fleet}\" in {year}, month {month}, is given twice");
            let advice = format!("the other is at {earlier}; if both are meant, number them in a column \"{SAMPLE}\"");
            return Err(row.origin.column("year").error(message).help(advice));
        }
    }
    Ok(())
}

/// Numbers the compositions of a table that is to be written, if any share a fleet and a time.
pub(super) fn number_repeats(mut table: Table) -> Table {
    let mut counts = HashMap::new();
    let mut count = |sample| *counts.entry(sample).and_modify(|count| *count += 1).or_insert(1_usize);
    let numbers: Vec<usize> = table.rows().map(|row| sample(&row).map_or(1, &mut count)).collect();
    if numbers.iter().any(|&number| number > 1) {
        table.insert_column(SAMPLE, numbers.iter().map(ToString::to_string));
    }
    table
}
