//! An estimate with its variance, and the arithmetic of independent estimates.

use serde::Serialize;

#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Estimate {
    pub value: f64,
    pub variance: f64,
}

impl Estimate {
    pub fn with_cv(value: f64, cv: f64) -> Self {
        Self { value, variance: (value * cv).powi(2) }
    }

    pub fn cv(self) -> f64 {
        self.variance.sqrt() / self.value
    }

    /// The product with a constant: `Var(k X) = k^2 Var(X)`.
    pub fn scaled(self, factor: f64) -> Self {
        Self { value: factor * self.value, variance: factor * factor * self.variance }
    }

    /// The sum with an independent estimate: `Var(X + Y) = Var(X) + Var(Y)`.
    pub fn plus(self, other: Self) -> Self {
        Self { value: self.value + other.value, variance: self.variance + other.variance }
    }

    /// The product with an independent estimate, with the unbiased variance of Goodman (1960):
    ///
    /// `Var(X Y) = Var(X) Y^2 + X^2 Var(Y) - Var(X) Var(Y)`
    ///
    /// The last term is left out if it would leave no variance.
    pub fn times(self, other: Self) -> Self {
        let first_order = self.variance * other.value.powi(2) + self.value.powi(2) * other.variance;
        let unbiased = first_order - self.variance * other.variance;
        Self { value: self.value * other.value, variance: if unbiased > 0.0 { unbiased } else { first_order } }
    }

    /// Whether it has a finite CV above 0, and so can be weighted by that.
    pub fn has_cv(&self) -> bool {
        self.value > 0.0 && self.variance > 0.0
    }
}
