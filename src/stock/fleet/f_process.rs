//! Fishing mortality as a series of parameters, and the penalty that holds it down.

use crate::stock::ParameterId;

/// A fishery's apical F in every year, whether or not it has a catch. Its catches are then observations like any other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FProcess {
    /// Apical F per year: its value in the first year, or its median.
    pub first: ParameterId,
    /// Each year's change in ln F, or its departure from the log median. Of shape
    /// [`ParameterShape::Years`](super::ParameterShape::Years).
    pub steps: ParameterId,
    /// If given, F varies about a median, with this SD of its logarithm.
    pub about_mean: Option<f64>,
}

impl FProcess {
    /// The process's section in a model file, and the keys of its two parameters.
    pub fn keys(&self) -> [&'static str; 3] {
        if self.about_mean.is_some() { ["f_mean", "median", "deviations"] } else { ["f_walk", "first", "steps"] }
    }
}

/// `weight` times the square of what an F process exceeds `above` by, at the most selected age.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RatePenalty {
    pub above: f64,
    pub weight: f64,
}
