//! The value and slope of [`smooth_ceiling`](super::smooth_ceiling), with no exponential where it has no effect.

use std::f64::consts::E;
use std::ops::Range;

use super::plain::CEILING_SHARPNESS;
use super::refinement::NEGLIGIBLE;

pub struct Ceiling {
    knee: f64,
    ceiling: f64,
    /// The ceiling changes these values, and their slopes, by a negligible share.
    clear: Range<f64>,
}

impl Ceiling {
    /// Well below the knee, the ceiling adds less than `ceiling exp(30 (x - knee))` to `x`, and 30 times that to its
    /// slope. The slope limits `x` from above. The share of `x` limits it from below, where `exp(30 x) < e`.
    pub fn new(knee: f64, ceiling: f64) -> Self {
        let lowest = E * ceiling * (-CEILING_SHARPNESS * knee).exp() / NEGLIGIBLE;
        let highest = knee - (CEILING_SHARPNESS * ceiling / NEGLIGIBLE).ln() / CEILING_SHARPNESS;
        Self { knee, ceiling, clear: lowest..highest }
    }

    /// For values that act only through `exp(-x)`, so that a negligible amount may be any share of them.
    pub fn clear_from_zero(self) -> Self {
        Self { clear: 0.0..self.clear.end, ..self }
    }

    #[inline(always)]
    pub fn value_and_slope(&self, value: f64) -> (f64, f64) {
        if self.clear.contains(&value) { (value, 1.0) } else { self.joined(value) }
    }

    #[cold]
    fn joined(&self, value: f64) -> (f64, f64) {
        let below = 1.0 / (1.0 + (CEILING_SHARPNESS * (value - self.knee)).exp());
        let slope = below + CEILING_SHARPNESS * below * (1.0 - below) * (self.ceiling - value);
        (below * value + (1.0 - below) * self.ceiling, slope)
    }
}
