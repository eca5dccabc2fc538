//! Age compositions, and the error in reading ages.

use std::collections::BTreeMap;

use crate::stock::{
    AgeRow, CompositionDistribution, CompositionErrors, LikelihoodWeight, Origin, ParameterId, Timing, Year,
};

/// One fleet's samples of ages, with the settings of their likelihood.
#[derive(Clone, Debug, PartialEq)]
pub struct Compositions {
    pub errors: CompositionErrors,
    /// The Dirichlet-multinomial's `ln theta` (Thorson et al. 2017); multinomial without this or `theta_from`.
    pub ln_theta: Option<ParameterId>,
    /// The fleet, by its place, whose `ln_theta` this one shares.
    pub theta_from: Option<usize>,
    /// Whether theta is the concentration itself, and not its ratio to the sample size.
    pub saturating: bool,
    /// In a joint composition, so many of the youngest bins hold both sexes.
    pub combined_bins: usize,
    /// So many of the youngest bins are no part of the sample.
    pub omitted_bins: usize,
    /// So many of the oldest bins are merged into the one below them.
    pub merged_bins: usize,
    /// Bins at either end are merged inwards while their observed share is at most this.
    pub tail_compression: Option<f64>,
    /// Added to each observed and predicted proportion, which are then scaled to sum to 1 again. With 0, predictions get 1e-15.
    pub added_constant: f64,
    /// Added to observed and predicted proportions within the multinomial's logarithms, and nowhere else.
    pub padding: f64,
    /// Whether predictions are shares of the fish before ageing error, and so need not sum to 1.
    pub shares_before_ageing_error: bool,
    pub sample_size_multiplier: f64,
    /// A floor on each sample size, after `sample_size_multiplier`.
    pub minimum_sample_size: f64,
    pub observations: Vec<Composition>,
    /// Multiplies the likelihood.
    pub weight: LikelihoodWeight,
}

impl Compositions {
    /// Multinomial, with no observations yet.
    pub const PLAIN: Self = Self {
        errors: CompositionErrors::MULTINOMIAL,
        omitted_bins: 0,
        padding: 0.0,
        shares_before_ageing_error: false,
        ln_theta: None,
        theta_from: None,
        saturating: false,
        combined_bins: 0,
        merged_bins: 0,
        tail_compression: None,
        added_constant: 0.0001,
        sample_size_multiplier: 1.0,
        minimum_sample_size: 0.0,
        observations: Vec::new(),
        weight: LikelihoodWeight::of(1.0),
    };

    /// Whether the fleet has an `ln_theta`, or shares another's.
    pub fn has_theta(&self) -> bool {
        self.ln_theta.is_some() || self.theta_from.is_some()
    }

    /// The distribution of the samples: the one that `errors` names, in its form with theta if the fleet has one.
    pub fn distribution(&self) -> &'static dyn CompositionDistribution {
        let named = self.errors.distribution;
        named.with_theta().filter(|_| self.has_theta()).unwrap_or(named)
    }

    /// The size that the likelihood gives a sample.
    pub fn sample_size(&self, sample: &Composition) -> f64 {
        (sample.sample_size * self.sample_size_multiplier).max(self.minimum_sample_size)
    }
}

/// The fish that a composition counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sexes {
    Combined,
    Female,
    Male,
    /// The females' bins and then the males', as one sample.
    Joint,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Composition {
    pub year: Year,
    pub month: f64,
    /// If absent, the fleet's timing applies.
    pub timing: Option<Timing>,
    pub sexes: Sexes,
    pub sample_size: f64,
    /// A place in [`Ageing::errors`]; ages are read without error if absent.
    pub ageing_error: Option<usize>,
    /// Counts or proportions, one for each age bin, and two if it is joint.
    pub amounts: Vec<f64>,
    /// An unused observation is predicted, but is not in the likelihood.
    pub used: bool,
    pub origin: Origin,
}

/// How true ages become the bins of the compositions.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ageing {
    /// The lowest age of each bin. The first bin takes younger fish too, and the last all older ones.
    pub bins: Vec<usize>,
    pub errors: Vec<AgeingError>,
}

/// The normal distribution of the age read, for each true age. An unbiased mean is the age plus 0.5.
#[derive(Clone, Debug, PartialEq)]
pub struct AgeingError {
    pub name: String,
    pub mean: Vec<f64>,
    pub sd: Vec<f64>,
    /// For each age read, its chance at each true age. Unless this is empty, it takes the place of `mean` and `sd`.
    pub read_as: BTreeMap<usize, AgeRow>,
    pub origin: Origin,
}
