//! Tables with a column for each age, or for each of the population's length bins.

use crate::model::{AtAge, ByYear, GrowthPredictions, Predictions, SelectivityPredictions};
use crate::report::sheet::Cell::{Number, Text};
use crate::report::sheet::Csv;
use crate::stock::{Dimension, Sex, Shape, Stock, Year};

/// A table with a row for each year, and for each fleet, season and sex that its values have.
struct Schedule {
    csv: Csv,
    by_season: bool,
    by_sex: bool,
}

impl Schedule {
    /// A column is headed by its age, or by the lower edge of its length bin.
    fn new(stock: &Stock, shape: Shape, by_fleet: bool) -> Self {
        let has = |dimension: Dimension| shape.dimensions().any(|other| other == dimension);
        let by_season = has(Dimension::Season);
        let by_sex = shape.size(Dimension::Sex) > 1;
        let classes: Vec<String> = if has(Dimension::Length) {
            stock.dimensions.length_bins.iter().map(f64::to_string).collect()
        } else {
            (0..shape.size(Dimension::Age)).map(|age| age.to_string()).collect()
        };
        let keys = [by_fleet.then_some("fleet"), Some("year"), by_season.then_some("season"), by_sex.then_some("sex")];
        let csv = Csv::new(keys.into_iter().flatten().chain(classes.iter().map(String::as_str)));
        Self { csv, by_season, by_sex }
    }

    fn row(&mut self, fleet: Option<&str>, year: Year, index: impl Fn(Dimension) -> usize, values: &[f64]) {
        let keys = [
            fleet.map(Text),
            Some(Number(year.into())),
            self.by_season.then(|| Number((index(Dimension::Season) + 1) as f64)),
            self.by_sex.then(|| Text(Sex::BOTH[index(Dimension::Sex)].name())),
        ];
        self.csv.row(keys.into_iter().flatten().chain(values.iter().copied().map(Number)));
    }

    fn each_year(&mut self, stock: &Stock, fleet: Option<&str>, table: &ByYear) {
        for year in stock.calendar.years() {
            for (index, values) in table.rows(year) {
                self.row(fleet, year, index, values);
            }
        }
    }
}

/// `fleets` names the fleets, if the values are by fleet.
pub(super) fn at_age(stock: &Stock, fleets: &[&str], table: &AtAge) -> String {
    let by_fleet = table.shape.dimensions().any(|dimension| dimension == Dimension::Fleet);
    let mut schedule = Schedule::new(stock, table.shape, by_fleet);
    for (index, values) in table.rows() {
        let fleet = by_fleet.then(|| fleets[index(Dimension::Fleet)]);
        schedule.row(fleet, stock.calendar.first_year + index(Dimension::Year) as Year, index, values);
    }
    schedule.csv.finish()
}

/// The name and contents of each table of selectivity, retention and discard mortality that any fleet has.
pub(super) fn of_fleets(stock: &Stock, fitted: &Predictions) -> Vec<(String, String)> {
    let mut tables = Vec::new();
    let mut add = |name: &str, curve: fn(&SelectivityPredictions) -> Option<&ByYear>| {
        for (along, ending) in [(Dimension::Age, "age"), (Dimension::Length, "length")] {
            let mut schedule = None;
            for (fleet, curves) in stock.fleets.iter().zip(&fitted.selectivity) {
                if let Some(table) = curve(curves).filter(|table| table.along() == along) {
                    let schedule = schedule.get_or_insert_with(|| Schedule::new(stock, table.shape, true));
                    schedule.each_year(stock, Some(&fleet.name), table);
                }
            }
            tables.extend(schedule.map(|schedule| (format!("{name}_at_{ending}"), schedule.csv.finish())));
        }
    };
    add("selectivity", |fleet| Some(&fleet.at_age));
    add("selectivity", |fleet| fleet.at_length.as_ref());
    add("combined_selectivity", |fleet| fleet.combined.as_ref());
    add("retention", |fleet| fleet.retention.as_ref());
    add("discard_mortality", |fleet| fleet.discard_mortality.as_ref());
    tables
}

/// The name and contents of each table of length, weight, maturity and fecundity.
pub(super) fn of_growth(stock: &Stock, growth: &GrowthPredictions) -> Vec<(String, String)> {
    let named = [
        ("length_at_age", Some(&growth.at_start.mean_length)),
        ("length_sd_at_age", Some(&growth.at_start.length_sd)),
        ("mid_season_length_at_age", Some(&growth.at_middle.mean_length)),
        ("weight_at_length", Some(&growth.weight_at_length)),
        ("weight_at_age", Some(&growth.weight_at_age)),
        ("maturity_at_length", growth.maturity_at_length.as_ref()),
        ("maturity_at_age", growth.maturity_at_age.as_ref()),
        ("fecundity_at_length", growth.fecundity_at_length.as_ref()),
        ("fecundity_at_age", Some(&growth.fecundity_at_age)),
    ];
    let mut tables = Vec::new();
    for (name, table) in named {
        let Some(table) = table else { continue };
        let mut schedule = Schedule::new(stock, table.shape, false);
        schedule.each_year(stock, None, table);
        tables.push((name.to_owned(), schedule.csv.finish()));
    }
    tables
}
