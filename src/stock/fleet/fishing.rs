//! The settings of fishing that all fisheries share.

use std::ops::RangeInclusive;

use crate::stock::{LikelihoodWeight, RatePenalty, ReferenceRate, Year};

/// How fishing mortality is found from catch, and how it is reported.
#[derive(Clone, Debug, PartialEq)]
pub struct Fishing {
    pub equation: FishingEquation,
    /// The smooth ceiling on each fleet's apical F, or on its mid-season share.
    pub max_rate: f64,
    /// How many times the first estimate of fishing mortality is refined.
    pub refinements: usize,
    pub measure: FishingMeasure,
    /// The reported measure is divided by its value at this rate.
    pub relative_to: Option<ReferenceRate>,
    /// The ages of a measure that is a mean over ages.
    pub ages: RangeInclusive<usize>,
    /// A year, and a value that a weak lognormal penalty pulls its mean fishing mortality towards.
    pub ballpark: Option<(Year, f64)>,
    pub penalty: Option<RatePenalty>,
    /// Multiplies a penalty that draws mean fishing mortality towards mean natural mortality.
    pub pull: LikelihoodWeight,
    /// Whether the initial equilibrium is under the first year's apical Fs, which are then parameters.
    pub initial_as_first_year: bool,
}

impl Fishing {
    /// A ceiling that bears only on the projection, and lies far above any real F.
    const HIGH_CEILING: f64 = 20.0;

    /// For a history whose every F is a parameter.
    pub fn by_parameters(measure: FishingMeasure, ages: RangeInclusive<usize>, pull: LikelihoodWeight) -> Self {
        Self {
            equation: FishingEquation::Continuous,
            max_rate: Self::HIGH_CEILING,
            refinements: 4,
            measure,
            relative_to: None,
            ages,
            ballpark: None,
            penalty: None,
            pull,
            initial_as_first_year: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FishingEquation {
    /// Fishing goes on through the season, at a fishing mortality per year (Baranov 1918).
    Continuous,
    /// A share of the fully selected fish is taken at mid-season (Pope 1972).
    MidSeason,
}

/// A year's fishing as one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FishingMeasure {
    /// Catch in weight over summary biomass.
    BiomassExploitation,
    /// Catch in numbers over summary numbers.
    NumbersExploitation,
    /// The fleets' apical Fs, each times its season's length, summed.
    ApicalSum,
    /// Fishing mortality over [`Fishing::ages`], weighted by numbers.
    WeightedMean,
    /// Fishing mortality over [`Fishing::ages`], with each age alike.
    Mean,
    /// The mean of F at [`Fishing::ages`], weighted by numbers at the start of the year.
    MeanRateByNumbers,
    /// The mean of F at [`Fishing::ages`], weighted by biomass at the start of the year.
    MeanRateByBiomass,
}
