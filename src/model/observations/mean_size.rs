//! The mean length or weight of the fish that a fleet samples: of all ages together, and by the age that is read.

use autodiff::Array;

use super::ageing_curves::read_ages;
use super::groups::{Pooling, in_groups};
use super::measured::{Expected, PredictedMeasurements};
use super::sampled::{Batch, SamplingTime};
use crate::model::{RecordedModel, SizeAtAge, Tensor};
use crate::stock::Dimension::{Age, Length, Observation};
use crate::stock::{MeanWeights, Measurement, Shape, SizeAtAgeObservation, SizeMeasure, SizesAtAge};

/// Keeps a mean size, or the proportions at size, finite when no fish is sampled.
pub(super) const EMPTY_SAMPLE_GUARD: f64 = 1e-100;
/// Added to each sum over an age bin and to the SD of its sizes, as in Stock Synthesis, so that a bin with no fish has
/// a finite likelihood.
const EMPTY_BIN_GUARD: f64 = 1e-6;

/// The size `x(l)` of the fish in each length bin: its middle, or the weight there.
fn size_at_length<'g>(
    model: &RecordedModel<'g>,
    measure: SizeMeasure,
    size: &SizeAtAge<'g>,
    season: usize,
) -> Tensor<'g> {
    match measure {
        SizeMeasure::Length => Tensor::along(Length, model.graph.constant(&model.stock.dimensions.length_midpoints())),
        SizeMeasure::Weight => size.weight_at_length(season),
    }
}

/// For some rows, with `n(l)` sampled fish of all ages in each length bin and of each sex:
///
/// `sum of n(l) x(l) / sum of n(l)`
pub fn of_all_ages<'g>(predicted: PredictedMeasurements<'_, 'g>, weights: &MeanWeights, rows: &[usize]) -> Array<'g> {
    let PredictedMeasurements { model, history, fleet_index, .. } = predicted;
    let pooling = Pooling::new(weights.observations.iter().map(|row| row.super_period), rows);
    let rows = pooling.needed_of(&weights.observations);
    let means = in_groups(model.graph, rows.iter().map(|row| row.measure), |group| {
        let measure = rows[group[0]].measure;
        let group = group.iter().map(|&place| rows[place]);
        let times: Vec<_> = group.map(|row| SamplingTime::new(row.year, row.month, row.timing, row.part)).collect();
        let batch = Batch::new(model, history, fleet_index, &times);
        let total = |at_age: Tensor<'g>| at_age.values().row_sums(at_age.shape().count() / times.len());
        let sizes = batch.totals(|size, season| size_at_length(model, measure, size, season));
        sizes / (total(batch.numbers()) + EMPTY_SAMPLE_GUARD)
    });
    pooling.pool(means)
}

/// The mean size in some age bins. That of `n` fish whose sizes have the SD `d` has the standard error `d / sqrt(n)`.
/// A super-period pools the means, and leaves each row its own SDs.
pub fn at_age<'g>(
    predicted: PredictedMeasurements<'_, 'g>,
    sizes: &SizesAtAge,
    measurements: &[Measurement<'_>],
) -> Expected<'g> {
    let model = predicted.model;
    let mut wanted: Vec<usize> = measurements.iter().map(|measurement| measurement.row).collect();
    wanted.dedup();
    let pooling = Pooling::new(sizes.observations.iter().map(|row| row.super_period), &wanted);
    let rows = pooling.needed_of(&sizes.observations);
    let moments = Moments::new(predicted, &rows);

    let mut places_of_means = Vec::new();
    let mut places_of_sds = Vec::new();
    let mut fish = Vec::new();
    for &Measurement { row, cell, .. } in measurements {
        let observation = &sizes.observations[row];
        let place_among = |rows: &[usize]| {
            let shape = Shape::along(Observation, rows.len()).with(Age, observation.means.len());
            shape.place(&[(Observation, rows.partition_point(|&other| other < row)), (Age, cell)])
        };
        places_of_means.push(place_among(&wanted));
        places_of_sds.push(place_among(&pooling.needed));
        fish.push(observation.sample_sizes[cell] * sizes.sample_size_multiplier);
    }
    let sds = moments.variance.gather(&places_of_sds).sqrt() + EMPTY_BIN_GUARD;
    Expected {
        values: pooling.pool(moments.mean).gather(&places_of_means),
        standard_errors: sds / model.graph.constant(&fish).sqrt(),
    }
}

/// Of the sizes of the fish that are read into each age bin, by row, sex and bin.
struct Moments<'g> {
    mean: Array<'g>,
    variance: Array<'g>,
}

impl<'g> Moments<'g> {
    /// With `n(a, l)` sampled fish, of which a share `E(a, b)` is read into bin `b` (Methot and Wetzel 2013):
    ///
    /// `sum over a and l of E(a, b) n(a, l) x(l)^k / sum over a and l of E(a, b) n(a, l)`, for `k` of 1 and 2
    fn new(predicted: PredictedMeasurements<'_, 'g>, rows: &[&SizeAtAgeObservation]) -> Self {
        let PredictedMeasurements { model, history, fleet_index, .. } = predicted;
        let sum_of_power = |power: u8| {
            in_groups(model.graph, rows.iter().map(|row| row.measure), |group| {
                let first = rows[group[0]];
                let time = |row: &SizeAtAgeObservation| SamplingTime::new(row.year, row.month, row.timing, row.part);
                let times: Vec<SamplingTime> = group.iter().map(|&place| time(rows[place])).collect();
                let batch = Batch::new(model, history, fleet_index, &times);
                let of_fish = |size: &SizeAtAge<'g>, season| size_at_length(model, first.measure, size, season);
                let at_true_age = match power {
                    0 => batch.numbers(),
                    1 => batch.sum_over_lengths(of_fish),
                    _ => batch.sum_over_lengths(|size, season| of_fish(size, season).map(Array::square)),
                };
                let readings: Vec<_> =
                    group.iter().map(|&place| (rows[place].ageing_error, rows[place].year)).collect();
                read_ages(model, at_true_age.over_groups(), &readings).values()
            })
        };
        let fish = sum_of_power(0);
        let sizes = sum_of_power(1);
        let squares = sum_of_power(2);
        let guarded_fish = fish + EMPTY_BIN_GUARD;
        // The guard counts as a fraction of a fish of size 1. Its part of the variance is kept apart, since in a bin
        // with far fewer fish than that, the mean square less the squared mean would be mostly rounding error.
        let among_fish = squares * fish - sizes.square();
        let from_guard = EMPTY_BIN_GUARD * (squares - 2.0 * sizes + fish);
        let variance = (among_fish + from_guard) / guarded_fish.square();
        // A bin with no fish has a variance of 0, where its square root has no slope.
        let variance = variance.max(model.graph.scalar(EMPTY_SAMPLE_GUARD));
        Self { mean: (sizes + EMPTY_BIN_GUARD) / guarded_fish, variance }
    }
}
