//! Pairs each catch, index value, discard total and mean body size, as observed and as expected.

use super::pair::{Pair, Tolerance};
use crate::formats::ss3::report::{FitKind, FittedValue, Report, agrees_when_rounded};
use crate::model::{IndexPoint, MeasuredPoint, Predictions};
use crate::stock::{ObservationKind, Stock};

fn name(kind: FitKind) -> &'static str {
    match kind {
        FitKind::Catch => "catch",
        FitKind::Index => "index",
        FitKind::Discards => "discards",
        FitKind::MeanSize => "mean body size",
    }
}

/// The model's own fit to each observation that is in the likelihood.
fn fitted_values(stock: &Stock, predictions: &Predictions) -> Vec<FittedValue> {
    let mut values = Vec::new();
    for fishery in stock.fisheries() {
        let fleet_index = fishery.fleet_index;
        for (catch, &expected) in fishery.catches.taken().zip(&predictions.fleets[fleet_index].landings) {
            values.push(FittedValue {
                kind: FitKind::Catch,
                fleet_index,
                year: catch.year,
                season: catch.season,
                observed: catch.amount,
                expected,
            });
        }
    }
    for point in IndexPoint::all(stock).into_iter().filter(|point| point.seen.used) {
        values.push(FittedValue {
            kind: FitKind::Index,
            fleet_index: point.fleet,
            year: point.seen.year,
            season: stock.calendar.moment(point.seen.month).season,
            observed: point.seen.value,
            expected: point.predicted(predictions),
        });
    }
    let measured = [(FitKind::Discards, ObservationKind::Discards), (FitKind::MeanSize, ObservationKind::MeanWeights)];
    for (kind, observations) in measured {
        for point in MeasuredPoint::of_kind(stock, observations).into_iter().filter(|point| point.seen.used) {
            values.push(FittedValue {
                kind,
                fleet_index: point.fleet,
                year: point.seen.year,
                season: stock.calendar.moment(point.seen.month).season,
                observed: point.seen.value,
                expected: point.predicted(predictions),
            });
        }
    }
    values
}

/// Of the report's rows for one fleet and season, an observation takes the one with its own value, or else the first.
pub(super) fn pairs(stock: &Stock, predictions: &Predictions, report: &Report) -> Vec<Pair> {
    let time = |value: &FittedValue| (value.kind, value.fleet_index, value.year, value.season);
    let mut unmatched: Vec<&FittedValue> = report.fits.iter().collect();
    let mut pairs = Vec::new();
    for own in fitted_values(stock, predictions) {
        let is_same = |row: &&FittedValue| time(row) == time(&own) && agrees_when_rounded(own.observed, row.observed);
        let place =
            unmatched.iter().position(is_same).or_else(|| unmatched.iter().position(|row| time(row) == time(&own)));
        let Some(place) = place else { continue };
        let row = unmatched.remove(place);
        for (word, baranov, ss3) in [("observed", own.observed, row.observed), ("expected", own.expected, row.expected)]
        {
            let pair = Pair::new(format!("{word} {}", name(own.kind)), baranov, ss3, Tolerance::QUANTITY);
            pairs.push(pair.of_fleet(Some(&stock.fleets[own.fleet_index].name)).in_year(own.year));
        }
    }
    pairs.extend(recaptures(stock, predictions, report));
    pairs
}

/// The expected total of each fitted period of each release group of tags, within the history.
fn recaptures(stock: &Stock, predictions: &Predictions, report: &Report) -> Vec<Pair> {
    let Some(fit) = &predictions.tags else { return Vec::new() };
    let mut pairs = Vec::new();
    for group in stock.counted_tags() {
        for period in group.fitted_periods() {
            let (year, _) = group.release.time_after(&stock.calendar, period);
            let reported = report.recaptures.get(group.place).and_then(|periods| periods.get(period));
            if let Some(&ss3) = reported.filter(|_| year <= stock.calendar.last_year) {
                let name = format!("expected recaptures of tag group {}", group.release.name);
                pairs.push(Pair::new(name, fit.totals[group.place][period], ss3, Tolerance::QUANTITY).in_year(year));
            }
        }
    }
    pairs
}
