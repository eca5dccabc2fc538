//! The proportions at age or at length that the model predicts for a fleet's samples.

use std::collections::{BTreeMap, HashMap};

use autodiff::Array;

use super::ageing;
use super::ageing_curves::{curves_of, read_ages};
use super::bins::Bins;
use super::sampled::{self, Batch, SamplingTime};
use super::size_bins::SizeBins;
use crate::model::{History, RecordedModel, SizeAtAge, Tensor};
use crate::stock::Dimension::{self, Age, Observation};
use crate::stock::{CatchPart, Composition, Compositions, ObservationKind, Sex, Sexes, Shape, SuperPeriod};

/// Keeps proportions finite when no fish is selected.
const EMPTY_SAMPLE_GUARD: f64 = 1e-15;
/// With no added constant, this is added to each prediction, so that a fish of an unselected age has a finite cost.
/// A floor would do the same, but has no slope to lead the optimiser off it.
pub const LEAST_PROPORTION: f64 = 1e-15;

/// One fleet's compositions of ages or of lengths within a recorded history.
pub struct PredictedCompositions<'a, 'g> {
    pub model: &'a RecordedModel<'g>,
    pub history: &'a History<'g>,
    pub fleet_index: usize,
    pub kind: ObservationKind,
    pub settings: &'g Compositions,
}

/// What samples have in common if they are predicted and scored together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    /// The part whose settings apply.
    settings_of: CatchPart,
    is_conditional: bool,
    sexes: Sexes,
}

/// The fish of one time and part that go into a sample. Only a sample of a super-period has several such sources.
struct Source<'a> {
    time: SamplingTime,
    ageing_error: Option<usize>,
    /// The sample's place among those that are predicted together.
    sample: usize,
    bins: &'a Bins,
    /// The source's weight in the sample.
    share: f64,
}

