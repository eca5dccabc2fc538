//! Tables of catches, discards, indices and mean sizes, each with its fit and residual.

use crate::model::{IndexPoint, MeasuredPoint, Predictions};
use crate::report::sheet::Cell::{Number, Text};
use crate::report::sheet::{Cell, Csv};
use crate::stock::{ObservationKind, Stock};

pub(super) fn flag(used: bool) -> Cell<'static> {
    Text(if used { "true" } else { "false" })
}

/// Each catch above zero, with the residual `ln(observed / predicted) / log_se`.
pub(super) fn catches(stock: &Stock, fitted: &Predictions) -> String {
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
pub(super) fn discards(stock: &Stock, fitted: &Predictions) -> String {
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

pub(super) fn indices(stock: &Stock, fitted: &Predictions) -> String {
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

/// A row for each year of each fishery that discards, in weight.
pub(super) fn dead_catch(stock: &Stock, fitted: &Predictions) -> Option<String> {
    let mut csv = None;
    for (fleet, fates) in stock.fleets.iter().zip(&fitted.catch_fates) {
        let Some(fates) = fates else { continue };
        let csv = csv.get_or_insert_with(|| Csv::new(["fleet", "year", "retained", "dead"]));
        for (year, (&retained, &dead)) in stock.calendar.years().zip(fates.retained.iter().zip(&fates.dead)) {
            csv.row([Text(&fleet.name), Number(year.into()), Number(retained), Number(dead)]);
        }
    }
    csv.map(Csv::finish)
}

/// Totals of discards, mean weights or mean sizes at age. The residual is in standard errors.
pub(super) fn measurements(stock: &Stock, kind: ObservationKind, fitted: &Predictions) -> Option<String> {
    let points = MeasuredPoint::of_kind(stock, kind);
    let keys: &[&str] = match kind {
        ObservationKind::Discards => &[],
        ObservationKind::MeanWeights => &["part", "measure"],
        _ => &["part", "measure", "sex", "age"],
    };
    let values = ["observed", "predicted", "standard_error", "residual"];
    let mut csv = Csv::new([&["fleet", "used", "year", "month"], keys, &values].concat());
    for point @ MeasuredPoint { fleet, seen, .. } in &points {
        let mut row =
            vec![Text(&stock.fleets[*fleet].name), flag(seen.used), Number(seen.year.into()), Number(seen.month)];
        if let Some(measure) = point.measure() {
            row.extend([Text(point.part().name()), Text(measure.name())]);
        }
        if kind == ObservationKind::SizesAtAge {
            row.extend([Text(point.sex(stock)), Number(point.age(stock))]);
        }
        row.extend(
            [seen.value, point.predicted(fitted), point.standard_error(fitted), point.residual(fitted)].map(Number),
        );
        csv.row(row);
    }
    (!points.is_empty()).then(|| csv.finish())
}
