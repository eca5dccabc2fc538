//! The table of ageing errors.

use std::collections::BTreeMap;

use super::cells::all_ages;
use crate::formats::native::vocabulary::READ_AS;
use crate::formats::table::{Row, Table};
use crate::stock::{AgeRow, Ageing, AgeingError, Dimensions, InputError, MAX_AGE};

/// Puts the table's ageing errors before those that the model file gives as curves.
pub(super) fn fill(table: &Table, ageing: &mut Ageing, dimensions: &Dimensions) -> Result<(), InputError> {
    let tabled = read(table, dimensions)?;
    for AgeingError { name, origin, .. } in &tabled {
        if ageing.errors.iter().any(|modelled| modelled.name == *name) {
            let message = format!("the ageing error \"{name}\" is both in this table and under [ageing_error]");
            return Err(origin.column("name").error(message).help("delete one of the two"));
        }
    }
    ageing.errors.splice(..0, tabled);
    Ok(())
}

/// Each ageing error has a row of SDs, and one of means unless it is unbiased; or else a row for each age read.
fn read(table: &Table, dimensions: &Dimensions) -> Result<Vec<AgeingError>, InputError> {
    let ages = all_ages(table, &["name", "quantity"], &[], dimensions)?;
    let mut errors: Vec<AgeingError> = Vec::new();
    for row in table.rows() {
        let name = row.text("name");
        if name.is_empty() {
            return Err(row.origin.column("name").error("an ageing error has no name"));
        }
        let place = errors.iter().position(|error| error.name == name).unwrap_or(errors.len());
        if place == errors.len() {
            errors.push(AgeingError {
                curves: None,
                name: name.into(),
                mean: Vec::new(),
                sd: Vec::new(),
                read_as: BTreeMap::new(),
                origin: row.origin.clone(),
            });
        }
        add_row(&mut errors[place], &row, &ages)?;
    }
    let is_mixed = |error: &&AgeingError| !(error.read_as.is_empty() || (error.mean.is_empty() && error.sd.is_empty()));
    if let Some(AgeingError { name, origin, .. }) = errors.iter().find(is_mixed) {
        let message = format!("the ageing error \"{name}\" has both rows of ages read, and a mean or sd");
        return Err(origin.column("quantity").error(message));
    }
    for error in errors.iter_mut().filter(|error| error.read_as.is_empty()) {
        if error.sd.is_empty() {
            let message = format!("the ageing error \"{}\" has no row of sd", error.name);
            return Err(error.origin.column("quantity").error(message));
        }
        if error.mean.is_empty() {
            error.mean = ages.iter().map(|&age| age as f64 + 0.5).collect();
        }
    }
    Ok(errors)
}

fn add_row(error: &mut AgeingError, row: &Row, ages: &[usize]) -> Result<(), InputError> {
    let values = if let Some(age) = age_read(row) {
        let empty = AgeRow::new(Vec::new(), row.origin.clone());
        &mut error.read_as.entry(age).or_insert(empty).values
    } else if row.choice("quantity", &["mean", "sd", "read_AGE"])? == 0 {
        &mut error.mean
    } else {
        // "read_AGE" is only there to be suggested, and is no quantity itself.
        row.choice("quantity", &["mean", "sd"])?;
        error.origin = row.origin.clone();
        &mut error.sd
    };
    if !std::mem::replace(values, row.by_age(ages)?).is_empty() {
        let message = format!("the {} of the ageing error \"{}\" is given twice", row.text("quantity"), error.name);
        return Err(row.origin.column("quantity").error(message));
    }
    Ok(())
}

/// The age in a quantity such as `read_3`.
fn age_read(row: &Row) -> Option<usize> {
    row.text("quantity").to_lowercase().strip_prefix(READ_AS)?.parse().ok().filter(|&age| age <= MAX_AGE)
}
