//! Checks of emigration and availability.

use super::data::{age_table, by_age};
use super::require::Allowed::Between;
use super::require::*;
use crate::stock::Stock;

pub(super) fn check(stock: &Stock) -> Checked {
    let (movement, calendar) = (&stock.biology.movement, &stock.calendar);
    for row in movement.availability.rows.values() {
        let mut sexes = row.values.chunks(calendar.ages());
        sexes.try_for_each(|sex| by_age(stock, sex, Between(0.0, 1.0), "availability", &row.origin))?;
    }
    let tables = [(&movement.emigration, "emigration"), (&movement.availability, "availability")];
    let mut given = tables.into_iter().filter(|(table, _)| !table.rows.is_empty());
    given.try_for_each(|(table, what)| age_table(stock, table, what, 0..calendar.seasons()))
}