impl<'g> PredictedCompositions<'_, 'g> {
    /// Divides the chosen samples, as places among the fleet's, into groups that can be predicted together.
    pub fn groups(&self, is_chosen: impl Fn(&Composition) -> bool) -> Vec<Vec<usize>> {
        let mut groups: BTreeMap<Likeness, Vec<usize>> = BTreeMap::new();
        for (row, sample) in self.settings.observations.iter().enumerate() {
            if is_chosen(sample) {
                groups.entry(self.likeness(sample)).or_default().push(row);
            }
        }
        let mut groups: Vec<Vec<usize>> = groups.into_values().collect();
        for group in &mut groups {
            group.sort_by_key(|&row| order_of_prediction(&self.settings.observations[row]));
        }
        groups
    }

    pub fn samples(&self, group: &[usize]) -> Vec<&'g Composition> {
        group.iter().map(|&row| &self.settings.observations[row]).collect()
    }

    /// The proportion in each kept bin of one of the [groups](Self::groups), with the samples end to end. With `x` fish
    /// in a bin, `k` kept bins and the added constant `c`, as in Stock Synthesis (Methot and Wetzel 2013):
    ///
    /// `p = (x / sum of x + c) / (1 + k c)`
    pub fn proportions(&self, group: &[usize]) -> Array<'g> {
        let samples = self.samples(group);
        let settings = self.settings.of_part(samples[0].part);
        let added_constant = settings.added_constant;
        let bins: Vec<Bins> = samples.iter().map(|sample| Bins::new(self.settings, sample)).collect();
        let kept: Vec<Vec<usize>> = bins.iter().map(Bins::kept).collect();
        let columns = samples[0].amounts.len();

        let sources = self.sources(group, &bins);
        let in_bins = if self.kind == ObservationKind::Lengths {
            self.measure_lengths(&sources, samples[0].sexes)
        } else {
            self.read_ages(&sources, samples[0].sexes)
        };
        let in_bins = by_sample(in_bins, &sources);
        let totals = if settings.shares_before_ageing_error {
            by_sample(self.all_sampled(&sources), &sources)
        } else {
            in_bins.row_sums(columns)
        };

        let added: Vec<f64> = kept.iter().map(|kept| added_constant * kept.len() as f64).collect();
        let added = self.model.graph.constant(&added);
        let guarded_totals = totals + EMPTY_SAMPLE_GUARD;
        // At a length that no fish reaches, the guard outweighs the fish, and their shares sum to less than 1.
        let rescale = if samples[0].lengths.is_some() {
            1.0 / (totals / guarded_totals + added + EMPTY_SAMPLE_GUARD)
        } else {
            1.0 / (1.0 + added)
        };
        let scale = rescale / guarded_totals;
        let proportions = in_bins * scale.repeat_each(columns) + (added_constant * rescale).repeat_each(columns);

        let shape = Shape::along(Observation, samples.len()).with(Age, columns);
        let mut places = Vec::new();
        for (row, kept) in kept.iter().enumerate() {
            places.extend(kept.iter().map(|&column| shape.place(&[(Observation, row), (Age, column)])));
        }
        let proportions = proportions.gather(&places);
        if added_constant == 0.0 { proportions + LEAST_PROPORTION } else { proportions }
    }

    /// The [proportions](Self::proportions) of each of the fleet's samples, used or not.
    pub fn proportions_by_sample(&self) -> Vec<Array<'g>> {
        let mut by_row = BTreeMap::new();
        for group in self.groups(|_| true) {
            let mut rest = self.proportions(&group);
            for row in group {
                let kept = Bins::new(self.settings, &self.settings.observations[row]).kept().len();
                by_row.insert(row, rest.slice(0..kept));
                rest = rest.slice(kept..rest.len());
            }
        }
        by_row.into_values().collect()
    }

    fn likeness(&self, sample: &Composition) -> Likeness {
        let has_own_settings = self.settings.by_part.contains_key(&sample.part);
        Likeness {
            settings_of: if has_own_settings { sample.part } else { CatchPart::All },
            is_conditional: sample.lengths.is_some(),
            sexes: sample.sexes,
        }
    }

    /// The sex of a sample of age at length, if no fish of the other sex bear on it.
    fn only_sex(&self, sample: &Composition) -> Option<Sex> {
        if sample.lengths.is_none() || self.settings.of_part(sample.part).shares_before_ageing_error {
            return None;
        }
        match sample.sexes {
            Sexes::Female => Some(Sex::Female),
            Sexes::Male => Some(Sex::Male),
            Sexes::Combined | Sexes::Joint => None,
        }
    }

    /// The sources of each of a group's samples in turn. `bins` has those of each sample.
    fn sources<'b>(&self, group: &[usize], bins: &'b [Bins]) -> Vec<Source<'b>> {
        let rows = &self.settings.observations;
        let periods: Vec<Option<SuperPeriod>> = rows.iter().map(|row| row.super_period).collect();
        let mut sources = Vec::new();
        for (sample, (&row, bins)) in group.iter().zip(bins).enumerate() {
            for (member, share) in SuperPeriod::members(&periods, row) {
                let member = &rows[member];
                let time = SamplingTime { sex: self.only_sex(&rows[row]), ..member.into() };
                sources.push(Source { time, ageing_error: member.ageing_error, sample, bins, share });
            }
        }
        sources
    }

    /// The total of each source's fish, of both sexes and before any bins.
    fn all_sampled(&self, sources: &[Source]) -> Array<'g> {
        let sampled = if self.kind == ObservationKind::Lengths {
            let own_bins = SizeBins::Own(self.model.stock.dimensions.length_bins.len());
            self.at_length(sources, &own_bins, Sexes::Combined)
        } else {
            self.at_age(sources)
        };
        sampled.values().row_sums(sampled.shape().stride(Observation))
    }

    fn at_length(&self, sources: &[Source], bins: &SizeBins<'g>, sexes: Sexes) -> Tensor<'g> {
        let times: Vec<SamplingTime> = sources.iter().map(|source| source.time).collect();
        Batch::new(self.model, self.history, self.fleet_index, &times).in_bins(bins, sexes, None)
    }

    /// The fish of each source at true age.
    fn at_age(&self, sources: &[Source]) -> Tensor<'g> {
        let times: Vec<SamplingTime> = sources.iter().map(|source| source.time).collect();
        let in_weight = self.model.stock.fleets[self.fleet_index].observation_filter.compositions_in_weight;
        let from_growth = self.model.stock.biology.weights_from_growth();
        let mut parts = Vec::new();
        for batch in sampled::batches(self.model, self.history, self.fleet_index, &times) {
            parts.push(match in_weight {
                false => batch.numbers(),
                true if from_growth => batch.sum_over_lengths(SizeAtAge::weight_at_length),
                true => batch.numbers() * batch.weight(),
            });
        }
        Tensor::concat(Observation, &parts).over_groups()
    }

    /// Each source's fish by the age that is read, in its sample's columns.
    fn read_ages(&self, sources: &[Source], sexes: Sexes) -> Array<'g> {
        let stock = self.model.stock;
        let by_sex = self.at_age(sources);
        let sampled = match sexes {
            Sexes::Joint => by_sex,
            Sexes::Combined => by_sex.sum_over(Dimension::Sex),
            Sexes::Female => by_sex.at(Dimension::Sex, Sex::Female as usize),
            Sexes::Male => by_sex.at(Dimension::Sex, Sex::Male as usize),
        };
        if sources.iter().any(|source| curves_of(stock, source.ageing_error).is_some()) {
            let readings: Vec<_> = sources.iter().map(|source| (source.ageing_error, source.time.year)).collect();
            return merge_bins(read_ages(self.model, sampled, &readings).values(), sources);
        }
        let mut matrices = BTreeMap::new();
        for source in sources {
            let error = source.ageing_error;
            matrices.entry(error).or_insert_with(|| ageing::matrix(stock, error));
        }
        read_into_columns(sampled, sources, &matrices)
    }

    /// Each source's fish by the length that is measured, in its sample's columns.
    fn measure_lengths(&self, sources: &[Source], sexes: Sexes) -> Array<'g> {
        let stock = self.model.stock;
        let count = stock.data_length_bins.len();
        let shares = stock.data_bin_shares();
        let bins = if shares == identity(count) { SizeBins::Own(count) } else { SizeBins::Fixed(shares) };
        merge_bins(self.at_length(sources, &bins, sexes).values(), sources)
    }
}

