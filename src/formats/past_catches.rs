//! A table of past catch targets, and the catches that were taken under them.

use std::collections::BTreeSet;
use std::path::Path;

use super::Sources;
use super::table::{Row, Table};
use crate::stock::{InputError, Origin, YEAR_LIMIT};

/// Two ratios would leave a prediction with no mean.
const LEAST_ROWS: usize = 3;

/// Each row's catch over its target.
pub fn catch_ratios(path: &Path, sources: &mut Sources) -> Result<Vec<f64>, InputError> {
    let table = Table::read(path, &Origin::file("--past-catches"), sources)?;
    table.expect(&["target", "catch"], &["year"])?;
    let mut ratios = Vec::new();
    let mut years = BTreeSet::new();
    for row in table.rows() {
        if table.has("year") && !years.insert(row.whole("year", -YEAR_LIMIT, YEAR_LIMIT)?) {
            return Err(row.origin.column("year").error("this year is given twice"));
        }
        ratios.push(positive(&row, "catch")? / positive(&row, "target")?);
    }
    if ratios.len() < LEAST_ROWS {
        let problem = table.origin().error(format!("{} rows cannot tell how well targets are met", ratios.len()));
        return Err(problem.help(format!("give {LEAST_ROWS} or more, or use --catch-sd")));
    }
    Ok(ratios)
}

fn positive(row: &Row, column: &str) -> Result<f64, InputError> {
    let value = row.number(column)?;
    if value > 0.0 && value.is_finite() {
        return Ok(value);
    }
    let problem = row.origin.column(column).error(format!("the {column} is {value}"));
    Err(problem.help("give a value above 0, or delete the row"))
}
