//! The tables of recorded catches and of fixed projected catches.

use super::cells::{RowKeys, year};
use crate::formats::native::vocabulary::DEFAULT_CATCH_LOG_SE;
use crate::formats::table::{Row, Table};
use crate::stock::{Calendar, Catch, FixedAmount, FixedFishing, Fleet, InputError, Year};

/// Gives the fisheries their catches.
pub(super) fn fill(
    table: &Table,
    keys: &RowKeys,
    fleets: &mut [Fleet],
    calendar: &Calendar,
    warnings: &mut Vec<String>,
) -> Result<(), InputError> {
    table.expect(&["year", "fleet", "catch"], &["season", "log_se"])?;
    let mut latest = Year::MIN;
    for row in table.rows() {
        let Fleet { name, catches, predation, .. } = &mut fleets[keys.fleet(&row)?];
        let Some(catches) = catches else {
            let kind = if predation.is_some() { "predator" } else { "survey" };
            let problem = row.origin.column("fleet").error(format!("\"{name}\" is a {kind}, and takes no catch"));
            return Err(problem.help("give it type = \"fishery\", or delete the row"));
        };
        let year = year(&row)?;
        latest = latest.max(year);
        catches.records.push(Catch {
            year,
            season: keys.season(&row)?,
            amount: row.number("catch")?,
            log_se: row.optional_number("log_se")?.unwrap_or(DEFAULT_CATCH_LOG_SE),
            origin: row.origin.clone(),
        });
    }
    let last_year = calendar.last_year;
    if latest < last_year
        && let Some(file) = &table.origin().file
    {
        let file = file.display();
        warnings.push(format!("{file} has no row for the last year, {last_year}, so its catch is 0: is it cut off?"));
    }
    Ok(())
}

pub(super) fn projected(table: &Table, keys: &RowKeys) -> Result<Vec<FixedFishing>, InputError> {
    table.expect(&["year", "fleet"], &["season", "catch", "retained_catch", "fishing_mortality"])?;
    table.rows().map(|row| fixed_fishing(&row, keys)).collect()
}

fn fixed_fishing(row: &Row, keys: &RowKeys) -> Result<FixedFishing, InputError> {
    let catch = row.optional_number("catch")?;
    let retained = row.optional_number("retained_catch")?;
    let amount = match (catch, retained, row.optional_number("fishing_mortality")?) {
        (Some(catch), None, None) => FixedAmount::Catch(catch),
        (None, Some(retained), None) => FixedAmount::Retained(retained),
        (None, None, Some(rate)) => FixedAmount::Rate(rate),
        _ => {
            return Err(row
                .origin
                .column("catch")
                .error("the row needs one of catch, retained_catch and fishing_mortality"));
        }
    };
    let season = keys.season(row)?;
    let fleet = keys.fleet(row)?;
    Ok(FixedFishing { year: year(row)?, season, fleet, amount, origin: row.origin.clone() })
}
