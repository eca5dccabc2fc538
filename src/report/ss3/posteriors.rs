//! The layout of the `.sso` files, a row for each draw, and the columns of `posteriors.sso`.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::labels::labels;
use super::places::{Cell, places, unplaced};
use crate::formats::Sources;
use crate::formats::ss3::BiomassRatio;
use crate::stock::{Scale, Stock};

/// A label, and the value in each draw. The chains follow one another.
pub struct Column {
    pub(super) label: String,
    pub(super) values: Vec<f64>,
}

impl Column {
    /// Each draw's value over its own denominator.
    pub(super) fn over(mut self, denominators: &[f64]) -> Self {
        for (value, denominator) in self.values.iter_mut().zip(denominators) {
            *value /= denominator;
        }
        self
    }
}

/// What a run keeps of its source files, so that it can write the same columns again.
#[derive(Serialize, Deserialize)]
pub struct Columns {
    /// The estimated numbers that SS3 has, in its order, and then any others.
    parameters: Vec<Heading>,
    pub(super) spr_basis: Option<i32>,
    pub(super) biomass_ratio: Option<BiomassRatio>,
}

/// A label, the name of its value, and whether SS3 holds the logarithm. A run stores these as arrays.
type Heading = (String, String, bool);

impl Columns {
    pub fn new(stock: &Stock, sources: &Sources) -> Self {
        let names = value_names(stock);
        let mut parameters = Vec::new();
        let mut add_heading = |cell: Cell, label: &str, scale: Scale| {
            if let Some(name) = names.get(&cell) {
                parameters.push((label.to_owned(), name.clone(), scale == Scale::Log));
            }
        };
        let places = places(stock, sources);
        for place in &places {
            for (cell, title) in place.cells.iter().zip(&place.slot.titles) {
                if let Some(cell) = *cell {
                    add_heading(cell, title, place.scale);
                }
            }
        }
        let usual: BTreeMap<_, _> = stock.estimated().map(|(id, parameter)| (id, labels(stock, parameter))).collect();
        for (id, index) in unplaced(stock, &places) {
            let (label, scale) = &usual[&id][index];
            add_heading((id, index), label, *scale);
        }
        Self { parameters, spr_basis: sources.ss3.spr_basis, biomass_ratio: sources.ss3.biomass_ratio }
    }
}

/// The name of each estimated number.
fn value_names(stock: &Stock) -> BTreeMap<Cell, String> {
    let mut names = BTreeMap::new();
    for (id, parameter) in stock.estimated() {
        for (index, name) in parameter.value_names().into_iter().enumerate() {
            names.insert((id, index), name);
        }
    }
    names
}

/// Every estimated number, on SS3's scale.
pub fn parameter_columns(stock: &Stock, columns: &Columns, estimates: &BTreeMap<Cell, Vec<f64>>) -> Vec<Column> {
    let cells: BTreeMap<String, Cell> = value_names(stock).into_iter().map(|(cell, name)| (name, cell)).collect();
    let column = |(label, name, is_log): &Heading| {
        let values = estimates.get(cells.get(name)?)?.iter().map(|&value| if *is_log { value.ln() } else { value });
        Some(Column { label: label.clone(), values: values.collect() })
    };
    columns.parameters.iter().filter_map(column).collect()
}

/// Writes a header and a row for each of `objectives`, separated by spaces.
pub fn write_columns(file: &mut dyn Write, objectives: &[f64], columns: &[Column]) -> io::Result<()> {
    write!(file, "Iter Objective_function")?;
    for Column { label, .. } in columns {
        // R's read.table splits at a space, and gives quotes and # meanings of their own.
        let is_special = |character: char| character.is_whitespace() || matches!(character, '#' | '"' | '\'');
        write!(file, " {}", label.replace(is_special, "_"))?;
    }
    for (draw, objective) in objectives.iter().enumerate() {
        write!(file, "\n{} {objective:.9e}", draw + 1)?;
        for column in columns {
            write!(file, " {:.9e}", column.values[draw])?;
        }
    }
    writeln!(file)
}
