//! Densities, and the terms that a prior adds to an objective function.

use std::f64::consts::TAU;

use autodiff::Value;
use statrs::function::gamma::ln_gamma;

use crate::distribution::Distribution;

/// Stock Synthesis adds this to each distance from a bound, which keeps its betas finite there.
const BOUND_OFFSET: f64 = 0.0001;

/// Which function of the parameter a prior adds to the objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// The negative logarithm of the normalised density.
    Density,
    /// The term that Stock Synthesis adds.
    ///
    /// - The normal has no constant.
    /// - The lognormal has no constant and no `ln x`. Taken as a density, it is therefore a
    ///   lognormal whose median is `exp(log_sd^2)` times the stated one.
    /// - Both betas add 0.0001 to the distances from the bounds. The general beta is zero at its
    ///   mean, and the symmetric one nearly so.
    /// - The gamma is the same as its `Density`, and the uniform is zero.
    Kernel,
}

impl Distribution {
    /// The probability density, which is zero outside the support.
    pub fn density(&self, x: f64) -> f64 {
        self.ln_density(x).exp()
    }

    /// The logarithm of the density, which is minus infinity outside the support.
    pub fn ln_density(&self, x: f64) -> f64 {
        if x.is_nan() {
            return f64::NAN;
        }
        let lognormal_at_zero = matches!(self, Self::Lognormal { .. }) && x == 0.0;
        if x.is_infinite() || lognormal_at_zero || !self.support().contains(x) {
            return f64::NEG_INFINITY;
        }
        -self.negative_ln_density(x)
    }

    /// The prior's term in an objective that is minimised, for `x` inside the support.
    pub fn penalty<X: Value>(&self, x: X, form: Form) -> X {
        match form {
            Form::Density => self.negative_ln_density(x),
            Form::Kernel => self.kernel(x),
        }
    }

    /// | Family | `-ln p(x)` |
    /// |---|---|
    /// | normal | `((x - mean) / sd)^2 / 2 + ln sd + ln(2 pi) / 2` |
    /// | lognormal | the normal's at `ln x`, plus `ln x` |
    /// | beta on `l` to `u` | `(1 - a) ln(x - l) + (1 - b) ln(u - x) + ln B(a, b) + (a + b - 1) ln(u - l)` |
    /// | gamma | `(1 - shape) ln x + x / scale + shape ln scale + ln Γ(shape)` |
    /// | uniform on `l` to `u` | `ln(u - l)` |
    fn negative_ln_density<X: Value>(&self, x: X) -> X {
        match *self {
            Self::Normal { mean, sd } => half_square((x - mean) / sd) + (sd.ln() + 0.5 * TAU.ln()),
            Self::Lognormal { log_median, log_sd } => {
                let ln_x = x.ln();
                Self::Normal { mean: log_median, sd: log_sd }.negative_ln_density(ln_x) + ln_x
            }
            Self::Beta { alpha, beta, lower, upper } => {
                let ln_beta = ln_gamma(alpha) + ln_gamma(beta) - ln_gamma(alpha + beta);
                let constant = ln_beta + (alpha + beta - 1.0) * (upper - lower).ln();
                ln_power(x - lower, 1.0 - alpha) + ln_power(-x + upper, 1.0 - beta) + constant
            }
            Self::SymmetricBeta { shape, lower, upper } => {
                Self::Beta { alpha: shape, beta: shape, lower, upper }.negative_ln_density(x)
            }
            Self::Gamma { shape, scale } => {
                ln_power(x, 1.0 - shape) + x / scale + (shape * scale.ln() + ln_gamma(shape))
            }
            Self::Uniform { lower, upper } => x * 0.0 + (upper - lower).ln(),
        }
    }

    /// The terms of Stock Synthesis v3.30.24.2, which [`Form::Kernel`] describes.
    fn kernel<X: Value>(&self, x: X) -> X {
        match *self {
            Self::Normal { mean, sd } => half_square((x - mean) / sd),
            Self::Lognormal { log_median, log_sd } => half_square((x.ln() - log_median) / log_sd),
            Self::Beta { alpha, beta, lower, upper } => {
                let below = (x - lower + BOUND_OFFSET) / (self.mean() - lower + BOUND_OFFSET);
                let above = (-x + upper + BOUND_OFFSET) / (upper - self.mean() + BOUND_OFFSET);
                ln_power(below, 1.0 - alpha) + ln_power(above, 1.0 - beta)
            }
            Self::SymmetricBeta { shape, lower, upper } => {
                let half_width = 0.5 * (upper - lower);
                let below = (x - lower + BOUND_OFFSET) / half_width;
                let above = (-x + upper + BOUND_OFFSET) / half_width;
                ln_power(below, 1.0 - shape) + ln_power(above, 1.0 - shape)
            }
            Self::Gamma { .. } => self.negative_ln_density(x),
            Self::Uniform { .. } => x * 0.0,
        }
    }
}

fn half_square<X: Value>(x: X) -> X {
    x * x * 0.5
}

/// The logarithm of `base^exponent`. A shape of 1 gives an exponent of 0, and then the result must
/// be 0 even where the base is.
fn ln_power<X: Value>(base: X, exponent: f64) -> X {
    if exponent == 0.0 { base * 0.0 } else { base.ln() * exponent }
}
