//! Observations that lie far from their predictions, even for a series that is fitted badly throughout.

use super::suspect_value::{SuspectValue, date, figure, is_beyond, median, times};
use crate::diagnose::composition_set::CompositionSet;
use crate::model::{CompositionSample, IndexPoint, Predictions};
use crate::stock::{Fishery, Origin, Stock};

/// A normal's SD over the median of its absolute values.
const SD_PER_MEDIAN: f64 = 1.4826;
/// Real indices reach about 5 of the larger of their stated and their realised standard errors.
const STANDARD_ERRORS: f64 = 6.0;
/// Fewer residuals than this give no reliable spread.
const FEWEST_FOR_SPREAD: usize = 10;
/// An index that is nearer to its prediction than this factor has too small a standard error, and no wrong value.
const LEAST_INDEX_FACTOR: f64 = 1.5;
/// Where fishing mortality is held to a walk, real catches miss their predictions by a factor of up to 3.5.
const LEAST_CATCH_FACTOR: f64 = 4.0;
/// A composition's misfit, as a multiple of what sampling gives or the fleet usually has. Real ones reach 17.
const COMPOSITION_MISFIT: f64 = 20.0;
/// The share of a composition that must be in other bins than predicted.
const LEAST_MISPLACED: f64 = 0.4;

pub(super) fn check(stock: &Stock, fitted: &Predictions) -> Vec<SuspectValue> {
    let mut suspects = removals(stock, fitted);
    let points: Vec<IndexPoint> = IndexPoint::all(stock).into_iter().filter(IndexPoint::counts).collect();
    for series in points.chunk_by(|first, second| first.fleet == second.fleet) {
        suspects.extend(index(&stock.fleets[series[0].fleet].name, series, fitted));
    }
    for set in CompositionSet::fitted(stock) {
        suspects.extend(compositions(&set, fitted));
    }
    suspects
}

fn index(name: &str, points: &[IndexPoint], fitted: &Predictions) -> Vec<SuspectValue> {
    let ratio = |point: &IndexPoint| point.seen.value / point.predicted(fitted);
    let spread = SD_PER_MEDIAN * median(points.iter().map(|point| point.residual(fitted).abs())).unwrap_or(0.0);
    let is_far = |ratio: f64| is_beyond(ratio, LEAST_INDEX_FACTOR);
    let mut suspects = Vec::new();
    for point in points {
        // An estimated extra SD grows to take in a mistyped value, so the floor is the standard error without that SD.
        let stated = point.index.standard_error(point.seen) / point.log_se(fitted);
        let floor = if points.len() >= FEWEST_FOR_SPREAD { stated } else { 1.0 };
        let residual = point.residual(fitted).abs();
        if residual >= STANDARD_ERRORS * spread.max(floor) && is_far(ratio(point)) {
            let finding = format!(
                "the index \"{name}\" in {} is {}, which is {} standard errors from its prediction of {}",
                point.seen.year,
                figure(point.seen.value),
                figure(residual),
                figure(point.predicted(fitted))
            );
            let remedy = "check its units, its decimal point and its standard error";
            suspects.push(SuspectValue::new(finding, remedy, &point.seen.origin).off_by(ratio(point).abs()));
        }
    }
    let far_points = points.iter().filter(|point| is_far(ratio(point))).count();
    if spread >= STANDARD_ERRORS && 2 * far_points > points.len() {
        let finding =
            format!("the index \"{name}\" is usually {} standard errors from its predictions", figure(spread));
        let remedy = "check that its units are the same in all years and suit its catchability, and check its errors";
        suspects.push(SuspectValue::new(finding, remedy, &Origin { line: None, ..points[0].seen.origin.clone() }));
    }
    suspects
}

/// The catches and discards that lie far from their predictions.
fn removals(stock: &Stock, fitted: &Predictions) -> Vec<SuspectValue> {
    let mut suspects = Vec::new();
    let mut compare = |what: &dyn Fn() -> String, amount: f64, predicted: f64, log_se: f64, origin: &Origin| {
        let ratio = amount / predicted;
        if ratio.is_normal() && is_beyond(ratio, LEAST_CATCH_FACTOR) && ratio.ln().abs() >= STANDARD_ERRORS * log_se {
            let finding = format!("{} is {}, {} its prediction", what(), figure(amount), times(ratio));
            suspects.push(SuspectValue::new(finding, "check its units and its decimal point", origin).off_by(ratio));
        }
    };
    for Fishery { fleet_index, fleet, catches, .. } in
        stock.fisheries().filter(|fishery| fishery.catches.weight.last > 0.0)
    {
        for (catch, &predicted) in catches.taken().zip(&fitted.fleets[fleet_index].landings) {
            let what = || format!("the catch of \"{}\" in {}", fleet.name, date(stock, catch.year, catch.season));
            compare(&what, catch.amount, predicted, catch.log_se, &catch.origin);
        }
    }
    for Fishery { fleet_index, fleet, catches, .. } in stock.fisheries() {
        let Some(discards) = catches.discards.as_ref().filter(|discards| discards.weight.last > 0.0) else { continue };
        for (record, &predicted) in discards.records.iter().zip(&fitted.fleets[fleet_index].discards) {
            let when = record.season.map_or(record.year.to_string(), |season| date(stock, record.year, season));
            let what = || format!("the discard of \"{}\" in {when}", fleet.name);
            compare(&what, record.amount, predicted, record.log_se, &record.origin);
        }
    }
    suspects
}

/// The Freeman-Tukey statistic for each degree of freedom, `4 n sum (sqrt(observed) - sqrt(predicted))^2 / (bins - 1)`.
/// It is about 1 for a sample from the prediction (Freeman and Tukey 1950).
fn misfit(sample: &CompositionSample, fitted: &Predictions) -> f64 {
    let pairs = sample.observed.iter().zip(sample.predicted(fitted));
    let squares: f64 = pairs.map(|(observed, predicted)| (observed.sqrt() - predicted.sqrt()).powi(2)).sum();
    4.0 * sample.effective_size(fitted) * squares / (sample.observed.len().max(2) - 1) as f64
}

fn compositions(set: &CompositionSet, fitted: &Predictions) -> Vec<SuspectValue> {
    let samples = &set.samples;
    if !set.settings.distribution().uses_sample_size() {
        return Vec::new();
    }
    let quantity = set.quantity();
    let usual = median(samples.iter().map(|sample| misfit(sample, fitted))).unwrap_or(0.0).max(1.0);
    let mut suspects = Vec::new();
    for sample in samples {
        let predicted = sample.predicted(fitted);
        let differences = sample.observed.iter().zip(predicted).map(|(observed, share)| (observed - share).abs());
        let misplaced = 0.5 * differences.sum::<f64>();
        if !(misplaced >= LEAST_MISPLACED && misfit(sample, fitted) >= COMPOSITION_MISFIT * usual) {
            continue;
        }
        let finding = format!(
            "the {} of \"{}\" in {} has {:.0}% of its fish at other {quantity}s than predicted, with a mean \
             {quantity} of {} against {}",
            set.noun(),
            set.fleet_name,
            sample.seen.year,
            100.0 * misplaced,
            figure(sample.moment(&sample.observed, 1)),
            figure(sample.moment(predicted, 1))
        );
        let remedy = format!("check its values, and that they stand under the right {quantity}s");
        suspects.push(SuspectValue::new(finding, &remedy, &sample.seen.origin));
    }
    suspects
}
