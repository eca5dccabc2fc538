//! A table whose optional columns are left out if they are empty in every row.

use crate::formats::table::{Axis, Table, number_text};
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
    by_bin: Vec<Option<f64>>,
}

impl SparseTable {
    pub(super) fn new(always: &[&'static str], optional: &[&'static str]) -> Self {
        Self { columns: [always, optional].concat(), first_optional: always.len(), rows: Vec::new() }
    }

    pub(super) fn push(&mut self, origin: &Origin, cells: impl IntoIterator<Item = String>, by_bin: &[f64]) {
        self.push_with_gaps(origin, cells, by_bin.iter().copied().map(Some));
    }

    /// A bin without a value gets an empty cell.
    pub(super) fn push_with_gaps(
        &mut self,
        origin: &Origin,
        cells: impl IntoIterator<Item = String>,
        by_bin: impl Iterator<Item = Option<f64>>,
    ) {
        self.rows.push(Row { origin: origin.clone(), cells: cells.into_iter().collect(), by_bin: by_bin.collect() });
    }

    pub(super) fn finish(self, ages: impl IntoIterator<Item = usize>) -> Table {
        let ages: Vec<f64> = ages.into_iter().map(|age| age as f64).collect();
        self.finish_along(Axis::Age, &ages)
    }

    pub(super) fn finish_along(self, axis: Axis, bins: &[f64]) -> Table {
        let is_kept =
            |&column: &usize| column < self.first_optional || self.rows.iter().any(|row| !row.cells[column].is_empty());
        let kept: Vec<usize> = (0..self.columns.len()).filter(is_kept).collect();
        let names: Vec<&str> = kept.iter().map(|&column| self.columns[column]).collect();
        let mut table = Table::along(axis, &names, bins.iter().copied());
        for row in &self.rows {
            let values = row.by_bin.iter().map(|value| value.map(number_text).unwrap_or_default());
            table.push(&row.origin, kept.iter().map(|&column| row.cells[column].clone()).chain(values), &[]);
        }
        table
    }

    /// The finished table, if it has any rows.
    pub(super) fn unless_empty(self, axis: Axis, bins: &[f64]) -> Option<Table> {
        (!self.rows.is_empty()).then(|| self.finish_along(axis, bins))
    }
}
