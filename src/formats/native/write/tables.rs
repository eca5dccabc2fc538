//! A stock's data as tables.

use crate::formats::native::tree::{Node, Value};
use crate::formats::table::{Table, number_text, text_cell};
use crate::stock::{FixedAmount, Stock};

/// The section `[tables]`, with the rows themselves in place of file names.
pub(super) fn all(stock: &Stock) -> Node {
    let tables = [
        ("catches", Some(catches(stock))),
        ("indices", stock.fleets.iter().any(|fleet| fleet.index.is_some()).then(|| indices(stock))),
        ("compositions", (!stock.ageing.bins.is_empty()).then(|| compositions(stock))),
        ("weights", Some(weights(stock))),
        ("ageing_error", (!stock.ageing.errors.is_empty()).then(|| ageing_error(stock))),
        ("projected_catches", (!stock.projection.fixed.is_empty()).then(|| projected_catches(stock))),
    ];
    tables.into_iter().filter_map(|(name, table)| Some((name, Node::new(Value::Rows(table?))))).collect()
}

fn season_cell(season: usize) -> String {
    (season + 1).to_string()
}

fn catches(stock: &Stock) -> Table {
    let mut table = Table::new(&["year", "season", "fleet", "catch", "log_se"], []);
    for (_, fleet, catches) in stock.fisheries() {
        for catch in &catches.records {
            let cells = [catch.year.to_string(), season_cell(catch.season), text_cell(&fleet.name)];
            table.push(&catch.origin, cells, &[catch.amount, catch.log_se]);
        }
    }
    table
}

fn indices(stock: &Stock) -> Table {
    let mut table = Table::new(&["year", "month", "fleet", "value", "log_se", "used"], []);
    for fleet in &stock.fleets {
        for row in fleet.index.iter().flat_map(|index| &index.observations) {
            let [month, value, log_se] = [row.month, row.value, row.log_se].map(number_text);
            let cells = [row.year.to_string(), month, text_cell(&fleet.name), value, log_se, row.used.to_string()];
            table.push(&row.origin, cells, &[]);
        }
    }
    table
}

fn compositions(stock: &Stock) -> Table {
    let named = ["year", "month", "fleet", "sample_size", "ageing_error", "used"];
    let mut table = Table::new(&named, stock.ageing.bins.iter().copied());
    for fleet in &stock.fleets {
        for row in fleet.compositions.iter().flat_map(|compositions| &compositions.observations) {
            let [month, size] = [row.month, row.sample_size].map(number_text);
            let error = row.ageing_error.map(|place| text_cell(&stock.ageing.errors[place].name)).unwrap_or_default();
            let cells = [row.year.to_string(), month, text_cell(&fleet.name), size, error, row.used.to_string()];
            table.push(&row.origin, cells, &row.amounts);
        }
    }
    table
}

fn weights(stock: &Stock) -> Table {
    let mut table = Table::new(&["quantity", "fleet", "year", "season"], 0..stock.calendar.ages());
    let population = [("population", "", &stock.biology.weight), ("fecundity", "", &stock.biology.fecundity)];
    let fleets = stock.fleets.iter().map(|fleet| ("fleet", fleet.name.as_str(), &fleet.weight));
    for (quantity, fleet, by_age) in population.into_iter().chain(fleets) {
        for (&(season, year), row) in &by_age.rows {
            let cells = [quantity.to_owned(), text_cell(fleet), year.to_string(), season_cell(season)];
            table.push(&row.origin, cells, &row.values);
        }
    }
    table
}

fn ageing_error(stock: &Stock) -> Table {
    let mut table = Table::new(&["name", "quantity"], 0..stock.calendar.ages());
    for error in &stock.ageing.errors {
        for (quantity, values) in [("mean", &error.mean), ("sd", &error.sd)] {
            table.push(&error.origin, [text_cell(&error.name), quantity.to_owned()], values);
        }
    }
    table
}

fn projected_catches(stock: &Stock) -> Table {
    let mut table = Table::new(&["year", "season", "fleet", "catch", "fishing_mortality"], []);
    for fixed in &stock.projection.fixed {
        let (catch, rate) = match fixed.amount {
            FixedAmount::Catch(catch) => (number_text(catch), String::new()),
            FixedAmount::Rate(rate) => (String::new(), number_text(rate)),
        };
        let fleet = text_cell(&stock.fleets[fixed.fleet].name);
        table.push(&fixed.origin, [fixed.year.to_string(), season_cell(fixed.season), fleet, catch, rate], &[]);
    }
    table
}
