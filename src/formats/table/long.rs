//! Widens a table that has a row for each age into one that has a column for each.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::cell::shown;
use super::contents::Table;
use super::header::{age, column_name};
use super::record::Record;
use crate::stock::{InputError, MAX_AGE};

pub(super) const AGE_COLUMN: &str = "age";
/// The names that the column of values may have.
pub(super) const VALUE_COLUMNS: [&str; 7] = ["value", "proportion", "count", "number", "frequency", "amount", "weight"];

/// The rows that agree in every column but the age and the value, by age.
type Group<'a> = BTreeMap<usize, &'a Record>;

/// A table without both a column of ages and one of values is left as it is.
pub(super) fn widen(table: Table) -> Result<Table, InputError> {
    let place = |name: &str| table.columns.iter().position(|column| column == name);
    let Some(age_place) = place(AGE_COLUMN) else { return Ok(table) };
    let Some(value_place) = VALUE_COLUMNS.into_iter().find_map(place) else { return Ok(table) };
    if let Some(name) = table.columns.iter().find(|name| age(name).is_some()) {
        let problem = table.origin.column(name).error("the table has both a column \"age\" and columns for ages");
        return Err(problem.help("give either a row or a column for each age"));
    }
    let others: Vec<usize> =
        (0..table.columns.len()).filter(|&place| place != age_place && place != value_place).collect();
    let groups = groups(&table, age_place, &others)?;
    let ages: BTreeSet<usize> = groups.iter().flat_map(|(_, group)| group.keys().copied()).collect();
    let named = |cells: &[String]| others.iter().map(|&place| cells[place].clone()).collect::<Vec<_>>();
    let mut rows = Vec::new();
    for (first, group) in &groups {
        if let Some(age) = ages.iter().find(|age| !group.contains_key(age)) {
            let message = format!("the rows like this one have none for age {age}");
            return Err(first.origin.column(AGE_COLUMN).error(message).help(format!(
                "give a row for every age, with 0 where there are no fish; rows belong together if they agree in {}",
                named(&table.columns).join(", ")
            )));
        }
        let mut cells = named(&first.cells);
        cells.extend(group.values().map(|row| row.cells[value_place].clone()));
        rows.push(Record {
            origin: first.origin.clone(),
            cells,
            age_lines: group.values().map(|row| row.line()).collect(),
        });
    }
    let columns = named(&table.columns).into_iter().chain(ages.iter().map(ToString::to_string)).collect();
    Ok(Table { columns, rows, value_column: Some(table.columns[value_place].clone()), ..table })
}

/// Each group with its first row, in the order of those rows.
fn groups<'a>(
    table: &'a Table,
    age_place: usize,
    others: &[usize],
) -> Result<Vec<(&'a Record, Group<'a>)>, InputError> {
    let mut groups = Vec::new();
    let mut places = HashMap::new();
    for row in &table.rows {
        let cell = &row.cells[age_place];
        let origin = row.origin.column(AGE_COLUMN);
        let age = age(&column_name(&table.meaning(cell))).ok_or_else(|| {
            origin.error(format!("expected an age from 0 to {MAX_AGE}, but found \"{}\"", shown(cell)))
        })?;
        let key: Vec<String> = others.iter().map(|&place| table.meaning(&row.cells[place])).collect();
        let place = *places.entry(key).or_insert(groups.len());
        if place == groups.len() {
            groups.push((row, Group::new()));
        }
        let (_, group) = &mut groups[place];
        if let Some(earlier) = group.insert(age, row) {
            let problem = origin.error(format!("this row for age {age} is given twice"));
            return Err(problem.help(format!("the other is on line {}", earlier.line())));
        }
    }
    Ok(groups)
}
