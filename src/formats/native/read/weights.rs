//! The table of weight and fecundity at age, and the notes on what it leaves to be filled in.

use std::collections::BTreeMap;

use super::cells::{RowKeys, all_ages, year};
use super::removals::discards_of;
use crate::formats::table::{Row, Table};
use crate::stock::{
    AgeRow, AgeTable, Biology, Definition, Dimensions, Fleet, Index, IndexUnits, InputError, MortalityByAge,
    SettlerGroup, Sex, Year,
};

const QUANTITIES: [&str; 8] =
    ["population", "fecundity", "natural_mortality", "emigration", "availability", "fleet", "released", "discarded"];
/// The quantities that may differ between growth patterns and settlements.
const BY_GROUP: [&str; 4] = ["population", "fecundity", "natural_mortality", "fleet"];

pub(super) fn fill(table: &Table, definition: &mut Definition) -> Result<(), InputError> {
    let Definition { calendar, dimensions, biology, fleets, .. } = definition;
    let ages = all_ages(
        table,
        &["quantity"],
        &["fleet", "year", "season", "growth_pattern", "settlement", "sex"],
        dimensions,
    )?;
    let keys = RowKeys::new(fleets, calendar);
    let mut by_sex: BTreeMap<_, BTreeMap<SettlerGroup, [AgeTable; 2]>> = BTreeMap::new();
    for row in table.rows() {
        let quantity = QUANTITIES[row.choice("quantity", &QUANTITIES)?];
        let fleet = fleet_of(&row, quantity, &keys, fleets)?;
        if quantity == "natural_mortality" && !matches!(biology.mortality_by_age, MortalityByAge::Table { .. }) {
            let problem = row.origin.column("quantity").error("the model does not take natural mortality from a table");
            return Err(problem.help("give natural_mortality.table_ages, or delete the row"));
        }
        let tables = by_sex.entry((quantity, fleet)).or_default();
        let year = if table.has("year") { year(&row)? } else { calendar.first_year };
        for group in groups(&row, quantity, dimensions)? {
            for sex in sexes(&row, dimensions)? {
                let values = AgeRow::new(row.by_age(&ages)?, row.origin.clone());
                let table = &mut tables.entry(group).or_default()[sex];
                if let Some(earlier) = table.rows.insert((keys.season(&row)?, year), values) {
                    let problem = row.origin.column("year").error(format!("this row for {year} is given twice"));
                    return Err(problem.help(format!("the other is at {}", earlier.origin)));
                }
            }
        }
    }
    for ((quantity, fleet), groups) in by_sex {
        let mut joined = BTreeMap::new();
        for (group, mut sexes) in groups {
            if quantity == "fecundity" && sexes[1].rows.is_empty() {
                sexes[1] = sexes[0].clone();
            }
            joined.insert(group, AgeTable::joined(&sexes[..dimensions.sexes])?);
        }
        if !joined.contains_key(&SettlerGroup::default()) {
            return Err(table.origin().error(format!("{quantity} has no row for growth pattern 1 and settlement 1")));
        }
        let target = match fleet {
            Some(fleet) => table_of_fleet(quantity, &mut fleets[fleet]),
            None => table_of_population(quantity, biology),
        };
        *target = AgeTable::by_group(joined);
    }
    Ok(())
}

/// The place of the fleet that a row is for. It is absent for a quantity of the population.
fn fleet_of(row: &Row, quantity: &str, keys: &RowKeys, fleets: &mut [Fleet]) -> Result<Option<usize>, InputError> {
    match quantity {
        "fleet" => keys.fleet(row).map(Some),
        "released" | "discarded" => {
            let fleet = keys.fleet(row)?;
            discards_of(&mut fleets[fleet], row)?;
            Ok(Some(fleet))
        }
        _ if row.is_missing("fleet") => Ok(None),
        _ => {
            let problem = row.origin.column("fleet").error(format!("a row of {quantity} names a fleet"));
            Err(problem.help("leave the cell empty, or make the quantity \"fleet\""))
        }
    }
}

fn table_of_fleet<'a>(quantity: &str, fleet: &'a mut Fleet) -> &'a mut AgeTable {
    match (quantity, fleet.catches.as_mut().and_then(|catches| catches.discards.as_mut())) {
        ("released", Some(discards)) => &mut discards.released,
        ("discarded", Some(discards)) => &mut discards.weight_at_age,
        _ => &mut fleet.weight,
    }
}

