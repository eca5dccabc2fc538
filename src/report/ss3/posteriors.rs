//! The layout of the `.sso` files, a row for each draw, and the columns of `posteriors.sso`.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::labels::labels;
use super::places::{Cell, places, unplaced};
use crate::formats::Sources;
use crate::stock::{Scale, Stock};

/// A label, and the value in each draw. The chains follow one another.
pub struct Column {
    pub(super) label: String,
    pub(super) values: Vec<f64>,
}

impl Column {
    /// Each draw's value over its own denominator.
    pub(super) fn over(mut self, denominators: &[f64]) -> Self {
        self.values.iter_mut().zip(denominators).for_each(|(value, denominator)| *value /= denominator);
        self
    }
}

/// Every estimated number on SS3's scale: those that SS3 has in its order, and then any others.
pub fn parameter_columns(stock: &Stock, sources: &Sources, estimates: &BTreeMap<Cell, Vec<f64>>) -> Vec<Column> {
    let usual: BTreeMap<_, _> = stock.estimated().map(|(id, parameter)| (id, labels(stock, parameter))).collect();
    let column = |cell: Cell, label: &str, scale: Scale| {
        let values = estimates.get(&cell)?.iter().map(|&value| scale.apply(value));
        Some(Column { label: label.to_owned(), values: values.collect() })
    };
    let places = places(stock, sources);
    let placed = places.iter().flat_map(|place| {
        place.cells.iter().zip(&place.slot.titles).filter_map(|(cell, title)| column((*cell)?, title, place.scale))
    });
    let others = unplaced(stock, &places).into_iter().filter_map(|(id, place)| {
        let (label, scale) = &usual[&id][place];
        column((id, place), label, *scale)
    });
    placed.chain(others).collect()
}

/// Writes a header and a row for each of `objectives`, separated by spaces.
pub fn write_columns(file: &mut dyn Write, objectives: &[f64], columns: &[Column]) -> io::Result<()> {
    write!(file, "Iter Objective_function")?;
    for Column { label, .. } in columns {
        // R's read.table splits at a space, and gives quotes and # meanings of their own.
        write!(file, " {}", label.replace(|one: char| one.is_whitespace() || matches!(one, '#' | '"' | '\''), "_"))?;
    }
    for (draw, objective) in objectives.iter().enumerate() {
        write!(file, "\n{} {objective:.9e}", draw + 1)?;
        columns.iter().try_for_each(|column| write!(file, " {:.9e}", column.values[draw]))?;
    }
    writeln!(file)
}
