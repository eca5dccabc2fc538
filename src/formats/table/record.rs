//! A row of text, and the limits on a table's size.

use crate::stock::{InputError, Origin};

// Far above real use. Both are tested before the cells are stored.
const MAX_CELLS: usize = 10_000_000;
/// As many as a spreadsheet has.
const MAX_COLUMNS: usize = 16_384;

#[derive(Clone, Debug)]
pub(super) struct Record {
    pub origin: Origin,
    pub cells: Vec<String>,
    /// In a row that was gathered from a long table, the line of each bin's cell. Those cells come last.
    pub bin_lines: Vec<usize>,
}

impl Record {
    pub(super) fn new(origin: Origin, cells: Vec<String>) -> Self {
        Self { origin, cells, bin_lines: Vec::new() }
    }

    pub(super) fn line(&self) -> usize {
        self.origin.line.unwrap_or(0)
    }
}

/// Checks the width of the row on a line, and the count of cells up to its end.
pub(super) fn check_size(columns: usize, cells: usize, file: &Origin, line: usize) -> Result<(), InputError> {
    let excess = if columns > MAX_COLUMNS {
        format!("{MAX_COLUMNS} columns")
    } else if cells > MAX_CELLS {
        format!("{MAX_CELLS} cells")
    } else {
        return Ok(());
    };
    Err(file.line(line).error(format!("the table has more than {excess}")).help("docs/limits.md lists the limits"))
}
