//! The table of covariances between the years of an index.

use super::data::{RowKeys, year};
use super::fleet::no_catchability;
use crate::formats::table::{Row, Table};
use crate::stock::{Covariance, CovarianceRow, Fleet, InputError, Year};

/// A standard error that is this close to the root of its variance, as a share, differs by rounding.
const ROUNDING: f64 = 0.01;

/// Each fleet's rows make a square, with the columns of the same years.
pub(super) fn fill(table: &Table, keys: &RowKeys, fleets: &mut [Fleet]) -> Result<(), InputError> {
    let mut columns: Vec<String> = table.rows().filter_map(|row| Some(year(&row).ok()?.to_string())).collect();
    columns.sort_unstable();
    columns.dedup();
    table.rows().filter(|_| table.has("year")).try_for_each(|row| year(&row).map(drop))?;
    let columns: Vec<&str> = columns.iter().map(String::as_str).collect();
    table.expect(&[&["fleet", "year"], &columns[..]].concat(), &[])?;

    let mut by_fleet: Vec<Vec<(Year, Row)>> = vec![Vec::new(); fleets.len()];
    for row in table.rows() {
        let (rows, year) = (&mut by_fleet[keys.fleet(&row)?], year(&row)?);
        if rows.iter().any(|(earlier, _)| *earlier == year) {
            return Err(row.origin.column("year").error(format!("this row for {year} is given twice")));
        }
        rows.push((year, row));
    }
    for (Fleet { name, observed, .. }, rows) in fleets.iter_mut().zip(by_fleet).filter(|(_, rows)| !rows.is_empty()) {
        let index = observed.index_mut().ok_or_else(|| no_catchability(&rows[0].1.origin.column("fleet"), name))?;
        let own: Vec<String> = rows.iter().map(|(year, _)| year.to_string()).collect();
        let others: Vec<&str> =
            columns.iter().copied().filter(|column| own.iter().all(|year| year != column)).collect();
        let read = |&(year, row): &(Year, Row)| {
            if let Some(column) = others.iter().find(|column| !row.is_missing(column)) {
                return Err(row.locate(column).error(format!("the covariance of \"{name}\" has no row for {column}")));
            }
            let values = own.iter().map(|column| row.number(column)).collect::<Result<_, _>>()?;
            Ok(CovarianceRow { year, values, origin: row.origin.clone() })
        };
        index.covariance = Some(Covariance { rows: rows.iter().map(read).collect::<Result<_, _>>()? });
    }
    Ok(())
}

/// That of a row of indices. A covariance has the last word on it.
pub(super) fn standard_error(
    row: &Row,
    covariance: Option<&Covariance>,
    warnings: &mut Vec<String>,
) -> Result<f64, InputError> {
    let year = year(row)?;
    let Some(root) = covariance.and_then(|own| own.standard_error(year)) else { return row.number("log_se") };
    if let Some(given) = row.optional_number("log_se")?.filter(|given| (given - root).abs() > ROUNDING * root) {
        warnings.push(format!("the standard error {given} gives way to the covariance's {root} ({})", row.origin));
    }
    Ok(root)
}
