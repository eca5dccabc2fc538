//! Fisheries and surveys: their selectivity and their data.

use std::collections::BTreeMap;

use super::{AgeTable, Origin, ParameterId, Varying, Year};

/// A fishery, or a survey, which has no catches.
#[derive(Clone, Debug, PartialEq)]
pub struct Fleet {
    pub name: String,
    pub timing: Timing,
    /// Weight at age of the fish that it takes. A fishery needs every season; a survey, those of its biomass index.
    pub weight: AgeTable,
    pub selectivity: Selectivity,
    pub catches: Option<Catches>,
    pub index: Option<Index>,
    pub compositions: Option<Compositions>,
}

/// Which fish a fleet's observations see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// Those alive in the observation's month.
    Month,
    /// Numbers summed over the season in which that month falls, as the catch is.
    Season,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Selectivity {
    pub form: SelectivityForm,
    pub deviations: Option<SelectivityDeviations>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SelectivityForm {
    /// Given for each age.
    Fixed(Vec<f64>),
    /// 50% at `age_50`, and 95% `width` years later.
    Logistic { age_50: Varying, width: Varying },
    /// Log selectivity starts at 0, changes by a step on reaching each listed age, and is scaled to a maximum of 1.
    /// After scaling, ages below `first_age` and above `last_age` are set to 0.
    RandomWalk { first_age: usize, last_age: usize, steps: BTreeMap<usize, Varying> },
}

/// Independent deviations `d` by year and age, normal with standard deviation `sd`, which multiply selectivity by
/// `exp(sd * d)` (Xu et al. 2019).
#[derive(Clone, Debug, PartialEq)]
pub struct SelectivityDeviations {
    pub sd: ParameterId,
    /// Of shape [`Shape::YearsByAges`](super::Shape::YearsByAges).
    pub values: ParameterId,
    /// How many years' deviations have the constant of their density counted; all if absent.
    pub normalised_years: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CatchUnits {
    Biomass,
    Numbers,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Catches {
    pub units: CatchUnits,
    /// A year and season without a record has no catch.
    pub records: Vec<Catch>,
    /// Fishing in the initial equilibrium.
    pub initial: Vec<InitialFishing>,
    /// Multiplies the catch likelihood.
    pub weight: f64,
    /// Multiplies the likelihood of the equilibrium catch.
    pub equilibrium_weight: f64,
}

impl Catches {
    /// The records above zero.
    pub fn taken(&self) -> impl Iterator<Item = &Catch> {
        self.records.iter().filter(|catch| catch.amount > 0.0)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Catch {
    pub year: Year,
    /// Counted from 0.
    pub season: usize,
    pub amount: f64,
    pub log_se: f64,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq)]
pub struct InitialFishing {
    /// Counted from 0.
    pub season: usize,
    /// Fishing mortality per year on a fully selected age.
    pub rate: ParameterId,
    /// The observed equilibrium catch, and the standard error of its logarithm.
    pub catch: Option<(f64, f64)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexUnits {
    Biomass,
    Numbers,
    /// The spawning biomass of the observation's year, whatever the fleet's selectivity.
    SpawningBiomass,
}

/// An index of abundance with lognormal errors: `catchability * abundance^exponent`.
#[derive(Clone, Debug, PartialEq)]
pub struct Index {
    pub units: IndexUnits,
    pub catchability: Varying,
    /// Whether catchability is not a parameter, but takes the value that fits best. It is then constant in time.
    pub floating: bool,
    /// 1 if absent.
    pub exponent: Option<ParameterId>,
    /// Added to each observation's standard error.
    pub extra_sd: Option<ParameterId>,
    /// Also added to each standard error; a fixed reweighting.
    pub added_sd: f64,
    pub observations: Vec<IndexObservation>,
    /// Multiplies the likelihood.
    pub weight: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct IndexObservation {
    pub year: Year,
    pub month: f64,
    pub value: f64,
    pub log_se: f64,
    /// An unused observation is predicted, but is not in the likelihood.
    pub used: bool,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Compositions {
    /// The linear Dirichlet-multinomial's `ln theta` (Thorson et al. 2017); multinomial if absent.
    pub ln_theta: Option<ParameterId>,
    /// Bins at either end are merged inwards while their observed share is at most this.
    pub tail_compression: Option<f64>,
    /// Added to each observed and predicted proportion, which are then scaled to sum to 1 again.
    pub added_constant: f64,
    pub sample_size_multiplier: f64,
    /// Applied after the multiplier.
    pub minimum_sample_size: f64,
    pub observations: Vec<Composition>,
    /// Multiplies the likelihood.
    pub weight: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Composition {
    pub year: Year,
    pub month: f64,
    pub sample_size: f64,
    /// Its place in [`Ageing::errors`]; ages are read without error if absent.
    pub ageing_error: Option<usize>,
    /// Counts or proportions, one for each age bin.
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
    pub origin: Origin,
}
