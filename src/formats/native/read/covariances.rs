//! The table of covariances between the years of an index.

use super::cells::{RowKeys, year};
use super::observations::no_catchability;
use crate::formats::table::{Row, Table};
use crate::stock::{Covariance, CovarianceRow, Fleet, InputError, Year};

/// A standard error that is this close to the root of its variance, as a share, differs by rounding.
const ROUNDING: f64 = 0.01;

/// Each fleet's rows make a square, with the columns of the same years.
pub(super) fn fill(table: &Table, keys: &RowKeys, fleets: &mut [Fleet]) -> Result<(), InputError> {
    let mut columns: Vec<String> = table.rows().filter_map(|row| Some(year(&row).ok()?.to_string())).collect();
    columns.sort_unstable();
    columns.dedup();
    // A year that is not one must be reported as that, and not as an unknown column.
    if table.has("year") {
        for row in table.rows() {
            year(&row)?;
        }
    }
    let columns: Vec<&str> = columns.iter().map(String::as_str).collect();
    table.expect(&[&["fleet", "year"], &columns[..]].concat(), &[])?;

    let mut by_fleet: Vec<Vec<(Year, Row)>> = vec![Vec::new(); fleets.len()];
    for row in table.rows() {
        let rows = &mut by_fleet[keys.fleet(&row)?];
        let year = year(&row)?;
        if rows.iter().any(|(earlier, _)| *earlier == year) {
            return Err(row.origin.column("year").error(format!("this row for {year} is given twice")));
        }
        rows.push((year, row));
    }
    for (Fleet { name, observed, .. }, rows) in fleets.iter_mut().zip(by_fleet) {
        let Some((_, first)) = rows.first() else { continue };
        let index = observed.index_mut().ok_or_else(|| no_catchability(&first.origin.column("fleet"), name))?;
        index.covariance = Some(covariance(name, &rows, &columns)?);
    }
    Ok(())
}

/// One fleet's matrix. `columns` has the years of all fleets.
fn covariance(fleet: &str, rows: &[(Year, Row)], columns: &[&str]) -> Result<Covariance, InputError> {
    let years: Vec<String> = rows.iter().map(|(year, _)| year.to_string()).collect();
    let others: Vec<&str> = columns.iter().copied().filter(|column| years.iter().all(|year| year != column)).collect();
    let mut matrix = Vec::new();
    for &(year, row) in rows {
        if let Some(column) = others.iter().find(|column| !row.is_missing(column)) {
            return Err(row.locate(column).error(format!("the covariance of \"{fleet}\" has no row for {column}")));
        }
        let values = years.iter().map(|column| row.number(column)).collect::<Result<_, _>>()?;
        matrix.push(CovarianceRow { year, values, origin: row.origin.clone() });
    }
    Ok(Covariance { rows: matrix })
}

/// The standard error of a row of indices. A covariance that has the row's year overrides it.
pub(super) fn standard_error(
    row: &Row,
    covariance: Option<&Covariance>,
    warnings: &mut Vec<String>,
) -> Result<f64, InputError> {
    let year = year(row)?;
    let Some(root) = covariance.and_then(|matrix| matrix.standard_error(year)) else { return row.number("log_se") };
    if let Some(given) = row.optional_number("log_se")?.filter(|given| (given - root).abs() > ROUNDING * root) {
        warnings.push(format!("the standard error {given} gives way to the covariance's {root} ({})", row.origin));
    }
    Ok(root)
}
