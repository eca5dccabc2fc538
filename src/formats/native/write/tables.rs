//! A stock's data as tables.

use std::collections::BTreeSet;

use super::weight_model;
use crate::formats::native::observations::number_repeats;
use crate::formats::native::tree::{Node, Value};
use crate::formats::native::vocabulary::{READ_AS, ROW_SEXES, Word};
use crate::formats::table::{Table, number_text, text_cell};
use crate::stock::{Fishery, FixedAmount, MortalityByAge, Origin, Sex, Sexes, Stock, Timing};

/// The section `[tables]`, with the rows themselves in place of file names.
pub(super) fn all(stock: &Stock) -> Node {
    let tables = [
        ("catches", Some(catches(stock))),
        ("indices", stock.fleets.iter().any(|fleet| fleet.index().is_some()).then(|| indices(stock))),
        ("compositions", (!stock.ageing.bins.is_empty()).then(|| number_repeats(compositions(stock)))),
        ("covariances", covariances(stock)),
        ("weights", Some(weights(stock))),
        ("weight_samples", stock.weight_model.as_ref().map(weight_model::samples)),
        ("discards", stock.discarding().next().map(|_| discards(stock))),
        ("ageing_error", (!stock.ageing.errors.is_empty()).then(|| ageing_error(stock))),
        ("projected_catches", (!stock.projection.fixed.is_empty()).then(|| projected_catches(stock))),
        ("covariates", (!stock.covariates.is_empty()).then(|| covariates(stock))),
    ];
    tables.into_iter().filter_map(|(name, table)| Some((name, Node::new(Value::Rows(table?))))).collect()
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

/// A table whose last named columns are left out if they are empty in every row.
struct Sparse {
    named: Vec<&'static str>,
    optional: usize,
    rows: Vec<(Origin, Vec<String>, Vec<f64>)>,
}

impl Sparse {
    fn new(always: &[&'static str], optional: &[&'static str]) -> Self {
        Self { named: [always, optional].concat(), optional: always.len(), rows: Vec::new() }
    }

    fn push(&mut self, origin: &Origin, cells: impl IntoIterator<Item = String>, by_age: &[f64]) {
        self.rows.push((origin.clone(), cells.into_iter().collect(), by_age.to_vec()));
    }

    fn finish(self, ages: impl IntoIterator<Item = usize>) -> Table {
        let filled =
            |&column: &usize| column < self.optional || self.rows.iter().any(|(_, cells, _)| !cells[column].is_empty());
        let kept: Vec<usize> = (0..self.named.len()).filter(filled).collect();
        let mut table = Table::new(&kept.iter().map(|&column| self.named[column]).collect::<Vec<_>>(), ages);
        for (origin, cells, by_age) in &self.rows {
            table.push(origin, kept.iter().map(|&column| cells[column].clone()), by_age);
        }
        table
    }
}

fn timing_cell(timing: Option<Timing>) -> String {
    timing.map_or("", |timing| timing.word()).to_owned()
}

fn indices(stock: &Stock) -> Table {
    let mut table = Sparse::new(&["year", "month", "fleet", "value", "log_se", "used"], &["timing"]);
    for fleet in &stock.fleets {
        for row in fleet.index_rows() {
            let [month, value, log_se] = [row.month, row.value, row.log_se].map(number_text);
            let cells = [
                row.year.to_string(),
                month,
                text_cell(&fleet.name),
                value,
                log_se,
                row.used.to_string(),
                timing_cell(row.timing),
            ];
            table.push(&row.origin, cells, &[]);
        }
    }
    table.finish([])
}

fn covariances(stock: &Stock) -> Option<Table> {
    let all: Vec<_> =
        stock.fleets.iter().filter_map(|own| Some((&own.name, &own.index()?.covariance.as_ref()?.rows))).collect();
    let years: BTreeSet<_> = all.iter().flat_map(|(_, rows)| *rows).map(|row| row.year).collect();
    let columns: Vec<String> =
        ["fleet", "year"].map(String::from).into_iter().chain(years.iter().map(ToString::to_string)).collect();
    let mut table = Table::new(&Vec::from_iter(columns.iter().map(String::as_str)), []);
    for (name, rows) in &all {
        for row in *rows {
            let cell =
                |&year: &_| rows.iter().position(|own| own.year == year).map(|place| number_text(row.values[place]));
            let cells = years.iter().map(|year| cell(year).unwrap_or_default());
            table.push(&row.origin, [text_cell(name), row.year.to_string()].into_iter().chain(cells), &[]);
        }
    }
    (!all.is_empty()).then_some(table)
}

fn compositions(stock: &Stock) -> Table {
    let mut table = Sparse::new(&["year", "month", "fleet", "sample_size", "ageing_error", "used"], &["timing", "sex"]);
    for fleet in &stock.fleets {
        for row in fleet.composition_rows() {
            let [month, size] = [row.month, row.sample_size].map(number_text);
            let error = row.ageing_error.map(|place| text_cell(&stock.ageing.errors[place].name)).unwrap_or_default();
            let cells = [
                row.year.to_string(),
                month,
                text_cell(&fleet.name),
                size,
                error,
                row.used.to_string(),
                timing_cell(row.timing),
            ];
            let sexes = if row.sexes == Sexes::Combined { &[""] } else { &ROW_SEXES[row.sexes as usize..] };
            for (amounts, &sex) in row.amounts.chunks(stock.ageing.bins.len()).zip(sexes) {
                table.push(&row.origin, cells.iter().cloned().chain([sex.to_owned()]), amounts);
            }
        }
    }
    table.finish(stock.ageing.bins.iter().copied())
}

fn weights(stock: &Stock) -> Table {
    let (biology, ages) = (&stock.biology, stock.dimensions.ages());
    let mut table = Sparse::new(&["quantity", "fleet", "year", "season"], &["sex"]);
    let mut population = vec![("population", "", &biology.weight), ("fecundity", "", &biology.fecundity)];
    if let MortalityByAge::Table { values, .. } = &biology.mortality_by_age {
        population.push(("natural_mortality", "", values));
    }
    population.extend([
        ("emigration", "", &biology.movement.emigration),
        ("availability", "", &biology.movement.availability),
    ]);
    let fleets = stock.fleets.iter().map(|fleet| ("fleet", fleet.name.as_str(), &fleet.weight));
    let discards = stock.discarding().flat_map(|(fleet, own)| {
        [("released", &*fleet.name, &own.released), ("discarded", &*fleet.name, &own.weight_at_age)]
    });
    for (quantity, fleet, by_age) in population.into_iter().chain(fleets).chain(discards) {
        for (&(season, year), row) in &by_age.rows {
            let alike = row.values.chunks(ages).all(|sex| *sex == row.values[..ages]);
            for (values, &sex) in
                row.values.chunks(ages).zip(&if alike { vec![""] } else { Sex::BOTH.map(Sex::name).to_vec() })
            {
                let cells =
                    [quantity.to_owned(), text_cell(fleet), year.to_string(), season_cell(season), sex.to_owned()];
                table.push(&row.origin, cells, values);
            }
        }
    }
    table.finish(0..ages)
}

fn discards(stock: &Stock) -> Table {
    let mut table = Sparse::new(&["year", "fleet", "discards", "log_se", "sample_size"], &["season"]);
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
    let (mut table, origin) = (Table::new(&["year", "name", "value"], []), stock.locate("tables.covariates"));
    for (name, series) in &stock.covariates {
        series.iter().for_each(|(year, &value)| table.push(&origin, [year.to_string(), text_cell(name)], &[value]));
    }
    table
}

fn ageing_error(stock: &Stock) -> Table {
    let mut table = Table::new(&["name", "quantity"], 0..stock.dimensions.ages());
    for error in &stock.ageing.errors {
        let normal = [("mean".to_owned(), &error.mean), ("sd".to_owned(), &error.sd)]
            .into_iter()
            .filter(|_| error.read_as.is_empty());
        for (quantity, values) in
            normal.chain(error.read_as.iter().map(|(age, row)| (format!("{READ_AS}{age}"), &row.values)))
        {
            table.push(&error.origin, [text_cell(&error.name), quantity], values);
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
