//! Typed values out of one row.

use super::axis::Axis;
use super::cell::{folded, is_missing, shown, unguarded};
use super::contents::Table;
use super::marks::Unread;
use super::record::Record;
use crate::formats::suggestion::unknown;
use crate::stock::{InputError, Origin};

/// One row of a table. A column that the table lacks reads as an empty cell.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    table: &'a Table,
    pub origin: &'a Origin,
    record: &'a Record,
}

impl<'a> Row<'a> {
    pub(super) fn new(table: &'a Table, record: &'a Record) -> Self {
        Self { table, origin: &record.origin, record }
    }

    fn place(&self, column: &str) -> Option<usize> {
        self.table.columns.iter().position(|name| name == column)
    }

    /// Where the file has the cell, which in a long table is on a line of its own.
    pub fn locate(&self, column: &str) -> Origin {
        let Record { cells, bin_lines, .. } = self.record;
        let bin = self.place(column).and_then(|place| (place + bin_lines.len()).checked_sub(cells.len()));
        match (bin, &self.table.value_column) {
            (Some(bin), Some(value_column)) => self.origin.line(bin_lines[bin]).column(value_column),
            _ => self.origin.column(column),
        }
    }

    /// The cell as text, which may be empty.
    pub fn text(&self, column: &str) -> &'a str {
        unguarded(self.place(column).map_or("", |place| &self.record.cells[place]))
    }

    /// The cell in one spelling for all cells that say the same, such as `2001` and `2001.0`.
    pub fn meaning(&self, column: &str) -> String {
        self.table.meaning(self.text(column))
    }

    pub fn is_missing(&self, column: &str) -> bool {
        is_missing(self.text(column))
    }

    fn wrong(&self, column: &str, wanted: &str) -> InputError {
        let found = match self.text(column) {
            "" => "an empty cell".to_owned(),
            text => format!("\"{}\"", shown(text)),
        };
        self.locate(column).error(format!("expected {wanted}, but found {found}"))
    }

    fn unless_totals(&self, problem: InputError) -> InputError {
        let is_totals = self.record.cells.iter().any(|cell| folded(cell).starts_with("total"));
        if is_totals { problem.help("delete any row of totals") } else { problem }
    }

    pub fn number(&self, column: &str) -> Result<f64, InputError> {
        let text = self.text(column);
        self.table.marks.read(text).map_err(|unread| match unread {
            Unread::Ambiguous(small, large) => self
                .locate(column)
                .error(format!("\"{text}\" may be {small} or {large}, and the other numbers do not show which"))
                .help("save the table with no separator of thousands, and with decimal points"),
            Unread::OtherMark => self
                .wrong(column, "a number")
                .help("use one decimal mark throughout the table; in a workbook, store numbers as numbers"),
            Unread::NotANumber => self.unless_totals(self.wrong(column, "a number")),
        })
    }

    pub fn optional_number(&self, column: &str) -> Result<Option<f64>, InputError> {
        if self.is_missing(column) { Ok(None) } else { self.number(column).map(Some) }
    }

    pub fn whole(&self, column: &str, least: i32, most: i32) -> Result<i32, InputError> {
        let number = self.number(column)?;
        let fits = number.fract() == 0.0 && (f64::from(least)..=f64::from(most)).contains(&number);
        if fits {
            Ok(number as i32)
        } else {
            Err(self.wrong(column, &format!("a whole number from {least} to {most}")))
        }
    }

    /// `default` stands for a missing value.
    pub fn flag(&self, column: &str, default: bool) -> Result<bool, InputError> {
        if self.is_missing(column) {
            return Ok(default);
        }
        match (folded(self.text(column)).as_str(), self.table.marks.read(self.text(column))) {
            ("true" | "t" | "yes" | "y", _) | (_, Ok(1.0)) => Ok(true),
            ("false" | "f" | "no" | "n", _) | (_, Ok(0.0)) => Ok(false),
            _ => Err(self.wrong(column, "true or false")),
        }
    }

    /// The place among `names` of the one that the cell holds, in any letter case and with any spacing.
    pub fn choice(&self, column: &str, names: &[impl AsRef<str>]) -> Result<usize, InputError> {
        let given = self.text(column);
        if let Some(place) = names.iter().position(|name| name.as_ref().trim() == given) {
            return Ok(place);
        }
        let plain = folded(given);
        let mut alike = names.iter().map(AsRef::as_ref).enumerate().filter(|(_, name)| folded(name) == plain);
        match (alike.next(), alike.next()) {
            (Some((place, _)), None) => Ok(place),
            (Some((_, one)), Some((_, other))) => {
                Err(self.locate(column).error(format!("\"{}\" may be \"{one}\" or \"{other}\"", shown(given))))
            }
            (None, _) => {
                Err(self.unless_totals(unknown(&self.locate(column), &column.replace('_', " "), &shown(given), names)))
            }
        }
    }

    pub fn by_age(&self, ages: &[usize]) -> Result<Vec<f64>, InputError> {
        ages.iter().map(|age| self.number(&age.to_string())).collect()
    }

    pub fn by_bin(&self, bins: &[f64]) -> Result<Vec<f64>, InputError> {
        bins.iter().map(|&bin| self.number(&Axis::heading(bin))).collect()
    }

    /// Like [`by_age`](Self::by_age), or nothing if every age is missing.
    pub fn optional_by_age(&self, ages: &[usize]) -> Result<Option<Vec<f64>>, InputError> {
        let bins: Vec<f64> = ages.iter().map(|&age| age as f64).collect();
        self.optional_by_bin(&bins)
    }

    /// Like [`by_bin`](Self::by_bin), or nothing if every bin is missing. A lone gap may be a zero or not: an error.
    pub fn optional_by_bin(&self, bins: &[f64]) -> Result<Option<Vec<f64>>, InputError> {
        let missing: Vec<String> = bins.iter().copied().map(Axis::heading).filter(|bin| self.is_missing(bin)).collect();
        let axis = self.table.axis.name();
        match missing.first() {
            None => self.by_bin(bins).map(Some),
            Some(_) if missing.len() == bins.len() => Ok(None),
            Some(bin) => {
                let problem = self.locate(bin).error(format!("{axis} {bin} has no value, though other {axis}s have"));
                Err(problem.help(format!(
                    "give a number, which may be 0; an observation is left out only if every {axis} is missing"
                )))
            }
        }
    }
}
