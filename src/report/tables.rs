//! The CSV files of `tables/`: values at age, and each observation with its fit and residual.

use super::sheet::Cell::{Number, Text};
use super::sheet::{Cell, Csv};
use crate::model::{AgeSample, Fitted, IndexPoint};
use crate::stock::{Sex, Stock};

/// Each file's name and contents.
pub fn all(stock: &Stock, fitted: &Fitted) -> Vec<(&'static str, String)> {
    let fleets: Vec<&str> = stock.fleets.iter().map(|fleet| fleet.name.as_str()).collect();
    let fisheries: Vec<&str> = stock.fisheries().map(|fishery| fishery.fleet.name.as_str()).collect();
    let mut tables = vec![
        ("numbers_at_age.csv", at_age(stock, None, true, &fitted.numbers)),
        ("fishing_mortality_at_age.csv", at_age(stock, Some(&fisheries), true, &fitted.fishing_mortality)),
        ("selectivity_at_age.csv", at_age(stock, Some(&fleets), false, &fitted.selectivity)),
        ("catches.csv", catches(stock, fitted)),
        ("indices.csv", indices(stock, fitted)),
        ("compositions.csv", compositions(stock, fitted)),
    ];
    tables.extend(stock.discarding().next().map(|_| ("discards.csv", discards(stock, fitted))));
    tables
}

/// A column for each age, and a row for each year, within each fleet and around each season and sex if they are asked
/// for.
fn at_age(stock: &Stock, fleets: Option<&[&str]>, by_season: bool, values: &[f64]) -> String {
    let calendar = &stock.calendar;
    let dimensions = &stock.dimensions;
    let ages: Vec<String> = (0..dimensions.ages()).map(|age| age.to_string()).collect();
    let keys =
        [fleets.map(|_| "fleet"), Some("year"), by_season.then_some("season"), (dimensions.sexes > 1).then_some("sex")];
    let mut csv = Csv::new(keys.into_iter().flatten().chain(ages.iter().map(String::as_str)));
    let (years, seasons) = (calendar.years().count(), if by_season { calendar.seasons() } else { 1 });
    for (row, values) in values.chunks(ages.len()).enumerate() {
        let (row, sex) = (row / dimensions.sexes, Sex::BOTH[row % dimensions.sexes]);
        let keys = [
            fleets.map(|fleets| Text(fleets[row / seasons / years])),
            Some(Number(f64::from(calendar.first_year) + (row / seasons % years) as f64)),
            by_season.then_some(Number((row % seasons + 1) as f64)),
            (dimensions.sexes > 1).then_some(Text(sex.name())),
        ];
        csv.row(keys.into_iter().flatten().chain(values.iter().copied().map(Number)));
    }
    csv.finish()
}

fn flag(used: bool) -> Cell<'static> {
    Text(if used { "true" } else { "false" })
}

fn catches(stock: &Stock, fitted: &Fitted) -> String {
    let mut csv = Csv::new(["fleet", "year", "season", "observed", "predicted", "residual"]);
    let records =
        stock.fisheries().flat_map(|fishery| fishery.catches.taken().map(move |catch| (fishery.fleet, catch)));
    for ((fleet, catch), &predicted) in records.zip(&fitted.catches) {
        let residual = (catch.amount / predicted).ln() / catch.log_se;
        let numbers = [catch.year.into(), catch.season as f64 + 1.0, catch.amount, predicted, residual];
        csv.row([Text(&fleet.name)].into_iter().chain(numbers.map(Number)));
    }
    csv.finish()
}

/// Each year has a row for its total in weight, and one for the proportion at each age if it has a sample.
fn discards(stock: &Stock, fitted: &Fitted) -> String {
    let mut csv = Csv::new(["fleet", "age", "year", "observed", "predicted", "residual"]);
    let records = stock.discarding().flat_map(|(fleet, own)| own.records.iter().map(move |record| (fleet, record)));
    for ((fleet, record), fit) in records.zip(fitted.discards.chunks(stock.dimensions.ages() + 1)) {
        let mut row = |age: &str, numbers: [f64; 3]| {
            csv.row([Text(&fleet.name), Text(age), Number(record.year.into())].into_iter().chain(numbers.map(Number)));
        };
        row("total", [record.amount, fit[0], (record.amount / fit[0]).ln() / record.log_se]);
        let total: f64 = record.ages.iter().sum();
        for (age, (amount, &predicted)) in
            record.ages.iter().zip(&fit[1..]).enumerate().filter(|_| record.sample_size > 0.0)
        {
            let spread = (predicted * (1.0 - predicted) / record.sample_size).sqrt();
            row(&age.to_string(), [amount / total, predicted, (amount / total - predicted) / spread]);
        }
    }
    csv.finish()
}

fn indices(stock: &Stock, fitted: &Fitted) -> String {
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

/// With Pearson residuals at the input sample size.
fn compositions(stock: &Stock, fitted: &Fitted) -> String {
    let mut csv =
        Csv::new(["fleet", "used", "year", "month", "age", "sample_size", "observed", "predicted", "residual", "sex"]);
    for sample @ &AgeSample { fleet, seen, size, .. } in &AgeSample::all(stock) {
        for (bin, residual) in sample.residuals(fitted, size).into_iter().enumerate() {
            let (observed, predicted) = (sample.observed[bin], sample.predicted(fitted)[bin]);
            let numbers = [seen.year.into(), seen.month, sample.ages[bin], size, observed, predicted, residual];
            let keys = [Text(&stock.fleets[fleet].name), flag(seen.used)];
            csv.row(keys.into_iter().chain(numbers.map(Number)).chain([Text(sample.sexes[bin])]));
        }
    }
    csv.finish()
}
