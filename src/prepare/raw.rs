//! Tables of raw records, and the cells that several steps read alike.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::{labels, outliers};
use crate::formats::table::{Row, Table};
use crate::formats::{Sources, unknown};
use crate::stock::{InputError, MAX_AGE, MAX_YEARS, Origin, YEAR_LIMIT, Year, Years};

pub(super) type Read<T> = Result<T, InputError>;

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
    match pair.map(|own| table.has(own)) {
        [true, false] => Ok(pair[0]),
        [false, true] => Ok(pair[1]),
        _ => Err(table.origin().column(pair[0]).error(format!("the table takes one of {} and {}", pair[0], pair[1]))),
    }
}

pub(super) fn year(row: &Row) -> Read<Year> {
    row.whole("year", -YEAR_LIMIT, YEAR_LIMIT)
}

/// From the earliest to the latest. A slip in one year would otherwise be filled in for centuries.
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

/// Absent, with a note, for a fish that was not aged.
pub(super) fn age(row: &Row, notes: &mut Vec<String>) -> Read<Option<usize>> {
    if row.is_missing("age") {
        notes.push(format!("a fish has no age, and is dropped ({})", row.origin));
        return Ok(None);
    }
    let plus_group = row.text("age").strip_suffix('+').and_then(|age| age.parse().ok()).filter(|&age| age <= MAX_AGE);
    plus_group.map_or_else(|| Ok(row.whole("age", 0, MAX_AGE as i32)? as usize), Ok).map(Some)
}

/// Absent if the cell is empty. `wanted` says what `is_valid` accepts.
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

/// One of those, which must be there.
pub(super) fn needed(row: &Row, column: &str, read: fn(&Row, &str) -> Read<Option<f64>>) -> Read<f64> {
    read(row, column)?.ok_or_else(|| row.locate(column).error(format!("the row has no {column}")))
}

/// That of the value in `column`, from the column beside it. One that is not given is 0, with a note.
pub(super) fn cv(row: &Row, column: &str, sources: &mut Sources) -> Read<f64> {
    let (beside, value) = (format!("{column}_cv"), not_negative(row, column)?);
    match not_negative(row, &beside)? {
        Some(_) if value.is_none() => Err(row.locate(&beside).error(format!("the row has {beside}, but no {column}"))),
        Some(cv) => {
            sources.warnings.extend(outliers::cv(cv, row, &beside));
            Ok(cv)
        }
        None => {
            let remark = |_| format!("{column} has no CV, and is taken as exact ({})", row.origin);
            sources.notes.extend(value.filter(|&value| value > 0.0).map(remark));
            Ok(0.0)
        }
    }
}

/// The names in one column of any tables, each with a place. Letter case and spacing do not tell them apart.
pub(super) struct Names {
    column: &'static str,
    /// As each was first written.
    pub all: Vec<String>,
    by_text: HashMap<String, usize>,
    by_meaning: HashMap<String, usize>,
}

impl Names {
    pub fn of(column: &'static str) -> Self {
        Self { column, all: Vec::new(), by_text: HashMap::new(), by_meaning: HashMap::new() }
    }

    /// 0 throughout a table that lacks the column.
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
        self.all.extend((place == self.all.len()).then(|| text.to_owned()));
        self.by_text.insert(text.to_owned(), place);
        Ok(place)
    }

    /// For a message: ` of NAME`, or nothing.
    pub fn words(&self, place: usize) -> String {
        self.all.get(place).map_or(String::new(), |name| format!(" of {name}"))
    }

    /// Of fleets: those read, or else the one that `--fleet` gives, or `usual`.
    pub fn or_given(&self, given: Option<&str>, usual: &str) -> Read<Vec<String>> {
        match given {
            _ if self.all.is_empty() => Ok(vec![given.unwrap_or(usual).to_owned()]),
            None => Ok(self.all.clone()),
            Some(_) => {
                Err(Origin::file("--fleet").error("the table names its own fleets").help("leave the option out"))
            }
        }
    }
}

/// The subpopulation's share of each region's fish, or with no region of all the others'.
#[derive(Clone, Default)]
pub struct Shares(pub Vec<(Option<String>, f64)>);

impl Shares {
    /// The row's own comes first. Absent only if the table has a column of shares, and nothing gives this row's.
    pub(super) fn of(&self, table: &Table, row: &Row) -> Read<Option<f64>> {
        let own = optional(row, "share", "a share from 0 to 1", |share| (0.0..=1.0).contains(&share))?;
        let given = self.place(table, row).map(|place| self.0[place].1);
        Ok(own.or(given).or((!table.has("share")).then_some(1.0)))
    }

    /// Of the last share that names the row's region, or else the last that names none.
    fn place(&self, table: &Table, row: &Row) -> Option<usize> {
        let is_its =
            |name: &Option<String>| name.as_ref().is_some_and(|name| table.meaning(name) == row.meaning("region"));
        self.0.iter().rposition(|own| is_its(&own.0)).or(self.0.iter().rposition(|own| own.0.is_none()))
    }

    /// Refuses a region that the table lacks, and warns of a share that no row takes.
    pub(super) fn check(&self, table: &Table, regions: &[String], sources: &mut Sources) -> Read<()> {
        let taken: HashSet<usize> =
            table.rows().filter(|row| row.is_missing("share")).filter_map(|row| self.place(table, &row)).collect();
        for (_, (region, share)) in self.0.iter().enumerate().filter(|(place, _)| !taken.contains(place)) {
            let region = region.as_ref().map_or(String::new(), |name| format!("{name}="));
            sources.warnings.push(format!("--share {region}{share} has no effect, since its rows have other shares"));
        }
        let is_known = |name: &String| regions.iter().any(|own| table.meaning(own) == table.meaning(name));
        let stray = self.0.iter().filter_map(|own| own.0.as_ref()).find(|name| !is_known(name));
        stray.map_or(Ok(()), |name| {
            Err(unknown(&Origin::file("--share"), "region", name, regions)
                .help(format!("the table has: {}", regions.join(", "))))
        })
    }
}
