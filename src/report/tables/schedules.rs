//! Tables with a column for each age, or for each of the population's length bins.

use crate::model::{AtAge, ByYear, GrowthPredictions, Predictions, SelectivityPredictions};
use crate::report::sheet::Cell::{Number, Text};
use crate::report::sheet::Csv;
use crate::stock::{Dimension, Fleet, Sex, Shape, Stock, Year};

/// The groups of fish, each of which has a column wherever values differ by it.
const GROUPS: [(Dimension, &str); 5] = [
    (Dimension::Area, "area"),
    (Dimension::GrowthPattern, "growth_pattern"),
    (Dimension::Settlement, "settlement"),
    (Dimension::Platoon, "platoon"),
    (Dimension::Sex, "sex"),
];

/// A table with a row for each year, and for each fleet, season and group of fish that its values have.
struct Schedule<'a> {
    stock: &'a Stock,
    csv: Csv,
    /// The dimensions that have a column after the year's.
    keys: Vec<Dimension>,
}

impl<'a> Schedule<'a> {
    /// `owner` heads a first column, which says whose values a row holds. A column of values is headed by its age, or by
    /// the lower edge of its length bin.
    fn new(stock: &'a Stock, shape: Shape, owner: Option<&str>) -> Self {
        let has = |dimension: Dimension| shape.dimensions().any(|other| other == dimension);
        let classes: Vec<String> = if has(Dimension::Length) {
            stock.dimensions.length_bins.iter().map(f64::to_string).collect()
        } else {
            (0..shape.size(Dimension::Age)).map(|age| age.to_string()).collect()
        };
        let mut keys = Vec::from_iter(has(Dimension::Season).then_some((Dimension::Season, "season")));
        keys.extend(GROUPS.into_iter().filter(|&(dimension, _)| shape.size(dimension) > 1));
        let headings = owner.into_iter().chain(["year"]).chain(keys.iter().map(|&(_, heading)| heading));
        let csv = Csv::new(headings.chain(classes.iter().map(String::as_str)));
        Self { stock, csv, keys: keys.into_iter().map(|(dimension, _)| dimension).collect() }
    }

    fn row(&mut self, owner: Option<&str>, year: Year, index: impl Fn(Dimension) -> usize, values: &[f64]) {
        let area = self.stock.dimensions.area_name(index(Dimension::Area));
        let label = |&dimension: &Dimension| match dimension {
            Dimension::Area => Text(&area),
            Dimension::Sex => Text(Sex::BOTH[index(dimension)].name()),
            _ => Number((index(dimension) + 1) as f64),
        };
        let keys = owner.map(Text).into_iter().chain([Number(year.into())]).chain(self.keys.iter().map(label));
        self.csv.row(keys.chain(values.iter().copied().map(Number)));
    }

    fn each_year(&mut self, stock: &Stock, owner: Option<&str>, table: &ByYear) {
        for year in stock.calendar.years() {
            for (index, values) in table.rows(year) {
                self.row(owner, year, index, values);
            }
        }
    }
}

/// `fleets` is empty unless the values are by fleet. A fleet has rows only for its own area.
pub(super) fn at_age(stock: &Stock, fleets: &[&Fleet], table: &AtAge) -> String {
    let by_fleet = table.shape.dimensions().any(|dimension| dimension == Dimension::Fleet);
    let mut schedule = Schedule::new(stock, table.shape, by_fleet.then_some("fleet"));
    for (index, values) in table.rows() {
        let fleet = by_fleet.then(|| fleets[index(Dimension::Fleet)]);
        if fleet.is_none_or(|fleet| fleet.area == index(Dimension::Area)) {
            let year = stock.calendar.first_year + index(Dimension::Year) as Year;
            schedule.row(fleet.map(|fleet| fleet.name.as_str()), year, index, values);
        }
    }
    schedule.csv.finish()
}

/// The share of each area's fish that is in each area after a season's movement. Absent if no fish moves.
pub(super) fn movement(stock: &Stock, from_each_area: &[ByYear]) -> Option<String> {
    let mut schedule = Schedule::new(stock, from_each_area.first()?.shape, Some("from"));
    for (area, shares) in from_each_area.iter().enumerate() {
        schedule.each_year(stock, Some(&stock.dimensions.area_name(area)), shares);
    }
    Some(schedule.csv.finish())
}

/// The name and contents of each table of selectivity, retention and discard mortality that any fleet has.
pub(super) fn of_fleets(stock: &Stock, fitted: &Predictions) -> Vec<(String, String)> {
    let mut tables = Vec::new();
    let mut add = |name: &str, curve: fn(&SelectivityPredictions) -> Option<&ByYear>| {
        for (along, ending) in [(Dimension::Age, "age"), (Dimension::Length, "length")] {
            let mut schedule = None;
            for (fleet, curves) in stock.fleets.iter().zip(&fitted.selectivity) {
                if let Some(table) = curve(curves).filter(|table| table.along() == along) {
                    let schedule = schedule.get_or_insert_with(|| Schedule::new(stock, table.shape, Some("fleet")));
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
        let mut schedule = Schedule::new(stock, table.shape, None);
        schedule.each_year(stock, None, table);
        tables.push((name.to_owned(), schedule.csv.finish()));
    }
    tables
}
