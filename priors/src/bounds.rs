//! Intervals, and the maps between an interval and the real line.

use autodiff::Value;

use crate::describe::Exact;
use crate::error::Error;

/// An interval that includes its ends. Either end may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The least value, or minus infinity.
    pub lower: f64,
    /// The greatest value, or infinity.
    pub upper: f64,
}

impl Bounds {
    /// The whole real line.
    pub const NONE: Self = Self { lower: f64::NEG_INFINITY, upper: f64::INFINITY };

    /// The interval from `lower` to `upper`, which must be the greater.
    pub fn new(lower: f64, upper: f64) -> Result<Self, Error> {
        if lower.is_nan() || lower == f64::INFINITY {
            return Err(Error::new("lower bound", lower, "a finite number, or -inf for no bound"));
        }
        if upper.is_nan() || upper <= lower {
            return Err(Error::new("upper bound", upper, format!("above the lower bound, {}", Exact(lower))));
        }
        let bounds = Self { lower, upper };
        if bounds.is_finite() && (upper - lower).is_infinite() {
            return Err(Error::new("upper bound", upper, "within 1e308 of the lower bound"));
        }
        Ok(bounds)
    }

    /// Whether `x` lies between the ends or on one.
    pub fn contains(&self, x: f64) -> bool {
        self.lower <= x && x <= self.upper
    }

    /// Whether both ends are finite.
    pub fn is_finite(&self) -> bool {
        self.lower.is_finite() && self.upper.is_finite()
    }

    /// Maps the real line onto the interval: logistic for two bounds, exponential for one, and the
    /// identity for none. The map always increases.
    pub fn constrain<X: Value>(&self, free: X) -> X {
        match (self.lower.is_finite(), self.upper.is_finite()) {
            (true, true) => free.logistic() * self.width() + self.lower,
            (true, false) => free.exp() + self.lower,
            (false, true) => -(-free).exp() + self.upper,
            (false, false) => free,
        }
    }

    /// The logarithm of the slope of [`constrain`](Self::constrain), finite for every finite `free`.
    pub fn ln_jacobian<X: Value>(&self, free: X) -> X {
        match (self.lower.is_finite(), self.upper.is_finite()) {
            (true, true) => free - free.softplus() * 2.0 + self.width().ln(),
            (true, false) => free,
            (false, true) => -free,
            (false, false) => free * 0.0,
        }
    }

    /// The inverse of [`constrain`](Self::constrain): infinite on a bound, and NaN beyond one.
    pub fn unconstrain(&self, x: f64) -> f64 {
        match (self.lower.is_finite(), self.upper.is_finite()) {
            (true, true) => (x - self.lower).ln() - (self.upper - x).ln(),
            (true, false) => (x - self.lower).ln(),
            (false, true) => -(self.upper - x).ln(),
            (false, false) => x,
        }
    }

    /// The distance between the ends, rounded so that `lower + width` does not pass `upper`.
    pub(crate) fn width(&self) -> f64 {
        let width = self.upper - self.lower;
        if self.lower + width > self.upper { width.next_down() } else { width }
    }
}
