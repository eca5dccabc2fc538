//! Several files of one kind as one table.

use super::axis::Axis;
use super::cell::number_text;
use super::contents::Table;
use super::marks::{Marks, is_number};
use super::record::check_size;
use crate::stock::InputError;

impl Table {
    /// With the rows of `other` below its own. A column that only one of them has is empty in the other's rows.
    pub fn above(mut self, mut other: Self) -> Result<Self, InputError> {
        let axis = self.axis;
        if axis != Axis::Size && self.bins() != other.bins() {
            let problem =
                other.origin.error(format!("the {}s of this table are not those of the one before it", axis.name()));
            return Err(problem.help(format!("the other is at {}", self.origin)));
        }
        for table in [&mut self, &mut other] {
            table.expect_among(&[], &[])?;
            table.use_decimal_points()?;
        }
        let added: Vec<&String> = other.columns.iter().filter(|name| !self.has(name)).collect();
        self.headers.extend(added.iter().map(|&name| (name.clone(), other.origin.clone())));
        let mut columns: Vec<String> = self.columns.iter().chain(added).cloned().collect();
        // The cells of a row that was gathered from a long table are known by coming last, in the order of their bins.
        columns.sort_by_key(|name| axis.bin(name).map(f64::to_bits));
        let bins: Vec<f64> = columns.iter().filter_map(|name| axis.bin(name)).collect();
        let cells = columns.len().saturating_mul(self.rows.len() + other.rows.len());
        check_size(columns.len(), cells, &other.origin, other.origin.line.unwrap_or(1))?;
        for table in [&mut self, &mut other] {
            let places: Vec<_> =
                columns.iter().map(|name| table.columns.iter().position(|column| column == name)).collect();
            let own_bins = table.bins();
            for row in &mut table.rows {
                if !row.bin_lines.is_empty() {
                    let place = |bin: &f64| own_bins.binary_search_by(|own| own.total_cmp(bin));
                    let line = |bin: &f64| place(bin).map_or(row.line(), |place| row.bin_lines[place]);
                    row.bin_lines = bins.iter().map(line).collect();
                }
                row.cells =
                    places.iter().map(|place| place.map(|at| row.cells[at].clone()).unwrap_or_default()).collect();
            }
        }
        self.rows.append(&mut other.rows);
        Ok(Self { columns, value_column: self.value_column.or(other.value_column), ..self })
    }

    /// Writes each number that has a mark plainly, since files may differ in their marks.
    fn use_decimal_points(&mut self) -> Result<(), InputError> {
        for place in 0..self.columns.len() {
            let plain = |row: super::Row| {
                let column = &self.columns[place];
                let text = row.text(column);
                let is_marked =
                    is_number(text) && (text.contains(',') || (text.contains('.') && self.marks.has_commas()));
                is_marked.then(|| row.number(column).map(number_text)).transpose()
            };
            let cells = self.rows().map(plain).collect::<Result<Vec<_>, _>>()?;
            for (row, cell) in self.rows.iter_mut().zip(cells) {
                if let Some(cell) = cell {
                    row.cells[place] = cell;
                }
            }
        }
        self.marks = Marks::POINT;
        Ok(())
    }
}
