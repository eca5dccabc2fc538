//! Fishing mortality as a series of parameters, and the penalty that holds it down.

use crate::stock::ParameterId;

/// A fishery's rate in every year, whether or not it has a catch. Its catches are then observations like any other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FProcess {
    /// Per year on a fully selected age: in the first year, or the median.
    pub first: ParameterId,
    /// Each year's change in its logarithm, or departure from the median's. Of shape
    /// [`ParameterShape::Years`](super::ParameterShape::Years).
    pub steps: ParameterId,
    /// If given, the rate varies about a median, with this SD of its logarithm.
    pub about_mean: Option<f64>,
}

impl FProcess {
    /// Its section in a model file, and the keys of its two parameters.
    pub fn keys(&self) -> [&'static str; 3] {
        if self.about_mean.is_some() { ["f_mean", "median", "deviations"] } else { ["f_walk", "first", "steps"] }
    }
}

/// `weight` times the square of what a walking rate exceeds `above` by, at the most selected age.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RatePenalty {
    pub above: f64,
    pub weight: f64,
}
