//! A quantity's value at the mode, with its standard error and its 95% interval.

use priors::Bounds;
use serde::{Deserialize, Serialize};

use crate::advice::{Scalar, Specification, sigma_from_cv};

/// The 97.5% point of the standard normal distribution.
pub const Z_95: f64 = 1.959_963_984_540_054;

/// A value at the mode.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Estimate {
    #[serde(flatten)]
    pub scalar: Scalar,
    /// Each of `value`, `sd` and `interval` is absent if it is not finite.
    pub value: Option<f64>,
    pub sd: Option<f64>,
    /// 95%: normal for parameters, cut at their bounds, and lognormal for positive derived values.
    pub interval: Option<[f64; 2]>,
}

impl Estimate {
    /// For a parameter, which has a `range`, the interval is `value ± 1.96 sd`, cut at the bounds. For a positive derived
    /// value it is `value exp(± 1.96 sigma)`, where `sigma^2 = ln(1 + (sd / value)^2)`.
    pub fn new(scalar: Scalar, value: f64, sd: f64, range: Option<Bounds>) -> Self {
        let ends = [-Z_95, Z_95];
        let interval = match range {
            Some(range) if sd > 0.0 => ends.map(|z| (value + z * sd).max(range.lower).min(range.upper)),
            None if value > 0.0 => ends.map(|z| value * (z * sigma_from_cv(sd / value)).exp()),
            _ => ends.map(|z| value + z * sd),
        };
        let finite = |number: f64| number.is_finite().then_some(number);
        let interval = interval.iter().all(|end| end.is_finite()).then_some(interval);
        Self { scalar, value: finite(value), sd: finite(sd), interval }
    }

    /// The OFL with its error, and the ABC and any sigma, which are point values at the mode.
    pub fn of_advice(advice: &Specification) -> Vec<Self> {
        let ofl_sd = advice.limits.ofl * advice.model_sigma.powi(2).exp_m1().sqrt();
        let all = [
            ("ofl", Some(advice.limits.ofl), ofl_sd),
            ("abc", Some(advice.limits.abc), f64::NAN),
            ("sigma", advice.sigma, f64::NAN),
        ];
        all.into_iter()
            .filter_map(|(name, value, sd)| Some(Self::new(Scalar::new(name, advice.year), value?, sd, None)))
            .collect()
    }
}
