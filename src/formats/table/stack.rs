//! Several files of one kind as one table.

use super::cell::number_text;
use super::contents::Table;
use super::header::age;
use super::marks::{Marks, is_number};
use crate::stock::InputError;

impl Table {
    /// With the rows of `other` below its own. A column that only one of them has is empty in the other's rows.
    pub fn above(mut self, mut other: Self) -> Result<Self, InputError> {
        if self.ages() != other.ages() {
            let problem = other.origin.error("the ages of this table are not those of the one before it");
            return Err(problem.help(format!("the other is at {}", self.origin)));
        }
        for table in [&mut self, &mut other] {
            table.expect_among(&[], &[])?;
            table.use_decimal_points()?;
        }
        let added: Vec<&String> = other.columns.iter().filter(|name| !self.has(name)).collect();
        self.headers.extend(added.iter().map(|&name| (name.clone(), other.origin.clone())));
        let mut columns: Vec<String> = self.columns.iter().chain(added).cloned().collect();
        // The cells of a row that was gathered from a long table are known by coming last, in order of age.
        columns.sort_by_key(|name| age(name));
        for table in [&mut self, &mut other] {
            let places: Vec<_> =
                columns.iter().map(|name| table.columns.iter().position(|column| column == name)).collect();
            for row in &mut table.rows {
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
