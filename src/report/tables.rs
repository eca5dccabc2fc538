//! The CSV files of `tables/`: values at age, and each observation with its fit and residual.

use super::sheet::Cell::{Number, Text};
use super::sheet::{Cell, Csv};
use crate::model::{AgeSample, AtAge, IndexPoint, Predictions};
use crate::stock::{Dimension, Sex, Stock};

/// Each file's name and contents.
pub fn all(stock: &Stock, fitted: &Predictions) -> Vec<(&'static str, String)> {
    let fleets: Vec<&str> = stock.fleets.iter().map(|fleet| fleet.name.as_str()).collect();
    let fisheries: Vec<&str> = stock.fisheries().map(|fishery| fishery.fleet.name.as_str()).collect();
    let mut tables = vec![
        ("numbers_at_age.csv", at_age(stock, &[], &fitted.numbers)),
        ("fishing_mortality_at_age.csv", at_age(stock, &fisheries, &fitted.fishing_mortality)),
        ("selectivity_at_age.csv", at_age(stock, &fleets, &fitted.selectivity)),
        ("catches.csv", catches(stock, fitted)),
        ("indices.csv", indices(stock, fitted)),
        ("compositions.csv", compositions(stock, fitted)),
    ];
    if stock.discarding().next().is_some() {
        tables.push(("discards.csv", discards(stock, fitted)));
    }
    tables
}

/// A column for each age, and a row for each year and for each fleet, season and sex that the values have. `fleets`
/// names the fleets.
fn at_age(stock: &Stock, fleets: &[&str], table: &AtAge) -> String {
    let has = |dimension: Dimension| table.shape.dimensions().any(|other| other == dimension);
    let by_fleet = has(Dimension::Fleet);
    let by_season = has(Dimension::Season);
    let by_sex = table.shape.size(Dimension::Sex) > 1;
    let ages: Vec<String> = (0..table.shape.size(Dimension::Age)).map(|age| age.to_string()).collect();
    let keys = [by_fleet.then_some("fleet"), Some("year"), by_season.then_some("season"), by_sex.then_some("sex")];
    let mut csv = Csv::new(keys.into_iter().flatten().chain(ages.iter().map(String::as_str)));
    for (index, values) in table.rows() {
        let keys = [
            by_fleet.then(|| Text(fleets[index(Dimension::Fleet)])),
            Some(Number(f64::from(stock.calendar.first_year) + index(Dimension::Year) as f64)),
            by_season.then(|| Number((index(Dimension::Season) + 1) as f64)),
            by_sex.then(|| Text(Sex::BOTH[index(Dimension::Sex)].name())),
        ];
        csv.row(keys.into_iter().flatten().chain(values.iter().copied().map(Number)));
    }
    csv.finish()
}

fn flag(used: bool) -> Cell<'static> {
    Text(if used { "true" } else { "false" })
}

/// Each catch above zero, with the residual `ln(observed / predicted) / log_se`.
fn catches(stock: &Stock, fitted: &Predictions) -> String {
    let mut csv = Csv::new(["fleet", "year", "season", "observed", "predicted", "residual"]);
    for fishery in stock.fisheries() {
        for (catch, &predicted) in fishery.catches.taken().zip(&fitted.fleets[fishery.fleet_index].landings) {
            let residual = (catch.amount / predicted).ln() / catch.log_se;
            let numbers = [catch.year.into(), catch.season as f64 + 1.0, catch.amount, predicted, residual];
            csv.row([Text(&fishery.fleet.name)].into_iter().chain(numbers.map(Number)));
        }
    }
    csv.finish()
}

/// Each record has a row for its total in weight, and one for the proportion at each age if it has a sample. There is a
/// column of seasons if any record has one, which is empty for a record of a whole year.
fn discards(stock: &Stock, fitted: &Predictions) -> String {
    let by_season =
        stock.discarding().flat_map(|(_, discards)| &discards.records).any(|record| record.season.is_some());
    let keys = ["fleet", "age", "year"].into_iter().chain(by_season.then_some("season"));
    let mut csv = Csv::new(keys.chain(["observed", "predicted", "residual"]));
    for fishery in stock.fisheries() {
        let fleet = &fitted.fleets[fishery.fleet_index];
        for (place, record) in fishery.catches.discards.iter().flat_map(|discards| &discards.records).enumerate() {
            let mut row = |age: &str, numbers: [f64; 3]| {
                let keys = [Text(&fishery.fleet.name), Text(age), Number(record.year.into())];
                let season = by_season.then(|| record.season.map_or(Text(""), |season| Number(season as f64 + 1.0)));
                csv.row(keys.into_iter().chain(season).chain(numbers.map(Number)));
            };
            let predicted = fleet.discards[place];
            row("total", [record.amount, predicted, (record.amount / predicted).ln() / record.log_se]);
            if record.sample_size > 0.0 {
                let total: f64 = record.ages.iter().sum();
                for (age, (amount, &predicted)) in record.ages.iter().zip(&fleet.discard_proportions[place]).enumerate()
                {
                    let sd = (predicted * (1.0 - predicted) / record.sample_size).sqrt();
                    row(&age.to_string(), [amount / total, predicted, (amount / total - predicted) / sd]);
                }
            }
        }
    }
    csv.finish()
}

fn indices(stock: &Stock, fitted: &Predictions) -> String {
    let mut csv = Csv::new(["fleet", "used", "year", "month", "observed", "predicted", "log_se", "residual"]);
    for point @ IndexPoint { fleet, seen, .. } in IndexPoint::all(stock) {
        let numbers = [
            seen.year.into(),
            seen.month,
            seen.value,
            point.predicted(fitted),
            point.log_se(fitted),
            point.residual(fitted),
        ];
        csv.row([Text(&stock.fleets[fleet].name), flag(seen.used)].into_iter().chain(numbers.map(Number)));
    }
    csv.finish()
}

/// A row for each sample and age bin, with its Pearson residual at the input sample size.
fn compositions(stock: &Stock, fitted: &Predictions) -> String {
    let mut csv =
        Csv::new(["fleet", "used", "year", "month", "age", "sample_size", "observed", "predicted", "residual", "sex"]);
    for sample @ &AgeSample { fleet, seen, size, .. } in &AgeSample::all(stock) {
        for (bin, residual) in sample.residuals(fitted, size).into_iter().enumerate() {
            let observed = sample.observed[bin];
            let predicted = sample.predicted(fitted)[bin];
            let numbers = [seen.year.into(), seen.month, sample.ages[bin], size, observed, predicted, residual];
            let keys = [Text(&stock.fleets[fleet].name), flag(seen.used)];
            csv.row(keys.into_iter().chain(numbers.map(Number)).chain([Text(sample.sexes[bin])]));
        }
    }
    csv.finish()
}
