//! Tables of raw records, and the cells that several steps read alike.

use std::collections::HashMap;
use std::path::Path;

use super::{labels, outliers};
use crate::formats::Sources;
use crate::formats::table::{Row, Table};
use crate::stock::{InputError, MAX_AGE, MAX_YEARS, Origin, YEAR_LIMIT, Year, Years};

pub(super) type Read<T> = Result<T, InputError>;

/// Reads a table of at least one row, and warns of unread columns, stray years and misspelt names.
pub(super) fn open(path: &Path, required: &[&str], optional: &[&str], sources: &mut Sources) -> Read<Table> {
    let table = Table::read_records(path, &Origin::default(), sources)?;
    let unread = table.expect_among(required, optional)?;
    if !unread.is_empty() {
        sources.warnings.push(format!("these columns are not read: {} ({})", unread.join(", "), table.origin()));
    }
    sources.warnings.extend(outliers::stray_years(&table));
    for column in ["fleet", "region"].into_iter().filter(|column| optional.contains(column)) {
        sources.warnings.extend(labels::misspelt(&table, column));
    }
    if table.rows().next().is_none() { Err(table.origin().error("the table has no rows")) } else { Ok(table) }
}

/// The one of two columns that the table has.
pub(super) fn either(table: &Table, pair: [&'static str; 2]) -> Read<&'static str> {
    let [first, second] = pair;
    match (table.has(first), table.has(second)) {
        (true, false) => Ok(first),
        (false, true) => Ok(second),
        _ => Err(table.origin().column(first).error(format!("the table takes one of {first} and {second}"))),
    }
}

pub(super) fn year(row: &Row) -> Read<Year> {
    row.whole("year", -YEAR_LIMIT, YEAR_LIMIT)
}

/// From the earliest year to the latest. The span is limited, or one mistyped year would have centuries filled in.
pub(super) fn span(years: impl Iterator<Item = Year> + Clone, table: &Table) -> Read<Years> {
    match years.clone().min().zip(years.max()) {
        Some((first, last)) if (last - first) < MAX_YEARS as Year => Ok(first..=last),
        Some((first, last)) => {
            let problem = table.origin().column("year").error(format!("the years run from {first} to {last}"));
            Err(problem.help(format!("a model has at most {MAX_YEARS} years; look for a mistyped one")))
        }
        None => Err(table.origin().error("no row of the table can be used")),
    }
}

/// A fish's age, which may be written as a plus group, such as `8+`. Absent, with a note, if it was not aged.
pub(super) fn age(row: &Row, notes: &mut Vec<String>) -> Read<Option<usize>> {
    if row.is_missing("age") {
        notes.push(format!("a fish has no age, and is dropped ({})", row.origin));
        return Ok(None);
    }
    let plus_group = row.text("age").strip_suffix('+').and_then(|age| age.parse().ok()).filter(|&age| age <= MAX_AGE);
    match plus_group {
        Some(age) => Ok(Some(age)),
        None => Ok(Some(row.whole("age", 0, MAX_AGE as i32)? as usize)),
    }
}

/// A number, or nothing if the cell is empty. `wanted` says what `is_valid` accepts.
pub(super) fn optional(row: &Row, column: &str, wanted: &str, is_valid: fn(f64) -> bool) -> Read<Option<f64>> {
    match row.optional_number(column)? {
        Some(value) if !is_valid(value) => {
            Err(row.locate(column).error(format!("{column} is {value}")).help(format!("give {wanted}")))
        }
        value => Ok(value),
    }
}

pub(super) fn positive(row: &Row, column: &str) -> Read<Option<f64>> {
    optional(row, column, "a value above 0", |value| value > 0.0)
}

pub(super) fn not_negative(row: &Row, column: &str) -> Read<Option<f64>> {
    optional(row, column, "a value of 0 or more", |value| value >= 0.0)
}

/// A number that the row must have. `read` checks its range, as [`positive`] does.
pub(super) fn needed(row: &Row, column: &str, read: fn(&Row, &str) -> Read<Option<f64>>) -> Read<f64> {
    read(row, column)?.ok_or_else(|| row.locate(column).error(format!("the row has no {column}")))
}

/// The CV of the value in `column`, from the column `COLUMN_cv`. A CV that is not given is 0, with a note.
pub(super) fn cv(row: &Row, column: &str, sources: &mut Sources) -> Read<f64> {
    let cv_column = format!("{column}_cv");
    let value = not_negative(row, column)?;
    let Some(cv) = not_negative(row, &cv_column)? else {
        if value.is_some_and(|value| value > 0.0) {
            sources.notes.push(format!("{column} has no CV, and is taken as exact ({})", row.origin));
        }
        return Ok(0.0);
    };
    if value.is_none() {
        return Err(row.locate(&cv_column).error(format!("the row has {cv_column}, but no {column}")));
    }
    sources.warnings.extend(outliers::cv(cv, row, &cv_column));
    Ok(cv)
}

/// Each column's name, followed by the name of the column of its CV.
pub(super) fn with_cv_columns<'a>(columns: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    columns.into_iter().flat_map(|column| [column.to_owned(), format!("{column}_cv")]).collect()
}

/// The names in one column of any tables, each with a place. Letter case and spacing do not tell them apart.
pub(super) struct Names {
    column: &'static str,
    /// Each name as it was first written.
    pub all: Vec<String>,
    by_text: HashMap<String, usize>,
    by_meaning: HashMap<String, usize>,
}

impl Names {
    pub fn of(column: &'static str) -> Self {
        Self { column, all: Vec::new(), by_text: HashMap::new(), by_meaning: HashMap::new() }
    }

    /// The place of the row's name, which is added if it is new. It is 0 throughout a table that lacks the column.
    pub fn place(&mut self, table: &Table, row: &Row) -> Read<usize> {
        let text = row.text(self.column);
        if let Some(&place) = self.by_text.get(text) {
            return Ok(place);
        }
        if row.is_missing(self.column) {
            let problem = || row.locate(self.column).error(format!("the row names no {}", self.column));
            return if table.has(self.column) { Err(problem()) } else { Ok(0) };
        }
        let place = *self.by_meaning.entry(row.meaning(self.column)).or_insert(self.all.len());
        if place == self.all.len() {
            self.all.push(text.to_owned());
        }
        self.by_text.insert(text.to_owned(), place);
        Ok(place)
    }

    /// For a message: ` of NAME`, or nothing.
    pub fn words(&self, place: usize) -> String {
        self.all.get(place).map_or(String::new(), |name| format!(" of {name}"))
    }

    /// The fleets' names: those that were read, or else the one that `--fleet` gives, or else `default`.
    pub fn or_given(&self, given: Option<&str>, default: &str) -> Read<Vec<String>> {
        match given {
            _ if self.all.is_empty() => Ok(vec![given.unwrap_or(default).to_owned()]),
            None => Ok(self.all.clone()),
            Some(_) => {
                Err(Origin::file("--fleet").error("the table names its own fleets").help("leave the option out"))
            }
        }
    }
}
