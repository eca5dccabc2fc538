//! The table of covariates.

use super::cells::year;
use crate::formats::table::Table;
use crate::stock::{Definition, InputError};

/// Reads the covariates, and keeps the place of each row, for the check of gaps.
pub(super) fn fill(table: &Table, definition: &mut Definition, notes: &mut Vec<String>) -> Result<(), InputError> {
    table.expect(&["year", "name", "value"], &[])?;
    for row in table.rows() {
        let name = row.text("name");
        let year = year(&row)?;
        let value = row.optional_number("value")?;
        let origin = row.origin.column(if value.is_some() { "year" } else { "value" });
        if definition.origins.insert(format!("covariates.{name}.{year}"), origin).is_some() {
            return Err(row.origin.column("year").error(format!("the covariate \"{name}\" is given twice in {year}")));
        }
        match value {
            Some(value) => {
                definition.covariates.entry(name.to_owned()).or_default().insert(year, value);
            }
            None => notes.push(format!("a covariate has no value, so the row is left out ({})", row.origin)),
        }
    }
    Ok(())
}
