//! Checks of tables of values at age.

use super::data::season_exists;
use super::require::Allowed::{NotNegative, Positive};
use super::require::*;
use crate::stock::{AgeTable, MortalityByAge, Origin, Stock};

/// The population's weight and fecundity, and any table of natural mortality.
pub(super) fn biology(stock: &Stock) -> Checked {
    if !stock.biology.weights_from_growth() {
        weight_and_fecundity(stock)?;
    }
    natural_mortality(stock)
}

fn weight_and_fecundity(stock: &Stock) -> Checked {
    let calendar = &stock.calendar;
    let dimensions = &stock.dimensions;
    age_table(stock, &stock.biology.weight, "the population's weight", [0])?;
    let spawning = calendar.spawning().season;
    age_table(stock, &stock.biology.fecundity, "fecundity", [spawning])?;
    let rows = stock.biology.fecundity.with_groups().flat_map(|table| &table.rows);
    for (&(_, year), row) in rows.filter(|((season, _), _)| *season == spawning) {
        Positive.check(
            dimensions.of_sex(&row.values, 0).iter().sum(),
            &format!("the sum of fecundity over ages in {year}"),
            &row.origin,
        )?;
    }
    Ok(())
}

fn natural_mortality(stock: &Stock) -> Checked {
    let calendar = &stock.calendar;
    let dimensions = &stock.dimensions;
    if let MortalityByAge::Table { values, ages } = &stock.biology.mortality_by_age {
        age_table(stock, values, "natural mortality", 0..calendar.seasons())?;
        for row in values.with_groups().flat_map(|table| table.rows.values()) {
            for (sex, at_age) in dimensions.each_sex(&row.values).enumerate() {
                Positive.check(at_age[dimensions.plus_age], "natural mortality at the plus age", row.origin_of(sex))?;
            }
        }
        let key = "natural_mortality.table_ages";
        Positive.check(
            values.mean(calendar, dimensions, ages),
            "the table's mean natural mortality",
            &stock.locate(key),
        )?;
    }
    Ok(())
}

/// Each row must be whole and not negative, and each of `seasons` must have a row by the first year.
pub(super) fn age_table(
    stock: &Stock,
    table: &AgeTable,
    what: &str,
    seasons: impl IntoIterator<Item = usize>,
) -> Checked {
    let calendar = &stock.calendar;
    let dimensions = &stock.dimensions;
    let seasons: Vec<usize> = seasons.into_iter().collect();
    for (group, own) in &table.groups {
        let what =
            format!("{what} of growth pattern {}, settlement {}", group.growth_pattern + 1, group.settlement + 1);
        // The model looks for each group's rows in any season that the first group has.
        let needed = seasons.iter().copied().chain(table.rows.keys().map(|&(season, _)| season));
        let needed = needed.filter(|&season| table.find(calendar.first_year, season).is_some());
        age_table(stock, own, &what, needed.collect::<Vec<_>>())?;
    }
    for (&(season, _), row) in &table.rows {
        season_exists(stock, season, &row.origin)?;
        ensure(row.values.len() == dimensions.sexes * dimensions.ages(), || {
            row.origin.error(format!("{what} lacks some ages or a sex"))
        })?;
        for (sex, values) in dimensions.each_sex(&row.values).enumerate() {
            by_age(stock, values, NotNegative, what, row.origin_of(sex))?;
        }
    }
    for season in seasons {
        ensure(table.find(calendar.first_year, season).is_some(), || {
            stock
                .locate("tables.weights")
                .error(format!("{what} at age is missing for {}, season {}", calendar.first_year, season + 1))
                .help("give a row for the first year; a later year without one takes the latest row before it")
        })?;
    }
    Ok(())
}

/// One sex's values must cover every age, and be allowed.
pub(super) fn by_age(stock: &Stock, values: &[f64], allowed: Allowed, what: &str, origin: &Origin) -> Checked {
    ensure(values.len() == stock.dimensions.ages(), || {
        origin.error(format!("{what} has {} values, for the ages 0 to {}", values.len(), stock.dimensions.plus_age))
    })?;
    match values.iter().position(|&value| !allowed.holds(value)) {
        Some(age) => allowed.check(values[age], &format!("{what} at age {age}"), &origin.column(&age.to_string())),
        None => Ok(()),
    }
}
