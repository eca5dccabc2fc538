//! A stock's data as tables.

use std::collections::BTreeSet;

use super::sparse::SparseTable;
use super::{samples, tags, weight_model};
use crate::formats::native::keys::{length_tables, tables, tag_tables};
use crate::formats::native::tree::{Node, Value};
use crate::formats::native::vocabulary::{READ_AS, SUPER_PERIOD, SUPER_PERIOD_WEIGHT, Word};
use crate::formats::table::{Table, number_text, text_cell};
use crate::stock::{
    AgeRow, AgeTable, Covariance, Dimensions, Fishery, FixedAmount, MortalityByAge, SettlerGroup, Sex, Stock, Timing,
    Year,
};

/// The section `[tables]`, with the rows themselves in place of file names.
pub(super) fn all(stock: &Stock) -> Node {
    let all = [
        (tables::CATCHES, Some(catches(stock))),
        (tables::INDICES, stock.fleets.iter().any(|fleet| fleet.index().is_some()).then(|| indices(stock))),
        (tables::COMPOSITIONS, samples::age_compositions(stock)),
        (length_tables::LENGTH_COMPOSITIONS, samples::length_compositions(stock)),
        (length_tables::SIZE_COMPOSITIONS, samples::size_compositions(stock)),
        (length_tables::TOTAL_DISCARDS, samples::total_discards(stock)),
        (length_tables::MEAN_WEIGHTS, samples::mean_weights(stock)),
        (length_tables::SIZES_AT_AGE, samples::sizes_at_age(stock)),
        (tag_tables::TAG_RELEASES, tags::releases(stock)),
        (tag_tables::TAG_RECAPTURES, tags::recaptures(stock)),
        (tag_tables::MORPH_COMPOSITIONS, tags::morph_compositions(stock)),
        (tables::COVARIANCES, covariances(stock)),
        (tables::WEIGHTS, Some(weights(stock)).filter(|table| table.rows().next().is_some())),
        (tables::WEIGHT_SAMPLES, stock.weight_model.as_ref().map(weight_model::samples)),
        (tables::DISCARDS, stock.discarding().next().map(|_| discards(stock))),
        (tables::AGEING_ERROR, Some(ageing_error(stock)).filter(|table| table.rows().next().is_some())),
        (tables::PROJECTED_CATCHES, (!stock.projection.fixed.is_empty()).then(|| projected_catches(stock))),
        (tables::COVARIATES, (!stock.covariates.is_empty()).then(|| covariates(stock))),
    ];
    all.into_iter().filter_map(|(name, table)| Some((name, Node::new(Value::Rows(table?))))).collect()
}

fn season_cell(season: usize) -> String {
    (season + 1).to_string()
}

fn catches(stock: &Stock) -> Table {
    let mut table = Table::new(&["year", "season", "fleet", "catch", "log_se"], []);
    for Fishery { fleet, catches, .. } in stock.fisheries() {
        for catch in &catches.records {
            let cells = [catch.year.to_string(), season_cell(catch.season), text_cell(&fleet.name)];
            table.push(&catch.origin, cells, &[catch.amount, catch.log_se]);
        }
    }
    table
}

pub(super) fn timing_cell(timing: Option<Timing>) -> String {
    timing.map_or("", |timing| timing.word()).to_owned()
}

fn indices(stock: &Stock) -> Table {
    let mut table = SparseTable::new(
        &["year", "month", "fleet", "value", "log_se", "used"],
        &["timing", SUPER_PERIOD, SUPER_PERIOD_WEIGHT],
    );
    for fleet in &stock.fleets {
        for row in fleet.index_rows() {
            let cells = [
                row.year.to_string(),
                number_text(row.month),
                text_cell(&fleet.name),
                number_text(row.value),
                number_text(row.log_se),
                row.used.to_string(),
                timing_cell(row.timing),
            ];
            table.push(&row.origin, cells.into_iter().chain(samples::super_period_cells(row.super_period)), &[]);
        }
    }
    table.finish([])
}

fn covariances(stock: &Stock) -> Option<Table> {
    let matrices: Vec<(&String, &Covariance)> =
        stock.fleets.iter().filter_map(|fleet| Some((&fleet.name, fleet.index()?.covariance.as_ref()?))).collect();
    if matrices.is_empty() {
        return None;
    }
    let years: BTreeSet<_> = matrices.iter().flat_map(|(_, matrix)| &matrix.rows).map(|row| row.year).collect();
    let headings: Vec<String> = years.iter().map(ToString::to_string).collect();
    let columns: Vec<&str> = ["fleet", "year"].into_iter().chain(headings.iter().map(String::as_str)).collect();
    let mut table = Table::new(&columns, []);
    for (name, matrix) in matrices {
        for row in &matrix.rows {
            let mut cells = vec![text_cell(name), row.year.to_string()];
            for &year in &years {
                let place = matrix.rows.iter().position(|other| other.year == year);
                cells.push(place.map(|place| number_text(row.values[place])).unwrap_or_default());
            }
            table.push(&row.origin, cells, &[]);
        }
    }
    Some(table)
}

