//! What a step hands back, and the tables of a model as the steps write them.

use serde::Serialize;

use crate::formats::table::{Table, number_text, text_cell};
use crate::stock::{Origin, Year};

pub struct Prepared {
    /// A table as CSV, or lines of a model file.
    pub text: String,
    /// The result with every digit, and what was estimated on the way.
    pub json: serde_json::Value,
    pub converged: bool,
}

impl Prepared {
    pub(super) fn new(table: &Table, json: serde_json::Value) -> Self {
        Self { text: table.to_csv(), json, converged: true }
    }
}

/// Rounds to eight significant digits.
pub(super) fn rounded(number: f64) -> f64 {
    format!("{number:.7e}").parse().unwrap_or(number)
}

/// A number as a cell of a table, which is empty if the number is not finite.
pub(super) fn cell(number: f64) -> String {
    if number.is_finite() { number_text(rounded(number)) } else { String::new() }
}

/// Adds a row of some cells of text and then some numbers.
pub(super) fn push(table: &mut Table, named: impl IntoIterator<Item = String>, numbers: &[f64]) {
    table.push(&Origin::default(), named.into_iter().chain(numbers.iter().copied().map(cell)), &[]);
}

/// The SD of the logarithm of a lognormal with this CV: `sqrt(ln(1 + CV^2))`.
pub(super) fn log_sd(cv: f64) -> f64 {
    (cv * cv).ln_1p().sqrt()
}

/// When and by whom something was observed, in the model's own years and months.
#[derive(Clone, Serialize)]
pub(super) struct Occasion {
    pub fleet: String,
    pub year: Year,
    pub month: f64,
}

impl Occasion {
    pub fn cells(&self) -> [String; 3] {
        [self.year.to_string(), cell(self.month), text_cell(&self.fleet)]
    }
}

#[derive(Serialize)]
pub(super) struct IndexRow {
    #[serde(flatten)]
    pub occasion: Occasion,
    pub value: f64,
    pub cv: f64,
    pub log_se: f64,
}

impl IndexRow {
    pub fn new(occasion: Occasion, value: f64, cv: f64) -> Self {
        Self { occasion, value, cv, log_se: log_sd(cv) }
    }

    pub fn table(rows: &[Self]) -> Table {
        let mut table = Table::new(&["year", "month", "fleet", "value", "log_se"], []);
        for row in rows {
            push(&mut table, row.occasion.cells(), &[row.value, row.log_se]);
        }
        table
    }
}

pub(super) fn composition_table(plus_age: usize) -> Table {
    Table::new(&["year", "month", "fleet", "sample_size"], 0..=plus_age)
}

pub(super) fn weight_table(plus_age: usize) -> Table {
    Table::new(&["quantity", "fleet", "year", "season"], 0..=plus_age)
}
