//! Fishing mortality as a series of parameters, and the penalty that holds it down.

use super::ParameterId;

/// A fishery's rate in every year, whether or not it has a catch. Its catches are then observations like any other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RateWalk {
    /// Per year on a fully selected age, in the first year.
    pub first: ParameterId,
    /// Each year's change in its logarithm. Of shape [`Shape::Years`](super::Shape::Years).
    pub steps: ParameterId,
}

/// `weight` times the square of what a walking rate exceeds `above` by, at the most selected age.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RatePenalty {
    pub above: f64,
    pub weight: f64,
}
