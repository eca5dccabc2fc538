//! The proportions by length or by weight that the model predicts for a fleet's size frequencies.

use autodiff::Array;

use super::composition::LEAST_PROPORTION;
use super::groups::{Pooling, in_groups};
use super::mean_size::EMPTY_SAMPLE_GUARD;
use super::sampled::{Batch, SamplingTime};
use super::size_bins::{PopulationSizes, SizeBins, size_transition};
use crate::model::{History, RecordedModel, Tensor};
use crate::stock::Dimension::{GrowthPattern, Length, Observation, Sex};
use crate::stock::{Composition, Sexes, Shape, SizeFrequencies, SizeMeasure, SuperPeriod};

/// One fleet's size frequencies by one method, within a recorded history.
pub struct PredictedSizeFrequencies<'a, 'g> {
    pub model: &'a RecordedModel<'g>,
    pub history: &'a History<'g>,
    pub fleet_index: usize,
    pub data: &'g SizeFrequencies,
}

impl<'g> PredictedSizeFrequencies<'_, 'g> {
    /// The proportion in each bin, for each of some rows. With the amount `x` in each of a sample's `k` bins, and the
    /// added constant `c`, as in Stock Synthesis (Methot and Wetzel 2013):
    ///
    /// `p = (x / sum of x + c) / (1 + k c)`
    ///
    /// A super-period takes the mean of its rows' proportions.
    pub fn proportions(&self, rows: &[usize]) -> Vec<Array<'g>> {
        let settings = &self.data.compositions;
        let mut proportions = vec![self.model.graph.constant(&[]); rows.len()];
        let mixed: Vec<usize> = (0..rows.len()).filter(|&place| self.has_mixed_sexes(rows[place])).collect();
        for &place in &mixed {
            proportions[place] = self.of_mixed_sexes(rows[place]);
        }
        for sexes in [Sexes::Combined, Sexes::Female, Sexes::Male, Sexes::Joint] {
            let places = (0..rows.len())
                .filter(|&place| settings.observations[rows[place]].sexes == sexes && !mixed.contains(&place));
            let places: Vec<usize> = places.collect();
            if places.is_empty() {
                continue;
            }
            let wanted: Vec<usize> = places.iter().map(|&place| rows[place]).collect();
            let pooling = Pooling::new(settings.observations.iter().map(|row| row.super_period), &wanted);
            let amounts = self.amounts(&pooling.needed_of(&settings.observations), sexes);
            let bins = amounts.len() / pooling.needed.len();
            let shares = pooling.pool(amounts / (amounts.row_sums(bins) + EMPTY_SAMPLE_GUARD).repeat_each(bins));
            let padded =
                Tensor::new(self.padded(shares, bins), Shape::along(Observation, places.len()).with(Length, bins));
            for (row, place) in places.into_iter().enumerate() {
                proportions[place] = padded.select(Observation, row).values();
            }
        }
        proportions
    }

    /// `(p + c) / (1 + k c)`, for samples of `k` bins.
    fn padded(&self, shares: Array<'g>, bins: usize) -> Array<'g> {
        let constant = self.data.compositions.added_constant.max(LEAST_PROPORTION);
        (shares + constant) / (1.0 + constant * bins as f64)
    }

    /// Whether a row's super-period has a row of other sexes.
    fn has_mixed_sexes(&self, row: usize) -> bool {
        let rows = &self.data.compositions.observations;
        let number = |sample: &Composition| sample.super_period.map(|period| period.number);
        number(&rows[row]).is_some()
            && rows.iter().any(|other| number(other) == number(&rows[row]) && other.sexes != rows[row].sexes)
    }

    /// Each row of the super-period has the proportions of its own sexes, and 0 in the other sex's bins. Combined sexes
    /// lie in the females' bins. The row then takes its own bins of their mean, which may sum to less than 1.
    fn of_mixed_sexes(&self, row: usize) -> Array<'g> {
        let graph = self.model.graph;
        let rows = &self.data.compositions.observations;
        let bins = self.data.method.bins.len();
        let own_bins = |sexes: Sexes| match sexes {
            Sexes::Combined | Sexes::Female => 0..bins,
            Sexes::Male => bins..2 * bins,
            Sexes::Joint => 0..2 * bins,
        };
        let zeros = |count: usize| graph.constant(&vec![0.0; count]);
        let periods: Vec<Option<SuperPeriod>> = rows.iter().map(|sample| sample.super_period).collect();
        let mut mean = zeros(2 * bins);
        for (member, weight) in SuperPeriod::members(&periods, row) {
            let member = &rows[member];
            let amounts = self.amounts(&[member], member.sexes);
            let shares = self.padded(amounts / (amounts.sum() + EMPTY_SAMPLE_GUARD), amounts.len());
            let place = own_bins(member.sexes);
            mean = mean + weight * graph.concat(&[zeros(place.start), shares, zeros(2 * bins - place.end)]);
        }
        mean.slice(own_bins(rows[row].sexes))
    }

    /// The number or the weight of the sampled fish of some sexes in each bin, row by row.
    fn amounts(&self, rows: &[&Composition], sexes: Sexes) -> Array<'g> {
        let &Self { model, history, fleet_index, .. } = self;
        in_groups(model.graph, rows.iter().map(|row| self.period(row)), |group| {
            let time = |row: &Composition| SamplingTime::new(row.year, row.month, row.timing, row.part);
            let times: Vec<SamplingTime> = group.iter().map(|&place| time(rows[place])).collect();
            let batch = Batch::new(model, history, fleet_index, &times);
            let first = rows[group[0]];
            let of_pattern =
                |pattern: Option<usize>| batch.in_bins(&self.bins(first, pattern.unwrap_or(0)), sexes, pattern);
            let amounts = match self.patterns_that_differ(first) {
                1 => of_pattern(None),
                count => (1..count).fold(of_pattern(Some(0)), |sum, pattern| sum + of_pattern(Some(pattern))),
            };
            amounts.values()
        })
    }

    /// Rows for which this is the same have the same weight at length, where that matters.
    fn period(&self, row: &Composition) -> Option<(usize, usize)> {
        let size = self.history.year(row.year).conditions.size.as_ref()?;
        let season = self.model.stock.calendar.moment(row.month).season;
        (self.data.method.unit.measure() == SizeMeasure::Weight).then(|| (size.period(), season))
    }

    /// The number of growth patterns, if fish of one length fall into different bins in each, and otherwise 1.
    fn patterns_that_differ(&self, row: &Composition) -> usize {
        let size = self.history.year(row.year).conditions.size.as_ref();
        let by_weight = size.filter(|_| self.data.method.unit.measure() == SizeMeasure::Weight);
        by_weight.map_or(1, |size| self.model.as_observed(size.weight_at_length(0)).shape().size(GrowthPattern))
    }

    /// The method's bins, for one growth pattern at the time of a row.
    fn bins(&self, row: &Composition, pattern: usize) -> SizeBins<'g> {
        let stock = self.model.stock;
        let method = &self.data.method;
        if method.unit.measure() == SizeMeasure::Length {
            return SizeBins::of_lengths(&stock.compatibility, method, &stock.dimensions);
        }
        let size = self.history.year(row.year).conditions.size.as_ref().expect("size frequencies need growth");
        let season = stock.calendar.moment(row.month).season;
        let of_sex = |sex: usize| {
            let own = |weights: Tensor<'g>| weights.at(GrowthPattern, pattern).select(Sex, sex).values();
            let sizes = PopulationSizes {
                lower_edges: own(size.weight_at(season, &stock.dimensions.length_bins)),
                middles: own(size.weight_at_length(season)),
            };
            size_transition(&stock.compatibility, method, &sizes)
        };
        SizeBins::Recorded { count: method.bins.len(), by_sex: (0..stock.dimensions.sexes).map(of_sex).collect() }
    }
}
