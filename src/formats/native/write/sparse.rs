//! A table whose optional columns are left out if they are empty in every row.

use crate::formats::table::Table;
use crate::stock::Origin;

pub(super) struct SparseTable {
    columns: Vec<&'static str>,
    /// The place of the first optional column.
    first_optional: usize,
    rows: Vec<Row>,
}

struct Row {
    origin: Origin,
    /// One for each named column.
    cells: Vec<String>,
    by_age: Vec<f64>,
}

impl SparseTable {
    pub(super) fn new(always: &[&'static str], optional: &[&'static str]) -> Self {
        Self { columns: [always, optional].concat(), first_optional: always.len(), rows: Vec::new() }
    }

    pub(super) fn push(&mut self, origin: &Origin, cells: impl IntoIterator<Item = String>, by_age: &[f64]) {
        self.rows.push(Row { origin: origin.clone(), cells: cells.into_iter().collect(), by_age: by_age.to_vec() });
    }

    pub(super) fn finish(self, ages: impl IntoIterator<Item = usize>) -> Table {
        let is_kept =
            |&column: &usize| column < self.first_optional || self.rows.iter().any(|row| !row.cells[column].is_empty());
        let kept: Vec<usize> = (0..self.columns.len()).filter(is_kept).collect();
        let mut table = Table::new(&kept.iter().map(|&column| self.columns[column]).collect::<Vec<_>>(), ages);
        for row in &self.rows {
            table.push(&row.origin, kept.iter().map(|&column| row.cells[column].clone()), &row.by_age);
        }
        table
    }
}
