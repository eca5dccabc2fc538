//! An index of abundance, and how it is predicted.

use nalgebra::DMatrix;

use crate::stock::{
    Covariance, IndexErrors, LikelihoodWeight, Origin, ParameterId, SuperPeriod, Timing, Varying, Year,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexUnits {
    Biomass,
    Numbers,
    /// Spawning biomass at the latest spawning up to the observation's season, whatever the fleet's selectivity.
    SpawningBiomass,
    /// Spawning biomass at the latest spawning, over its unfished value.
    Depletion,
    /// The recruits of the latest spawning.
    Recruits,
    /// The year's recruitment deviation.
    Deviation,
    /// The exponential of the year's recruitment deviation.
    DeviationFactor,
    /// Spawning biomass times the exponential of the year's recruitment deviation.
    SpawnersTimesDeviation,
    /// The year's deviation of the index's [`parameter`](Index::parameter), in its standard deviations.
    ParameterDeviation,
    /// The fleet's own fishing mortality in the season, or a predator's mortality.
    Effort,
    /// The summary ages at the start of the year, within reach or not. No model file has it: a profile holds it.
    SummaryBiomass,
}

impl IndexUnits {
    pub fn needs_selectivity(self) -> bool {
        matches!(self, Self::Biomass | Self::Numbers | Self::Effort)
    }

    pub fn may_be_negative(self) -> bool {
        matches!(self, Self::Deviation | Self::ParameterDeviation)
    }
}

/// An index of abundance: `catchability * (abundance + offset)^(exponent + power)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Index {
    pub units: IndexUnits,
    /// The name of the parameter whose deviations it observes.
    pub parameter: Option<String>,
    pub errors: IndexErrors,
    pub catchability: Varying,
    /// An earlier fleet, by its place, whose catchability at its first observation multiplies this one.
    pub mirror: Option<usize>,
    /// Whether the mirrored catchability is added to this one, on the scale on which the errors add.
    pub mirror_adds: bool,
    /// Holds a prior on the catchability that results from the mirror. Its own value has no effect.
    pub mirrored: Option<ParameterId>,
    /// Whether catchability is not a parameter, but takes the value that fits best or, under normal errors, the ratio
    /// of the sums. It is then constant in time.
    pub floating: bool,
    /// Whether a floating catchability fits the observations' mean, and not their median.
    pub floats_to_mean: bool,
    /// Years whose observations count towards a floating catchability, although they are not used.
    pub also_floats_on: Vec<Year>,
    /// 1 if absent.
    pub exponent: Option<ParameterId>,
    pub power: Option<ParameterId>,
    pub offset: Option<ParameterId>,
    /// Added to each observation's standard error.
    pub extra_sd: Option<ParameterId>,
    /// A fixed amount that is added to each standard error, as a reweighting.
    pub added_sd: f64,
    /// Multiplies each coefficient of variation, before anything is added.
    pub cv_multiplier: f64,
    /// Without a covariance, the errors are independent.
    pub covariance: Option<Covariance>,
    pub observations: Vec<IndexObservation>,
    /// Multiplies the likelihood.
    pub weight: LikelihoodWeight,
}

impl Index {
    /// A plain lognormal index with no observations yet.
    pub fn new(units: IndexUnits, catchability: Varying) -> Self {
        Self {
            units,
            errors: IndexErrors::LOGNORMAL,
            catchability,
            parameter: None,
            mirror: None,
            mirror_adds: false,
            mirrored: None,
            floating: false,
            floats_to_mean: false,
            exponent: None,
            power: None,
            offset: None,
            extra_sd: None,
            added_sd: 0.0,
            cv_multiplier: 1.0,
            covariance: None,
            also_floats_on: Vec::new(),
            observations: Vec::new(),
            weight: LikelihoodWeight::of(1.0),
        }
    }

    /// An observation's standard error, with all but the extra SD. On the log scale, a multiplier `k` of the coefficient
    /// of variation turns the given `s` into `sqrt(ln(1 + k^2 (exp(s^2) - 1)))`.
    pub fn standard_error(&self, observation: &IndexObservation) -> f64 {
        let given = observation.log_se;
        let multiplier = self.cv_multiplier;
        let multiplied = if multiplier == 1.0 || self.errors.are_additive() || given <= 0.0 {
            given * multiplier
        } else {
            (multiplier * multiplier * (given * given).exp_m1()).ln_1p().sqrt()
        };
        self.added_sd + multiplied
    }

    /// The observations that are in the likelihood.
    pub fn used(&self) -> Vec<&IndexObservation> {
        self.observations.iter().filter(|observation| observation.used).collect()
    }

    /// The first observation in time, whatever the order of the rows.
    pub fn earliest(&self) -> Option<&IndexObservation> {
        let rows = self.observations.iter();
        rows.min_by(|first, second| first.year.cmp(&second.year).then(first.month.total_cmp(&second.month)))
    }

    /// The lower Cholesky factor of the used observations' correlations, if they have any.
    pub fn correlation_root(&self) -> Option<DMatrix<f64>> {
        let years: Vec<Year> = self.used().iter().map(|observation| observation.year).collect();
        self.covariance.as_ref()?.correlation_root(&years)
    }

    /// The parameters besides catchability, with their keys.
    pub fn parts(&self) -> [(&'static str, Option<ParameterId>); 5] {
        [
            ("exponent", self.exponent),
            ("power", self.power),
            ("offset", self.offset),
            ("extra_sd", self.extra_sd),
            ("mirrored", self.mirrored),
        ]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct IndexObservation {
    pub year: Year,
    pub month: f64,
    /// If absent, the fleet's timing applies.
    pub timing: Option<Timing>,
    pub value: f64,
    /// The standard error on the scale on which the errors add.
    pub log_se: f64,
    /// A super-period takes the mean of its predictions on the scale on which the errors add.
    pub super_period: Option<SuperPeriod>,
    /// An unused observation is predicted, but is not in the likelihood.
    pub used: bool,
    pub origin: Origin,
}