/// Moves each source's fish from the bins of the data to the columns in which its sample counts them.
fn merge_bins<'g>(in_data_bins: Array<'g>, sources: &[Source]) -> Array<'g> {
    let columns = in_data_bins.len() / sources.len();
    let mut sums = vec![Vec::new(); in_data_bins.len()];
    for (source, first) in sources.iter().zip((0..).step_by(columns)) {
        for (from, to) in source.bins.moves() {
            sums[first + to].push((first + from, 1.0));
        }
    }
    in_data_bins.linear(&sums)
}

/// Multiplies each source's fish by one constant key, which both reads their ages and merges the bins. The fish are by sex
/// only if the samples are. For each ageing error, `shares` has the share of each age that is read into each bin of the
/// data. Sources that are counted alike share a key.
fn read_into_columns<'g>(
    sampled: Tensor<'g>,
    sources: &[Source],
    shares: &BTreeMap<Option<usize>, Vec<Vec<f64>>>,
) -> Array<'g> {
    let mut keys = Vec::new();
    let mut known_keys = HashMap::new();
    let mut key_of_source = Vec::new();
    for source in sources {
        let key = known_keys.entry((source.ageing_error, source.bins)).or_insert_with(|| {
            keys.push(source.bins.merging_key(&shares[&source.ageing_error]));
            keys.len() - 1
        });
        key_of_source.push(*key);
    }
    sampled.values().map_rows(sampled.shape().stride(Observation), &keys, &key_of_source)
}

/// In this order, samples that share a key and a selectivity lie side by side, and need not be moved once predicted.
pub fn order_of_prediction(sample: &Composition) -> impl Ord + use<> {
    (sample.sexes, sample.month.to_bits(), sample.part, sample.year)
}

fn identity(size: usize) -> Vec<Vec<f64>> {
    (0..size).map(|row| (0..size).map(|column| f64::from(column == row)).collect()).collect()
}

/// From a row for each source to a row for each sample, which is the weighted mean of its sources.
fn by_sample<'g>(by_source: Array<'g>, sources: &[Source]) -> Array<'g> {
    if sources.iter().all(|source| source.share == 1.0) {
        return by_source;
    }
    let columns = by_source.len() / sources.len();
    let mut rest = by_source;
    let mut rows = Vec::new();
    for of_sample in sources.chunk_by(|first, second| first.sample == second.sample) {
        let shares: Vec<f64> = of_sample.iter().map(|source| source.share).collect();
        let own = rest.slice(0..shares.len() * columns);
        rows.push(by_source.graph().constant(&shares).matrix_product(own, shares.len()));
        rest = rest.slice(own.len()..rest.len());
    }
    by_source.graph().concat(&rows)
}
