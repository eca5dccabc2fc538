//! Rows that hold no observation, and samples that repeat another's time.

use std::collections::HashMap;

use super::keys::{length_tables, tables};
use super::vocabulary::SUPER_PERIOD;
use crate::formats::Sources;
use crate::formats::table::{Axis, Row, Table};
use crate::stock::{InputError, Origin};

/// Tells apart samples that are meant to share a fleet and a time. It has no other effect.
pub(super) const SAMPLE: &str = "sample";
/// The columns that say which sample a row is of, in any table that has them.
const SAME_SAMPLE: [&str; 11] =
    ["year", "month", "fleet", "sex", "part", "min_length", "max_length", "method", "measure", "quantity", SAMPLE];

/// What the numbered columns stand for, in the table of this key in `[tables]`.
pub(super) fn axis_of(key: &str) -> Axis {
    match key {
        tables::COMPOSITIONS | length_tables::SIZES_AT_AGE => Axis::AgeBin,
        length_tables::LENGTH_COMPOSITIONS => Axis::Length,
        length_tables::SIZE_COMPOSITIONS => Axis::Size,
        _ => Axis::Age,
    }
}

/// Readies the table of this key in `[tables]` for its reader. Every row that it leaves out is reported.
pub(super) fn screen(key: &str, mut table: Table, sources: &mut Sources) -> Result<Table, InputError> {
    let bins = table.bins();
    let lacks = |columns: &'static [&str]| move |row: &Row| Ok(columns.iter().all(|column| row.is_missing(column)));
    let lacks_bins = |row: &Row| Ok(!bins.is_empty() && row.optional_by_bin(&bins)?.is_none());
    // The row of one method has no values in the bins of the others.
    let lacks_sizes = |row: &Row| Ok(!bins.is_empty() && bins.iter().all(|&bin| row.is_missing(&Axis::heading(bin))));
    let no_composition = "a composition has no values, so the row is left out";
    let (origins, remark) = match key {
        tables::CATCHES => (table.take_out(lacks(&["catch"]))?, "a catch is missing, so none is taken"),
        tables::COMPOSITIONS | length_tables::LENGTH_COMPOSITIONS => {
            (take_out_empty_samples(&mut table, lacks_bins)?, no_composition)
        }
        length_tables::SIZE_COMPOSITIONS => (take_out_empty_samples(&mut table, lacks_sizes)?, no_composition),
        length_tables::TOTAL_DISCARDS | length_tables::MEAN_WEIGHTS if table.has("value") => {
            (take_out_empty_samples(&mut table, lacks(&["value"]))?, "a value is missing, so the row is left out")
        }
        tables::WEIGHTS => (table.take_out(lacks_bins)?, "a row at age has no values, so it is left out"),
        tables::PROJECTED_CATCHES => (
            table.take_out(lacks(&["catch", "retained_catch", "fishing_mortality"]))?,
            "a projected catch is missing, so it is not fixed",
        ),
        _ => return Ok(table),
    };
    // The model has no unknown catch, and taking none moves the result.
    let reports = if key == tables::CATCHES { &mut sources.warnings } else { &mut sources.notes };
    reports.extend(origins.iter().map(|origin| format!("{remark} ({origin})")));
    Ok(table)
}

fn take_out_empty_samples(
    table: &mut Table,
    is_empty: impl Fn(&Row) -> Result<bool, InputError>,
) -> Result<Vec<Origin>, InputError> {
    table.take_out(|row| if is_empty(row)? { check_outside_super_period(row).map(|()| true) } else { Ok(false) })
}

/// A row with no values cannot be left out of a super-period, whose prediction would then change.
pub(super) fn check_outside_super_period(empty: &Row) -> Result<(), InputError> {
    if empty.is_missing(SUPER_PERIOD) {
        return Ok(());
    }
    let problem = empty.locate(SUPER_PERIOD).error("this row of a super-period has no values");
    Err(problem.help("repeat the super-period's values in it, with used = false"))
}

/// What tells a sample from the others. A row that is not in the likelihood has none, since a repeat does no harm.
fn sample(row: &Row) -> Option<[String; SAME_SAMPLE.len()]> {
    let meaning = |column| match (column, row.meaning(column)) {
        ("part", part) if part == "all" => String::new(),
        ("max_length", length) if length.is_empty() => row.meaning("min_length"),
        (_, meaning) => meaning,
    };
    (row.flag("used", true) == Ok(true)).then(|| SAME_SAMPLE.map(meaning))
}

/// Checks that no two rows are of one sample, which messages call `what`. The header must be checked first, since a
/// misspelt column can make rows look alike.
pub(super) fn check_distinct(table: &Table, what: &str) -> Result<(), InputError> {
    let mut seen = HashMap::new();
    for row in table.rows() {
        if let Some(earlier) = sample(&row).and_then(|sample| seen.insert(sample, row.origin)) {
            let year = row.text("year");
            let month = if row.is_missing("month") { String::new() } else { format!(", month {},", row.text("month")) };
            let fleet = row.text("fleet");
            let message = format!("the {what} of \"{fleet}\" in {year}{month} is given twice");
            let advice = format!("the other is at {earlier}; if both are meant, number them in a column \"{SAMPLE}\"");
            return Err(row.origin.column("year").error(message).help(advice));
        }
    }
    Ok(())
}

/// Numbers the samples of a table that is to be written, if any share a fleet and a time.
pub(super) fn number_repeats(mut table: Table) -> Table {
    let mut counts = HashMap::new();
    let mut count = |sample| *counts.entry(sample).and_modify(|count| *count += 1).or_insert(1_usize);
    let numbers: Vec<usize> = table.rows().map(|row| sample(&row).map_or(1, &mut count)).collect();
    if numbers.iter().any(|&number| number > 1) {
        table.insert_column(SAMPLE, numbers.iter().map(ToString::to_string));
    }
    table
}
