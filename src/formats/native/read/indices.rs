//! The table of indices of abundance.

use super::cells::{RowKeys, super_period, timing, year};
use super::covariances;
use super::observations::no_catchability;
use crate::formats::Sources;
use crate::formats::native::observations::check_outside_super_period;
use crate::formats::native::vocabulary::{SUPER_PERIOD, SUPER_PERIOD_WEIGHT};
use crate::formats::table::Table;
use crate::stock::{Fleet, IndexObservation, InputError};

/// Gives the fleets' indices their values. Any covariances must be there already.
pub(super) fn fill(
    table: &Table,
    keys: &RowKeys,
    fleets: &mut [Fleet],
    sources: &mut Sources,
) -> Result<(), InputError> {
    table.expect(
        &["year", "month", "fleet", "value", "log_se"],
        &["used", "timing", SUPER_PERIOD, SUPER_PERIOD_WEIGHT],
    )?;
    for row in table.rows() {
        let year = year(&row)?;
        let Fleet { name, observed, .. } = &mut fleets[keys.fleet(&row)?];
        let Some(value) = row.optional_number("value")? else {
            check_outside_super_period(&row)?;
            let note = format!("the index \"{name}\" has no value in {year}, so the row is left out ({})", row.origin);
            sources.notes.push(note);
            continue;
        };
        let index = observed.index_mut().ok_or_else(|| no_catchability(&row.origin.column("fleet"), name))?;
        index.observations.push(IndexObservation {
            year,
            month: row.number("month")?,
            timing: timing(&row)?,
            value,
            log_se: covariances::standard_error(&row, index.covariance.as_ref(), &mut sources.warnings)?,
            super_period: super_period(&row)?,
            used: row.flag("used", true)?,
            origin: row.origin.clone(),
        });
    }
    warn_of_empty_repeats(table, keys, fleets, &mut sources.warnings)
}

/// A row with no value that repeats the time of a fitted one was probably meant to drop it.
fn warn_of_empty_repeats(
    table: &Table,
    keys: &RowKeys,
    fleets: &[Fleet],
    warnings: &mut Vec<String>,
) -> Result<(), InputError> {
    for row in table.rows().filter(|row| row.is_missing("value")) {
        let fleet = &fleets[keys.fleet(&row)?];
        let year = year(&row)?;
        let mut same_time =
            fleet.index_rows().filter(|other| other.year == year && row.number("month") == Ok(other.month));
        if let Some(fitted) = same_time.find(|other| other.used) {
            warnings.push(format!(
                "possible slip: the index \"{}\" in {year} is given again with no value, but is still fitted; to drop \
                 it, mark its first row as unused, and delete the other ({})",
                fleet.name, fitted.origin
            ));
        }
    }
    Ok(())
}
