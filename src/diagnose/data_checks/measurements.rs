//! Checks of totals of discards, mean weights and mean sizes at age.

use super::series::spikes;
use super::suspect_value::{SuspectValue, figure, is_beyond, median, times};
use crate::diagnose::datum::Datum;
use crate::diagnose::kind::{Kind, with_subset};
use crate::diagnose::observation::Source;
use crate::model::{MeasuredPoint, Predictions};
use crate::stock::{DiscardUnits, Measurements, Origin, Stock};

/// A value is suspect at this many standard errors from its prediction, as an index is.
const STANDARD_ERRORS: f64 = 6.0;
/// Real discards and young fish miss their predictions widely. A change of units is a factor of 10 or more.
const LEAST_FACTOR: f64 = 8.0;
/// Grams for kilograms, or kilograms for tonnes, are 1,000. Discards can truly be 100 times what a model predicts.
const DISCARD_FACTOR: f64 = 300.0;

/// One fleet's measurements of one kind and part of the catch, in order of time.
struct Series<'a> {
    name: String,
    kind: Kind,
    points: Vec<MeasuredPoint<'a>>,
}

fn all_series(stock: &Stock) -> Vec<Series<'_>> {
    let mut all = Vec::new();
    for source in Source::all(stock) {
        let mut points = Vec::new();
        for datum in source.observations.iter().flat_map(|observation| &observation.data) {
            if let Datum::Measured(point) = datum {
                points.push(*point);
            }
        }
        let name = format!("the {} of \"{}\"", with_subset(source.kind.words(), &source.subset), source.fleet);
        if !points.is_empty() {
            all.push(Series { name, kind: source.kind, points });
        }
    }
    all
}

/// A fraction of discards that is a percentage, and a mean size far from those of the years around it.
pub(super) fn in_data(stock: &Stock) -> Vec<SuspectValue> {
    let mut suspects = Vec::new();
    for Series { name, kind, mut points } in all_series(stock) {
        if matches!(points[0].data, Measurements::Discards(discards) if discards.units == DiscardUnits::Fraction) {
            for point in points.iter().filter(|point| point.seen.value > 1.0) {
                let finding = format!("{name} in {} are a fraction of {}", point.seen.year, figure(point.seen.value));
                suspects.push(SuspectValue::new(finding, "give a share, and not a percentage", point.seen.origin));
            }
        }
        if !matches!(kind, Kind::MeanBodyWeight | Kind::MeanBodyLength) {
            continue;
        }
        points.retain(|point| point.seen.value > 0.0);
        let values: Vec<f64> = points.iter().map(|point| point.seen.value).collect();
        for spike in spikes(&values).into_iter().filter(|spike| is_beyond(spike.ratio, LEAST_FACTOR)) {
            let seen = points[spike.place].seen;
            let finding = format!(
                "{name} in {} is {}, {} the level of the years around it",
                seen.year,
                figure(seen.value),
                times(spike.ratio)
            );
            let remedy = "check its units and its decimal point";
            suspects.push(SuspectValue::new(finding, remedy, seen.origin).off_by(spike.ratio));
        }
    }
    suspects
}

/// A whole series, or else single values, that lie far from their predictions.
pub(super) fn at_estimate(stock: &Stock, fitted: &Predictions) -> Vec<SuspectValue> {
    let ratio = |point: &MeasuredPoint| point.seen.value / point.predicted(fitted);
    let mut suspects = Vec::new();
    for Series { name, kind, mut points } in all_series(stock) {
        points.retain(|point| ratio(point).is_normal() && ratio(point) > 0.0);
        let factor = if kind == Kind::Discards { DISCARD_FACTOR } else { LEAST_FACTOR };
        if let Some(usual) = median(points.iter().map(ratio)).filter(|&usual| is_beyond(usual, factor)) {
            let finding = format!("the values of {name} are usually {} their predictions", times(usual));
            let table = Origin { line: None, ..points[0].seen.origin.clone() };
            suspects.push(SuspectValue::new(finding, "check their units", &table).off_by(usual));
            continue;
        }
        // A value that is too large may have a standard error in proportion to it, and so a small residual.
        let is_unlikely = |point: &MeasuredPoint| ratio(point) > 1.0 || point.residual(fitted).abs() >= STANDARD_ERRORS;
        for point in points.iter().filter(|point| is_beyond(ratio(point), factor) && is_unlikely(point)) {
            let finding = format!(
                "a value of {name} in {} is {}, {} its prediction",
                point.seen.year,
                figure(point.seen.value),
                times(ratio(point))
            );
            let remedy = "check its units and its decimal point";
            suspects.push(SuspectValue::new(finding, remedy, point.seen.origin).off_by(ratio(point)));
        }
    }
    suspects
}
