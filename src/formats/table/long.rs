//! Widens a table that has a row for each age or length into one that has a column for each.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::axis::Axis;
use super::cell::shown;
use super::contents::Table;
use super::record::{Record, check_size};
use crate::stock::InputError;

/// The names that the column of values may have.
pub(super) const VALUE_COLUMNS: [&str; 7] = ["value", "proportion", "count", "number", "frequency", "amount", "weight"];

/// A bin by the bits of its number, which is not negative. They sort as the numbers do.
type Bin = u64;

/// The rows that agree in every column but the bin and the value, by bin.
type Group<'a> = BTreeMap<Bin, &'a Record>;

fn heading(bin: Bin) -> String {
    Axis::heading(f64::from_bits(bin))
}

/// A table without both a column of bins and one of values is left as it is.
pub(super) fn widen(table: Table) -> Result<Table, InputError> {
    let axis = table.axis.name();
    let place = |name: &str| table.columns.iter().position(|column| column == name);
    let Some(bin_place) = place(axis) else { return Ok(table) };
    let Some(value_place) = VALUE_COLUMNS.into_iter().find_map(place) else { return Ok(table) };
    if let Some(name) = table.columns.iter().find(|name| table.axis.bin(name).is_some()) {
        let message = format!("the table has both a column \"{axis}\" and columns for {axis}s");
        return Err(table
            .origin
            .column(name)
            .error(message)
            .help(format!("give either a row or a column for each {axis}")));
    }
    let others: Vec<usize> =
        (0..table.columns.len()).filter(|&place| place != bin_place && place != value_place).collect();
    let groups = groups(&table, bin_place, &others)?;
    let bins: BTreeSet<Bin> = groups.iter().flat_map(|(_, group)| group.keys().copied()).collect();
    let named = |cells: &[String]| others.iter().map(|&place| cells[place].clone()).collect::<Vec<_>>();
    let width = others.len() + bins.len();
    let mut rows = Vec::new();
    for (first, group) in &groups {
        if let Some(&bin) = bins.iter().find(|bin| !group.contains_key(bin)).filter(|_| table.axis != Axis::Size) {
            let message = format!("the rows like this one have none for {axis} {}", heading(bin));
            return Err(first.origin.column(axis).error(message).help(format!(
                "give a row for every {axis}, with 0 where there are no fish; rows belong together if they agree in {}",
                named(&table.columns).join(", ")
            )));
        }
        check_size(width, width * (rows.len() + 1), &first.origin, first.line())?;
        let mut cells = named(&first.cells);
        let mut bin_lines = Vec::new();
        for bin in &bins {
            let row = group.get(bin);
            cells.push(row.map(|row| row.cells[value_place].clone()).unwrap_or_default());
            bin_lines.push(row.unwrap_or(first).line());
        }
        rows.push(Record { origin: first.origin.clone(), cells, bin_lines });
    }
    let columns = named(&table.columns).into_iter().chain(bins.into_iter().map(heading)).collect();
    Ok(Table { columns, rows, value_column: Some(table.columns[value_place].clone()), ..table })
}

/// Each group with its first row, in the order of those rows.
fn groups<'a>(
    table: &'a Table,
    bin_place: usize,
    others: &[usize],
) -> Result<Vec<(&'a Record, Group<'a>)>, InputError> {
    let axis = table.axis;
    let mut groups = Vec::new();
    let mut places = HashMap::new();
    for row in &table.rows {
        let cell = &row.cells[bin_place];
        let origin = row.origin.column(axis.name());
        let Some(bin) = axis.bin(&axis.column_name(&table.meaning(cell))) else {
            return Err(origin.error(format!("expected {}, but found \"{}\"", axis.wanted(), shown(cell))));
        };
        let key: Vec<String> = others.iter().map(|&place| table.meaning(&row.cells[place])).collect();
        let place = *places.entry(key).or_insert(groups.len());
        if place == groups.len() {
            groups.push((row, Group::new()));
        }
        let (_, group) = &mut groups[place];
        if let Some(earlier) = group.insert(bin.to_bits(), row) {
            let problem = origin.error(format!("this row for {} {bin} is given twice", axis.name()));
            return Err(problem.help(format!("the other is on line {}", earlier.line())));
        }
    }
    Ok(groups)
}
