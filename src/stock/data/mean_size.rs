//! The observed mean size of the fish that a fleet catches: of all ages together, and by age.

use crate::stock::{CatchPart, IndexErrors, LikelihoodWeight, Origin, SuperPeriod, Timing, Year};

/// How the size of a fish is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SizeMeasure {
    Length,
    Weight,
}

impl SizeMeasure {
    pub fn name(self) -> &'static str {
        match self {
            Self::Length => "length",
            Self::Weight => "weight",
        }
    }
}

/// One fleet's mean body weights or mean lengths, with the settings of their likelihood.
#[derive(Clone, Debug, PartialEq)]
pub struct MeanWeights {
    /// One of [`IndexErrors::FOR_MEASUREMENTS`].
    pub errors: IndexErrors,
    /// A fixed amount that is added to each coefficient of variation, as a reweighting.
    pub added_cv: f64,
    pub observations: Vec<MeanWeightObservation>,
    /// Multiplies the likelihood.
    pub weight: LikelihoodWeight,
}

impl MeanWeights {
    /// With no observations yet.
    pub fn new(errors: IndexErrors) -> Self {
        Self { errors, added_cv: 0.0, observations: Vec::new(), weight: LikelihoodWeight::of(1.0) }
    }

    /// With the added coefficient of variation, which on the log scale is itself a standard error.
    pub fn standard_error(&self, observation: &MeanWeightObservation) -> f64 {
        let per_cv = if self.errors.are_additive() { observation.value } else { 1.0 };
        observation.standard_error + self.added_cv * per_cv
    }
}

/// The mean size of the fish of all ages and both sexes in one part of the catch.
#[derive(Clone, Debug, PartialEq)]
pub struct MeanWeightObservation {
    pub year: Year,
    pub month: f64,
    /// If absent, the fleet's timing applies.
    pub timing: Option<Timing>,
    pub part: CatchPart,
    pub measure: SizeMeasure,
    pub value: f64,
    /// On the scale on which the errors add.
    pub standard_error: f64,
    pub super_period: Option<SuperPeriod>,
    /// An unused observation is predicted, but is not in the likelihood.
    pub used: bool,
    pub origin: Origin,
}

/// One fleet's mean sizes at age, with the settings of their likelihood. Their errors are normal.
#[derive(Clone, Debug, PartialEq)]
pub struct SizesAtAge {
    /// Multiplies each count of fish, as a reweighting.
    pub sample_size_multiplier: f64,
    pub observations: Vec<SizeAtAgeObservation>,
    /// Multiplies the likelihood.
    pub weight: LikelihoodWeight,
}

impl SizesAtAge {
    /// With no observations yet.
    pub const PLAIN: Self =
        Self { sample_size_multiplier: 1.0, observations: Vec::new(), weight: LikelihoodWeight::of(1.0) };
}

/// The mean size of the fish that were read into each age bin.
#[derive(Clone, Debug, PartialEq)]
pub struct SizeAtAgeObservation {
    pub year: Year,
    pub month: f64,
    /// If absent, the fleet's timing applies.
    pub timing: Option<Timing>,
    pub part: CatchPart,
    pub measure: SizeMeasure,
    /// A place in [`Ageing::errors`](crate::stock::Ageing::errors); ages are read without error if absent.
    pub ageing_error: Option<usize>,
    /// One for each age bin: of the females and then, in a model with two sexes, of the males.
    pub means: Vec<f64>,
    /// The number of fish behind each mean. A mean of no fish is no observation.
    pub sample_sizes: Vec<f64>,
    pub super_period: Option<SuperPeriod>,
    /// An unused observation is predicted, but is not in the likelihood.
    pub used: bool,
    pub origin: Origin,
}
