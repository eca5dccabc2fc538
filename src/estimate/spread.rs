//! The centre and the intervals of one quantity.

use chains::quantiles;

use super::Estimate;
use super::held_by_bounds::{Withheld, unless};

/// A median or an estimate, with its intervals. What is not known is NaN.
#[derive(Clone, Copy, Debug)]
pub struct Spread {
    pub centre: f64,
    /// The central 50% interval.
    pub half: [f64; 2],
    /// The central 95% interval.
    pub most: [f64; 2],
}

impl Spread {
    pub const UNKNOWN: Self = Self { centre: f64::NAN, half: [f64::NAN; 2], most: [f64::NAN; 2] };

    pub fn of(draws: &[f64]) -> Self {
        let [lowest, lower, centre, upper, highest] = quantiles(draws, [0.025, 0.25, 0.5, 0.75, 0.975]);
        Self { centre, half: [lower, upper], most: [lowest, highest] }
    }

    /// The quartiles go with the median.
    pub fn without(self, parts: Withheld) -> Self {
        Self {
            centre: unless(parts.median, self.centre),
            half: self.half.map(|end| unless(parts.median, end)),
            most: [unless(parts.lower, self.most[0]), unless(parts.upper, self.most[1])],
        }
    }
}

impl From<&Estimate> for Spread {
    fn from(estimate: &Estimate) -> Self {
        Self {
            centre: estimate.value.unwrap_or(f64::NAN),
            most: estimate.interval.unwrap_or([f64::NAN; 2]),
            ..Self::UNKNOWN
        }
    }
}