fn table_of_population<'a>(quantity: &str, biology: &'a mut Biology) -> &'a mut AgeTable {
    match (quantity, &mut biology.mortality_by_age) {
        ("emigration", _) => &mut biology.movement.emigration,
        ("availability", _) => &mut biology.movement.availability,
        ("fecundity", _) => &mut biology.fecundity,
        ("natural_mortality", MortalityByAge::Table { values, .. }) => values,
        _ => &mut biology.weight,
    }
}

/// A row that names no growth pattern, or no settlement, is for all.
fn groups(row: &Row, quantity: &str, dimensions: &Dimensions) -> Result<Vec<SettlerGroup>, InputError> {
    let named = |column: &str, count: usize| {
        if row.is_missing(column) {
            return Ok(None);
        }
        if !BY_GROUP.contains(&quantity) {
            return Err(row.origin.column(column).error(format!("{quantity} cannot differ by {column}")));
        }
        Ok(Some(row.whole(column, 1, count as i32)? as usize - 1))
    };
    let pattern = named("growth_pattern", dimensions.growth_patterns)?;
    let settlement = named("settlement", dimensions.settlements)?;
    let is_named = |group: &SettlerGroup| {
        pattern.is_none_or(|pattern| pattern == group.growth_pattern)
            && settlement.is_none_or(|settlement| settlement == group.settlement)
    };
    Ok(dimensions.settler_groups().filter(is_named).collect())
}

/// A row that names no sex is for all.
fn sexes(row: &Row, dimensions: &Dimensions) -> Result<std::ops::Range<usize>, InputError> {
    if row.is_missing("sex") {
        return Ok(0..dimensions.sexes);
    }
    if dimensions.sexes == 1 {
        return Err(row.origin.column("sex").error("the row names a sex, but calendar.sexes is 1"));
    }
    let sex = row.choice("sex", &Sex::BOTH.map(Sex::name))?;
    Ok(sex..sex + 1)
}

/// Gives the population's weights to each fleet that needs weights and has none.
pub(super) fn default_to_population(definition: &mut Definition, notes: &mut Vec<String>) {
    if definition.biology.weights_from_growth() {
        return;
    }
    for fleet in definition.fleets.iter_mut().filter(|fleet| fleet.weight.rows.is_empty()) {
        let weighs_index = |index: &Index| index.units == IndexUnits::Biomass && !index.observations.is_empty();
        if fleet.kills_fish()
            || fleet.observation_filter.compositions_in_weight
            || fleet.index().is_some_and(weighs_index)
        {
            fleet.weight = definition.biology.weight.clone();
            notes.push(format!("\"{}\" has no weights of its own, and takes the population's", fleet.name));
        }
    }
}

pub(super) fn note_carried_forward(definition: &Definition, notes: &mut Vec<String>) {
    note_filled_years(definition, &definition.biology.weight, "the population's weight", notes);
    note_filled_years(definition, &definition.biology.fecundity, "fecundity", notes);
    if let MortalityByAge::Table { values, .. } = &definition.biology.mortality_by_age {
        note_filled_years(definition, values, "natural mortality", notes);
    }
    note_filled_years(definition, &definition.biology.movement.emigration, "emigration", notes);
    note_filled_years(definition, &definition.biology.movement.availability, "availability", notes);
    for fleet in &definition.fleets {
        note_filled_years(definition, &fleet.weight, &format!("the weight of \"{}\"", fleet.name), notes);
    }
}

/// Says which years take an earlier row, and which rows lie past the projection.
fn note_filled_years(definition: &Definition, table: &AgeTable, what: &str, notes: &mut Vec<String>) {
    let calendar = &definition.calendar;
    let end = definition.last_projected_year();
    let given: Vec<(usize, Year)> = table.rows.keys().copied().collect();
    // One row for the first year is a table that does not change, and nothing in it is filled in.
    if given.iter().all(|&(_, year)| year == calendar.first_year) {
        return;
    }
    for (place, &(season, year)) in given.iter().enumerate() {
        let next = given.get(place + 1).filter(|(other, _)| *other == season);
        let first = calendar.first_year.max(year + 1);
        let last = next.map_or(end, |(_, next)| end.min(next - 1));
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
