//! Numbers, rows and phases, each with its place in the file.

use std::ops::RangeInclusive;

use crate::formats::ss3::tokens::{Read, Tokens};
use crate::stock::Origin;

#[derive(Clone, Default)]
pub(in crate::formats) struct Cell {
    pub value: f64,
    pub origin: Origin,
}

#[derive(Clone, Default)]
pub(in crate::formats) struct Row {
    pub values: Vec<f64>,
    pub origin: Origin,
}

pub(in crate::formats) trait Values {
    fn cell(&mut self, name: &str) -> Read<Cell>;
    fn cell_within(&mut self, name: &str, allowed: RangeInclusive<f64>) -> Read<Cell>;
    fn values(&mut self, count: usize, name: &str, allowed: RangeInclusive<f64>) -> Read<Row>;
    fn rows(&mut self, rows: usize, columns: usize, name: &str, allowed: RangeInclusive<f64>) -> Read<Vec<Row>>;
    /// A pointer, counted from 1 in the file and from 0 here.
    fn place(&mut self, name: &str, count: usize) -> Read<usize>;
    fn phase(&mut self, name: &str) -> Read<Option<u32>>;
}

impl Values for Tokens<'_> {
    fn cell(&mut self, name: &str) -> Read<Cell> {
        Ok(Cell { value: self.number(name)?, origin: self.here() })
    }

    fn cell_within(&mut self, name: &str, allowed: RangeInclusive<f64>) -> Read<Cell> {
        let cell = self.cell(name)?;
        match (*allowed.start(), *allowed.end()) {
            _ if allowed.contains(&cell.value) => Ok(cell),
            (least, f64::MAX) => Err(self.invalid(format_args!("{least} or more"))),
            (least, most) => Err(self.invalid(format_args!("a value from {least} to {most}"))),
        }
    }

    fn values(&mut self, count: usize, name: &str, allowed: RangeInclusive<f64>) -> Read<Row> {
        let values = (0..count).map(|_| Ok(self.cell_within(name, allowed.clone())?.value)).collect::<Read<_>>()?;
        Ok(Row { values, origin: self.here() })
    }

    fn rows(&mut self, rows: usize, columns: usize, name: &str, allowed: RangeInclusive<f64>) -> Read<Vec<Row>> {
        (0..rows).map(|_| self.values(columns, name, allowed.clone())).collect()
    }

    fn place(&mut self, name: &str, count: usize) -> Read<usize> {
        Ok(self.count(name, 1..=count)? - 1)
    }

    fn phase(&mut self, name: &str) -> Read<Option<u32>> {
        Ok(u32::try_from(self.integer(name)?).ok().filter(|&phase| phase > 0))
    }
}
