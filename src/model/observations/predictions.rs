//! The model's named outputs: values at age, and the fit to each observation.

use std::collections::BTreeMap;

use super::by_year::ByYear;
use super::fleet_curves::{CatchFates, SelectivityPredictions};
use super::growth_curves::GrowthPredictions;
use super::morphs::MorphPrediction;
use super::tag_fit::TagPredictions;
use crate::stock::{Dimension, ObservationKind, Shape};

/// What the model predicts at one set of parameter values. `V` holds one array: plain numbers, or a recording of them.
#[derive(Clone, Debug)]
pub struct Predictions<V = Vec<f64>> {
    /// By year and season, at the start of the season.
    pub numbers: AtAge<V>,
    /// Per year, by fleet, year and season. The fleets are the fisheries alone.
    pub fishing_mortality: AtAge<V>,
    /// For each area, the share of its fish that ends each season in each area. It is empty if no fish moves.
    pub movement: Vec<ByYear<V>>,
    /// Absent for a stock without lengths.
    pub growth: Option<GrowthPredictions<V>>,
    /// One for each of the stock's fleets.
    pub selectivity: Vec<SelectivityPredictions<V>>,
    /// For each of the stock's fleets, if it discards.
    pub catch_fates: Vec<Option<CatchFates<V>>>,
    /// One for each of the stock's fleets.
    pub fleets: Vec<FleetPredictions<V>>,
    pub tags: Option<TagPredictions<V>>,
    /// One for each morph composition.
    pub morphs: Vec<MorphPrediction<V>>,
    /// The weighted log density of each of the [`Predictor::priors`](super::predictor::Predictor::priors).
    pub ln_priors: V,
}

/// An array over the population's dimensions, and some others. Years are counted from the first.
#[derive(Clone, Debug)]
pub struct AtAge<V = Vec<f64>> {
    pub shape: Shape,
    pub values: V,
}

/// The fit to one fleet's data. An array is empty where the fleet has no data of its kind.
#[derive(Clone, Debug)]
pub struct FleetPredictions<V = Vec<f64>> {
    /// For each catch above zero.
    pub landings: V,
    /// For each season with fishing in the initial equilibrium.
    pub equilibrium_landings: V,
    /// For each record of discards, their weight.
    pub discards: V,
    /// For each record of discards, the proportion at each age.
    pub discard_proportions: Vec<V>,
    pub index: Option<IndexPredictions<V>>,
    pub ages: Option<CompositionPredictions<V>>,
    pub lengths: Option<CompositionPredictions<V>>,
    /// Of totals of discards, mean weights and mean sizes at age.
    pub measurements: BTreeMap<ObservationKind, IndexPredictions<V>>,
    /// By the name of the method.
    pub size_frequencies: BTreeMap<String, CompositionPredictions<V>>,
}

/// Each array has a value for each of an index's observations, or of a fleet's measurements of one kind, used or not.
#[derive(Clone, Debug)]
pub struct IndexPredictions<V = Vec<f64>> {
    pub values: V,
    /// With the added and extra SD.
    pub standard_errors: V,
    /// The weighted log density of the observation, given the others if they are correlated. It is 0 if unused.
    pub ln_likelihoods: V,
}

#[derive(Clone, Debug)]
pub struct CompositionPredictions<V = Vec<f64>> {
    /// For each sample, used or not, the proportion in each bin of the likelihood.
    pub proportions: Vec<V>,
    /// For each sample, its weighted log density. It is 0 if unused.
    pub ln_likelihoods: V,
    /// For each sample, `exp(ln_theta)`, or 1 if it has no such parameter.
    pub theta: V,
}

impl AtAge {
    /// Each row of ages, after a function that gives the row's index along any other dimension.
    pub fn rows(&self) -> impl Iterator<Item = (impl Fn(Dimension) -> usize, &[f64])> {
        let others = self.shape.without(Dimension::Age);
        let rows = self.values.chunks(self.shape.size(Dimension::Age)).enumerate();
        rows.map(move |(row, values)| (move |dimension| others.index(row, dimension), values))
    }
}

impl FleetPredictions {
    /// The index at each observation.
    pub fn index_values(&self) -> &[f64] {
        self.index.as_ref().map_or(&[], |index| &index.values)
    }
}

impl<V> Predictions<V> {
    /// Converts each array.
    pub(super) fn map<W>(&self, convert: &mut impl FnMut(&V) -> W) -> Predictions<W> {
        Predictions {
            numbers: self.numbers.map(convert),
            fishing_mortality: self.fishing_mortality.map(convert),
            movement: self.movement.iter().map(|shares| shares.map(convert)).collect(),
            growth: self.growth.as_ref().map(|growth| growth.map(convert)),
            selectivity: self.selectivity.iter().map(|fleet| fleet.map(convert)).collect(),
            catch_fates: self.catch_fates.iter().map(|fates| Some(fates.as_ref()?.map(convert))).collect(),
            fleets: self.fleets.iter().map(|fleet| fleet.map(convert)).collect(),
            tags: self.tags.as_ref().map(|tags| tags.map(convert)),
            morphs: self.morphs.iter().map(|sample| sample.map(convert)).collect(),
            ln_priors: convert(&self.ln_priors),
        }
    }
}

impl<V> AtAge<V> {
    fn map<W>(&self, convert: &mut impl FnMut(&V) -> W) -> AtAge<W> {
        AtAge { shape: self.shape, values: convert(&self.values) }
    }
}

impl<V> FleetPredictions<V> {
    fn map<W>(&self, convert: &mut impl FnMut(&V) -> W) -> FleetPredictions<W> {
        FleetPredictions {
            landings: convert(&self.landings),
            equilibrium_landings: convert(&self.equilibrium_landings),
            discards: convert(&self.discards),
            discard_proportions: self.discard_proportions.iter().map(&mut *convert).collect(),
            index: self.index.as_ref().map(|index| index.map(convert)),
            ages: self.ages.as_ref().map(|ages| ages.map(convert)),
            lengths: self.lengths.as_ref().map(|lengths| lengths.map(convert)),
            measurements: self.measurements.iter().map(|(&kind, fit)| (kind, fit.map(convert))).collect(),
            size_frequencies: self
                .size_frequencies
                .iter()
                .map(|(name, fit)| (name.clone(), fit.map(convert)))
                .collect(),
        }
    }
}

impl<V> IndexPredictions<V> {
    fn map<W>(&self, convert: &mut impl FnMut(&V) -> W) -> IndexPredictions<W> {
        IndexPredictions {
            values: convert(&self.values),
            standard_errors: convert(&self.standard_errors),
            ln_likelihoods: convert(&self.ln_likelihoods),
        }
    }
}

impl<V> CompositionPredictions<V> {
    fn map<W>(&self, convert: &mut impl FnMut(&V) -> W) -> CompositionPredictions<W> {
        CompositionPredictions {
            proportions: self.proportions.iter().map(&mut *convert).collect(),
            ln_likelihoods: convert(&self.ln_likelihoods),
            theta: convert(&self.theta),
        }
    }
}
