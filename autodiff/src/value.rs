//! Arithmetic that is written once and runs on plain numbers or on recorded arrays.

use std::ops::{Add, Div, Mul, Neg, Sub};

/// A plain `f64`, or a recorded array taken element by element.
pub trait Value:
    Copy
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
{
    /// The exponential.
    fn exp(self) -> Self;
    /// The natural logarithm.
    fn ln(self) -> Self;
    /// `1 / (1 + exp(-x))`, finite in value and slope for every finite `x`.
    fn logistic(self) -> Self;
    /// `ln(1 + exp(x))`, with no overflow.
    fn softplus(self) -> Self;
}

impl Value for f64 {
    fn exp(self) -> Self {
        f64::exp(self)
    }

    fn ln(self) -> Self {
        f64::ln(self)
    }

    fn logistic(self) -> Self {
        1.0 / (1.0 + f64::exp(-self))
    }

    fn softplus(self) -> Self {
        self.max(0.0) + f64::exp(-self.abs()).ln_1p()
    }
}
