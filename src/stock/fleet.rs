//! Fisheries and surveys: their data, and how those are predicted.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::{AgeTable, Discards, Origin, ParameterId, RateWalk, Selectivity, Varying, Weight, Year};

/// A fishery, or a survey, which has no catches.
#[derive(Clone, Debug, PartialEq)]
pub struct Fleet {
    pub name: String,
    pub timing: Timing,
    pub view: View,
    /// Weight at age of the fish that it takes. A fishery needs every season; a survey, those of its biomass index.
    pub weight: AgeTable,
    pub selectivity: Selectivity,
    pub catches: Option<Catches>,
    pub index: Option<Index>,
    pub compositions: Option<Compositions>,
}

/// What a fleet's observations count, of the fish that it selects.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct View {
    /// All of them if absent. Fishing still kills the others.
    pub ages: Option<RangeInclusive<usize>>,
    /// Added to each observation's month, at the mortality of that month's season. The sum may lie outside the year.
    pub month_shift: f64,
    /// Whether compositions are shares of weight, and not of numbers.
    pub compositions_in_weight: bool,
}

impl View {
    pub fn sees(&self, age: usize) -> bool {
        self.ages.as_ref().is_none_or(|ages| ages.contains(&age))
    }
}

/// Which fish a fleet's observations see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// Those alive in the observation's month.
    Month,
    /// Numbers summed over the season in which that month falls, as the catch is.
    Season,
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
    /// Fishing mortality as parameters, by season and year. Without one, or before its phase, it is solved from the catch.
    pub rates: BTreeMap<(usize, Year), ParameterId>,
    pub walk: Option<RateWalk>,
    /// With them, the records are the landings.
    pub discards: Option<Discards>,
    /// The recorded catch over the real one.
    pub multiplier: Option<Varying>,
    /// Multiplies the catch likelihood.
    pub weight: Weight,
    /// Multiplies the likelihood of the equilibrium catch.
    pub equilibrium_weight: Weight,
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
    /// That of the latest spawning up to the observation's season, whatever the fleet's selectivity.
    SpawningBiomass,
    /// The same, over its unfished value.
    Depletion,
    /// The recruits of that spawning.
    Recruits,
    /// The year's recruitment deviation.
    Deviation,
    /// Its exponential.
    DeviationFactor,
    /// That times spawning biomass.
    SpawnersTimesDeviation,
    /// The fleet's own fishing mortality in the season.
    Effort,
}

impl IndexUnits {
    pub fn needs_selectivity(self) -> bool {
        matches!(self, Self::Biomass | Self::Numbers | Self::Effort)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum IndexErrors {
    /// About a predicted median.
    Lognormal,
    /// About a predicted mean.
    LognormalMean,
    /// The observations' `log_se` is then a plain standard error.
    Normal,
    /// On the log scale, with these degrees of freedom.
    StudentT(f64),
}

/// An index of abundance: `catchability * (abundance + offset)^(exponent + power)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Index {
    pub units: IndexUnits,
    pub errors: IndexErrors,
    pub catchability: Varying,
    /// An earlier fleet, by its place, whose catchability at its first observation multiplies this one.
    pub mirror: Option<usize>,
    /// Whether catchability is not a parameter, but takes the value that fits best. It is then constant in time.
    pub floating: bool,
    /// Whether it then fits the observations' mean, and not their median.
    pub floats_to_mean: bool,
    /// 1 if absent.
    pub exponent: Option<ParameterId>,
    pub power: Option<ParameterId>,
    pub offset: Option<ParameterId>,
    /// Added to each observation's standard error.
    pub extra_sd: Option<ParameterId>,
    /// Also added to each standard error; a fixed reweighting.
    pub added_sd: f64,
    pub observations: Vec<IndexObservation>,
    /// Multiplies the likelihood.
    pub weight: Weight,
}

impl Index {
    /// A plain lognormal index with no observations yet.
    pub fn new(units: IndexUnits, catchability: Varying) -> Self {
        Self {
            units,
            errors: IndexErrors::Lognormal,
            catchability,
            mirror: None,
            floating: false,
            floats_to_mean: false,
            exponent: None,
            power: None,
            offset: None,
            extra_sd: None,
            added_sd: 0.0,
            observations: Vec::new(),
            weight: Weight::of(1.0),
        }
    }

    /// The parameters besides catchability, with their keys.
    pub fn parts(&self) -> [(&'static str, Option<ParameterId>); 4] {
        [("exponent", self.exponent), ("power", self.power), ("offset", self.offset), ("extra_sd", self.extra_sd)]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct IndexObservation {
    pub year: Year,
    pub month: f64,
    /// The fleet's if absent.
    pub timing: Option<Timing>,
    pub value: f64,
    pub log_se: f64,
    /// An unused observation is predicted, but is not in the likelihood.
    pub used: bool,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Compositions {
    /// The Dirichlet-multinomial's `ln theta` (Thorson et al. 2017); multinomial without this or `theta_from`.
    pub ln_theta: Option<ParameterId>,
    /// The fleet, by its place, whose `ln_theta` this one shares.
    pub theta_from: Option<usize>,
    /// Whether theta is the concentration itself, and not its ratio to the sample size.
    pub saturating: bool,
    /// In a joint composition, so many of the youngest bins hold both sexes.
    pub combined_bins: usize,
    /// So many of the oldest bins are merged into the one below them.
    pub merged_bins: usize,
    /// Bins at either end are merged inwards while their observed share is at most this.
    pub tail_compression: Option<f64>,
    /// Added to each observed and predicted proportion, which are then scaled to sum to 1 again. With 0, predictions get 1e-15.
    pub added_constant: f64,
    pub sample_size_multiplier: f64,
    /// Applied after the multiplier.
    pub minimum_sample_size: f64,
    pub observations: Vec<Composition>,
    /// Multiplies the likelihood.
    pub weight: Weight,
}

impl Compositions {
    /// Multinomial, with no observations yet.
    pub const PLAIN: Self = Self {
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
        weight: Weight::of(1.0),
    };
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
    /// The fleet's if absent.
    pub timing: Option<Timing>,
    pub sexes: Sexes,
    pub sample_size: f64,
    /// Its place in [`Ageing::errors`]; ages are read without error if absent.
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
    pub origin: Origin,
}
