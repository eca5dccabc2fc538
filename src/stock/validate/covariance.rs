//! Checks of the covariances of indices.

use std::collections::BTreeSet;

use super::require::Allowed::{Any, Positive};
use super::require::*;
use crate::stock::{Covariance, Index, Stock, Year};

/// The most by which a correlation may differ from its mirror image, as rounding leaves it.
const ASYMMETRY: f64 = 1e-4;

pub(super) fn check(stock: &Stock) -> Checked {
    for (name, index) in stock.fleets.iter().filter_map(|fleet| Some((&fleet.name, fleet.index()?))) {
        if let Some(covariance) = &index.covariance {
            matrix(name, covariance)?;
            observations(name, index, covariance)?;
            ensure(index.errors.distribution.allows_covariance(), || {
                let message = format!("{} errors cannot have a covariance", index.errors.distribution.name());
                stock.locate(&format!("index.{name}.errors")).error(message)
            })?;
        }
    }
    Ok(())
}

fn matrix(name: &str, covariance: &Covariance) -> Checked {
    let rows = &covariance.rows;
    let what = format!("the covariance of \"{name}\"");
    for (place, row) in rows.iter().enumerate() {
        let cell = |column: usize| row.origin.column(&rows[column].year.to_string());
        Positive.check(row.values[place], &format!("the variance of \"{name}\" in {}", row.year), &cell(place))?;
        for (column, earlier) in rows[..place].iter().enumerate() {
            let value = row.values[column];
            let mirrored = earlier.values[place];
            Any.check(value, &what, &cell(column))?;
            let scale = (row.values[place] * earlier.values[column]).sqrt();
            ensure((value - mirrored).abs() <= ASYMMETRY * scale, || {
                cell(column).error(format!("{what} is not symmetric: it has {value} here, and {mirrored} opposite"))
            })?;
        }
    }
    let years: Vec<Year> = rows.iter().map(|row| row.year).collect();
    let valid_rows =
        Vec::from_iter(1..=rows.len()).partition_point(|&count| covariance.correlation_root(&years[..count]).is_some());
    let Some(row) = rows.get(valid_rows) else { return Ok(()) };
    let problem = row.origin.column(&row.year.to_string()).error(format!("{what} is not positive definite"));
    Err(problem.help(format!("the matrix is valid before {}; check that row for errors or rounding", row.year)))
}

fn observations(name: &str, index: &Index, covariance: &Covariance) -> Checked {
    let mut seen = BTreeSet::new();
    for row in index.observations.iter().filter(|row| row.used) {
        ensure(covariance.standard_error(row.year).is_some() && seen.insert(row.year), || {
            let problem = format!("the covariance of \"{name}\" has no row for this observation in {}", row.year);
            row.origin.column("year").error(problem).help("it needs one for each year, and a year has one observation")
        })?;
    }
    Ok(())
}
