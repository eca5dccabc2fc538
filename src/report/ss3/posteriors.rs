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
        self.values.iter_mut().zip(denominators).for_each(|(value, denominator)| *value /= denominator);
        self
    }
}

/// What a run keeps of its source files, so that it can write the same columns again.
#[derive(Serialize, Deserialize)]
pub struct Columns {
    /// Those that SS3 has, in its order, and then any others.
    parameters: Vec<Heading>,
    pub(super) spr_basis: Option<i32>,
    pub(super) biomass_ratio: Option<BiomassRatio>,
}

/// A label, the name of its value, and whether SS3 holds the logarithm.
type Heading = (String, String, bool);

impl Columns {
    pub fn new(stock: &Stock, sources: &Sources) -> Self {
        let (names, places) = (value_names(stock), places(stock, sources));
        let usual: BTreeMap<_, _> = stock.estimated().map(|(id, parameter)| (id, labels(stock, parameter))).collect();
        let heading = |cell: Cell, label: &str, scale: Scale| {
            Some((label.to_owned(), names.get(&cell)?.clone(), scale == Scale::Log))
        };
        let placed = places.iter().flat_map(|place| {
            place.cells.iter().zip(&place.slot.titles).filter_map(|(cell, title)| heading((*cell)?, title, place.scale))
        });
        let others = unplaced(stock, &places).into_iter().filter_map(|(id, place)| {
            let (label, scale) = &usual[&id][place];
            heading((id, place), label, *scale)
        });
        Self {
            parameters: placed.chain(others).collect(),
            spr_basis: sources.ss3_spr_basis,
            biomass_ratio: sources.ss3_biomass_ratio,
        }
    }
}

/// Of each estimated number.
fn value_names(stock: &Stock) -> BTreeMap<Cell, String> {
    stock.estimated().flat_map(|(id, own)| (0..).map(move |place| (id, place)).zip(own.value_names())).collect()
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
        write!(file, " {}", label.replace(|one: char| one.is_whitespace() || matches!(one, '#' | '"' | '\''), "_"))?;
    }
    for (draw, objective) in objectives.iter().enumerate() {
        write!(file, "\n{} {objective:.9e}", draw + 1)?;
        columns.iter().try_for_each(|column| write!(file, " {:.9e}", column.values[draw]))?;
    }
    writeln!(file)
}
