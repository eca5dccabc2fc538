//! The maturity and fecundity of females, in a stock whose weights come from growth.

use crate::stock::Varying;

/// A female adds maturity times fecundity to the spawning output.
#[derive(Clone, Debug, PartialEq)]
pub struct Reproduction {
    pub maturity: Maturity,
    /// No younger fish spawns, whatever its maturity.
    pub first_mature_age: usize,
    pub fecundity: Fecundity,
}

impl Reproduction {
    /// Whether any females of an age add to the spawning output.
    pub fn spawns_at(&self, age: usize) -> bool {
        let is_immature = matches!(&self.maturity, Maturity::AtAge(shares) if shares[age] == 0.0);
        let has_no_eggs = matches!(&self.fecundity, Fecundity::AtAge(eggs) if eggs[age] == 0.0);
        age >= self.first_mature_age && !is_immature && !has_no_eggs
    }
}

/// The share of females that is mature.
#[derive(Clone, Debug, PartialEq)]
pub enum Maturity {
    /// All fish from the first mature age.
    KnifeEdge,
    /// `1 / (1 + exp(slope (L - length_50)))`, which rises with length if the slope is negative.
    LogisticInLength { length_50: Varying, slope: Varying },
    /// `1 / (1 + exp(slope (a - age_50)))`, which rises with age if the slope is negative.
    LogisticInAge { age_50: Varying, slope: Varying },
    /// A value for each age from 0.
    AtAge(Vec<f64>),
    /// A value for each of the population's length bins.
    AtLength(Vec<f64>),
}

impl Maturity {
    /// The parameters, with their keys: where half the fish are mature, and then the slope.
    pub fn parts(&self) -> Vec<(&'static str, &Varying)> {
        match self {
            Self::LogisticInLength { length_50, slope } => vec![("length_50", length_50), ("slope", slope)],
            Self::LogisticInAge { age_50, slope } => vec![("age_50", age_50), ("slope", slope)],
            Self::KnifeEdge | Self::AtAge(_) | Self::AtLength(_) => Vec::new(),
        }
    }
}

/// What a mature female adds to the spawning output.
#[derive(Clone, Debug, PartialEq)]
pub enum Fecundity {
    /// Her weight, so that spawning output is spawning biomass.
    Weight,
    /// The parameters are in the order of [`FecundityForm::keys`].
    Curve { form: FecundityForm, parameters: Box<[Varying; 2]> },
    /// A value for each age from 0.
    AtAge(Vec<f64>),
}

impl Fecundity {
    /// The parameters, with their keys.
    pub fn parts(&self) -> Vec<(&'static str, &Varying)> {
        match self {
            Self::Curve { form, parameters } => form.keys().into_iter().zip(parameters.iter()).collect(),
            Self::Weight | Self::AtAge(_) => Vec::new(),
        }
    }
}

/// Eggs as a function of length L or weight W.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FecundityForm {
    /// `W (intercept + slope W)`
    PerWeight,
    /// `coefficient L^exponent`
    PowerOfLength,
    /// `coefficient W^exponent`
    PowerOfWeight,
    /// `intercept + slope L`, or 0 if that is more.
    LinearInLength,
    /// `intercept + slope W`, or 0 if that is more.
    LinearInWeight,
}

impl FecundityForm {
    /// The keys of its two parameters.
    pub fn keys(self) -> [&'static str; 2] {
        match self {
            Self::PowerOfLength | Self::PowerOfWeight => ["coefficient", "exponent"],
            Self::PerWeight | Self::LinearInLength | Self::LinearInWeight => ["intercept", "slope"],
        }
    }
}