fn weights(stock: &Stock) -> Table {
    let biology = &stock.biology;
    let dimensions = &stock.dimensions;
    let mut table =
        SparseTable::new(&["quantity", "fleet", "year", "season"], &["growth_pattern", "settlement", "sex"]);
    let mut population = vec![("population", "", &biology.weight), ("fecundity", "", &biology.fecundity)];
    if let MortalityByAge::Table { values, .. } = &biology.mortality_by_age {
        population.push(("natural_mortality", "", values));
    }
    population.extend([
        ("emigration", "", &biology.movement.emigration),
        ("availability", "", &biology.movement.availability),
    ]);
    let fleets = stock.fleets.iter().map(|fleet| ("fleet", fleet.name.as_str(), &fleet.weight));
    let discards = stock.discarding().flat_map(|(fleet, discards)| {
        [("released", &*fleet.name, &discards.released), ("discarded", &*fleet.name, &discards.weight_at_age)]
    });
    for (quantity, fleet, by_age) in population.into_iter().chain(fleets).chain(discards) {
        for (group, (&(season, year), row)) in rows_by_group(dimensions, by_age) {
            // Sexes that agree share a row that names none.
            let first_sex = dimensions.of_sex(&row.values, 0);
            let are_alike = dimensions.each_sex(&row.values).all(|values| values == first_sex);
            let names = if are_alike { vec![""] } else { Sex::BOTH.map(Sex::name).to_vec() };
            for (values, sex) in dimensions.each_sex(&row.values).zip(names) {
                let cells = [quantity.to_owned(), text_cell(fleet), year.to_string(), season_cell(season)];
                table.push(&row.origin, cells.into_iter().chain(group.clone()).chain([sex.to_owned()]), values);
            }
        }
    }
    table.finish(0..dimensions.ages())
}

/// Each row, after the cells that name its growth pattern and settlement. They are empty if all groups are alike.
fn rows_by_group<'a>(
    dimensions: &Dimensions,
    table: &'a AgeTable,
) -> impl Iterator<Item = ([String; 2], (&'a (usize, Year), &'a AgeRow))> {
    let mut tables = vec![([String::new(), String::new()], table)];
    if !table.groups.is_empty() {
        let cells = |group: SettlerGroup| [group.growth_pattern, group.settlement].map(|place| (place + 1).to_string());
        tables = dimensions.settler_groups().map(|group| (cells(group), table.of_group(group))).collect();
    }
    tables.into_iter().flat_map(|(cells, table)| table.rows.iter().map(move |row| (cells.clone(), row)))
}

fn discards(stock: &Stock) -> Table {
    let mut table = SparseTable::new(&["year", "fleet", "discards", "log_se", "sample_size"], &["season"]);
    for (fleet, discards) in stock.discarding() {
        for row in &discards.records {
            let mut cells = vec![row.year.to_string(), text_cell(&fleet.name)];
            cells.extend([row.amount, row.log_se, row.sample_size].map(number_text));
            cells.push(row.season.map(season_cell).unwrap_or_default());
            table.push(&row.origin, cells, &row.ages);
        }
    }
    table.finish(0..stock.dimensions.ages())
}

fn covariates(stock: &Stock) -> Table {
    let mut table = Table::new(&["year", "name", "value"], []);
    let origin = stock.locate("tables.covariates");
    for (name, series) in &stock.covariates {
        for (year, &value) in series {
            table.push(&origin, [year.to_string(), text_cell(name)], &[value]);
        }
    }
    table
}

fn ageing_error(stock: &Stock) -> Table {
    let mut table = Table::new(&["name", "quantity"], 0..stock.dimensions.ages());
    for error in stock.ageing.errors.iter().filter(|error| error.curves.is_none()) {
        if error.read_as.is_empty() {
            table.push(&error.origin, [text_cell(&error.name), "mean".to_owned()], &error.mean);
            table.push(&error.origin, [text_cell(&error.name), "sd".to_owned()], &error.sd);
        }
        for (age, row) in &error.read_as {
            table.push(&error.origin, [text_cell(&error.name), format!("{READ_AS}{age}")], &row.values);
        }
    }
    table
}

fn projected_catches(stock: &Stock) -> Table {
    let mut table = SparseTable::new(&["year", "season", "fleet", "catch", "fishing_mortality"], &["retained_catch"]);
    for fixed in &stock.projection.fixed {
        let amounts = match fixed.amount {
            FixedAmount::Catch(catch) => [number_text(catch), String::new(), String::new()],
            FixedAmount::Rate(rate) => [String::new(), number_text(rate), String::new()],
            FixedAmount::Retained(catch) => [String::new(), String::new(), number_text(catch)],
        };
        let cells = [fixed.year.to_string(), season_cell(fixed.season), text_cell(&stock.fleets[fixed.fleet].name)];
        table.push(&fixed.origin, cells.into_iter().chain(amounts), &[]);
    }
    table.finish([])
}
