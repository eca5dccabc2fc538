//! The table of weight and fecundity at age, and the notes on what it leaves to be filled in.

use super::data::{RowKeys, all_ages, year};
use crate::formats::table::Table;
use crate::stock::{AgeRow, AgeTable, Definition, Index, IndexUnits, Problem, Year};

pub(super) fn fill(table: &Table, definition: &mut Definition) -> Result<(), Problem> {
    let Definition { calendar, biology, fleets, .. } = definition;
    let ages = all_ages(table, &["quantity"], &["fleet", "year", "season"], calendar)?;
    let keys = RowKeys::new(fleets, calendar);
    for row in table.rows() {
        let target = match (row.choice("quantity", &["population", "fecundity", "fleet"])?, row.is_missing("fleet")) {
            (0, true) => &mut biology.weight,
            (1, true) => &mut biology.fecundity,
            (2, _) => &mut fleets[keys.fleet(&row)?].weight,
            _ => {
                let problem =
                    row.origin.column("fleet").problem(format!("a row of {} names a fleet", row.text("quantity")));
                return Err(problem.help("leave the cell empty, or make the quantity \"fleet\""));
            }
        };
        let year = if table.has("year") { year(&row)? } else { calendar.first_year };
        let values = AgeRow { values: row.by_age(&ages)?, origin: row.origin.clone() };
        if let Some(earlier) = target.rows.insert((keys.season(&row)?, year), values) {
            let problem = row.origin.column("year").problem(format!("this row for {year} is given twice"));
            return Err(problem.help(format!("the other is at {}", earlier.origin)));
        }
    }
    Ok(())
}

/// Gives the population's weights to each fleet that needs weights and has none.
pub(super) fn lend(definition: &mut Definition, notes: &mut Vec<String>) {
    for fleet in definition.fleets.iter_mut().filter(|fleet| fleet.weight.rows.is_empty()) {
        let weighs_index = |index: &Index| index.units == IndexUnits::Biomass && !index.observations.is_empty();
        if fleet.catches.is_some() || fleet.index.as_ref().is_some_and(weighs_index) {
            fleet.weight = definition.biology.weight.clone();
            notes.push(format!("\"{}\" has no weights of its own, and takes the population's", fleet.name));
        }
    }
}

pub(super) fn note_carried_forward(definition: &Definition, notes: &mut Vec<String>) {
    note_filled_years(definition, &definition.biology.weight, "the population's weight", notes);
    note_filled_years(definition, &definition.biology.fecundity, "fecundity", notes);
    for fleet in &definition.fleets {
        note_filled_years(definition, &fleet.weight, &format!("the weight of \"{}\"", fleet.name), notes);
    }
}

/// Says which years take an earlier row, and which rows lie past the projection.
fn note_filled_years(definition: &Definition, table: &AgeTable, what: &str, notes: &mut Vec<String>) {
    let (calendar, end) = (&definition.calendar, definition.last_projected_year());
    let given: Vec<(usize, Year)> = table.rows.keys().copied().collect();
    // One row for the first year is a table that does not change, and nothing in it is filled in.
    if given.iter().all(|&(_, year)| year == calendar.first_year) {
        return;
    }
    for (place, &(season, year)) in given.iter().enumerate() {
        let next = given.get(place + 1).filter(|(other, _)| *other == season);
        let (first, last) = (calendar.first_year.max(year + 1), next.map_or(end, |(_, next)| end.min(next - 1)));
        if first <= last {
            let years = if first == last { first.to_string() } else { format!("{first} to {last}") };
            let season = if calendar.seasons() > 1 { format!(", season {},", season + 1) } else { String::new() };
            let projected = if last > calendar.last_year { ", and so holds in the projection" } else { "" };
            notes.push(format!("{what} in {years}{season} is carried forward from {year}{projected}"));
        }
    }
    if given.iter().any(|&(_, year)| year > end) {
        notes.push(format!("the rows of {what} after {end}, the last projected year, have no effect"));
    }
}
