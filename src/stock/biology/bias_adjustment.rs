//! The correction for the mean of lognormal recruitment (Methot and Taylor 2011).

use std::collections::BTreeMap;

use crate::stock::Year;

/// The share of `sigma_r^2 / 2` that is taken off log recruitment, at the mode and in sampling.
#[derive(Clone, Debug, PartialEq)]
pub struct BiasAdjustments {
    pub mode: BiasAdjustment,
    pub sampling: BiasAdjustment,
}

#[derive(Clone, Debug, PartialEq)]
pub enum BiasAdjustment {
    None,
    /// 1 in every year that has a deviation, fixed or estimated.
    Full,
    /// 1 in every year whose deviation is estimated.
    Estimated,
    /// The ramp of Methot and Taylor (2011), in the years of the history whose deviations are estimated.
    Ramp(BiasRamp),
    /// As listed, and 0 in other years.
    ByYear(BTreeMap<Year, f64>),
}

impl BiasAdjustment {
    /// Whether the adjustment is 0 in every year, however that is written. The curve then gives median recruitment.
    pub fn is_zero(&self) -> bool {
        match self {
            Self::None => true,
            Self::Full | Self::Estimated => false,
            Self::Ramp(ramp) => ramp.maximum == 0.0,
            Self::ByYear(shares) => shares.values().all(|&share| share == 0.0),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BiasRamp {
    pub start: f64,
    pub full_from: f64,
    pub full_to: f64,
    pub end: f64,
    pub maximum: f64,
}

impl BiasRamp {
    /// `b(y)` is 0 up to `start`, rises in a line to `maximum` at `full_from`, stays there to `full_to`, and falls in a
    /// line to 0 at `end`.
    pub fn at(&self, year: Year) -> f64 {
        let year = f64::from(year);
        let share = if year <= self.start {
            0.0
        } else if year <= self.full_from {
            (year - self.start) / (self.full_from - self.start)
        } else if year <= self.full_to {
            1.0
        } else if year <= self.end {
            (self.end - year) / (self.end - self.full_to)
        } else {
            0.0
        };
        share * self.maximum
    }
}
