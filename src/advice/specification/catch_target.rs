//! The buffer for management uncertainty, between the annual catch limit (ACL) and the annual catch target (ACT).

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::statistics::Statistics;

use crate::stock::Plausible;

/// Past catches that average more than this factor from their targets may be in another unit.
const USUAL_MOST_BIAS: f64 = 2.0;
/// So many evenly spaced quantiles stand for a distribution.
const QUANTILES: usize = 4000;

/// How well a target is met: the distribution of ln(catch / target).
#[derive(Clone, Copy, Debug)]
pub struct CatchControl {
    bias: f64,
    sd: f64,
    /// Infinite if the SD is known.
    degrees_of_freedom: f64,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct CatchTarget {
    pub act: f64,
    /// The mean of ln(catch / target).
    pub bias: f64,
    /// The SD of ln(catch / target).
    pub sd: f64,
    pub probability_exceeding_acl: f64,
    /// With the uncertainty of both the catch and the OFL.
    pub probability_exceeding_ofl: f64,
}

/// Evenly spaced quantiles, which stand for draws: `median exp(sigma z(p))`.
pub fn lognormal_quantiles(median: f64, sigma: f64) -> Vec<f64> {
    (0..QUANTILES)
        .map(|place| median * (sigma * priors::normal_quantile((place as f64 + 0.5) / QUANTILES as f64)).exp())
        .collect()
}

impl CatchControl {
    pub fn unbiased(sd: f64) -> Self {
        Self { bias: 0.0, sd, degrees_of_freedom: f64::INFINITY }
    }

    /// The prediction for one more year from `n` past ratios of catch to target, at least 2: a Student t with the mean
    /// of their logarithms, a scale of `SD sqrt(1 + 1 / n)`, and `n - 1` degrees of freedom.
    pub fn from_past(ratios: &[f64]) -> Self {
        let logs: Vec<f64> = ratios.iter().map(|ratio| ratio.ln()).collect();
        let count = ratios.len() as f64;
        Self { bias: (&logs).mean(), sd: logs.std_dev() * (1.0 + 1.0 / count).sqrt(), degrees_of_freedom: count - 1.0 }
    }

    /// For past catches that lie too far from their targets to be believed.
    pub fn warning_about_past(&self) -> Option<String> {
        (self.bias.abs() > USUAL_MOST_BIAS.ln() || !Plausible::CATCH_SD.is_usual(self.sd)).then(|| {
            format!(
                "in --past-catches, ln(catch / target) is {:.2} +/- {:.2}, which is unusually far from 0; check that \
                 every catch and target is in the same unit",
                self.bias, self.sd
            )
        })
    }

    /// Absent if the SD is known, so that the distribution is normal.
    fn students_t(&self) -> Option<StudentsT> {
        StudentsT::new(0.0, 1.0, self.degrees_of_freedom).ok().filter(|_| self.degrees_of_freedom.is_finite())
    }

    /// The chance that the catch from a target passes a limit: `CDF((ln(target / limit) + bias) / SD)`.
    fn probability_exceeding(&self, target: f64, limit: f64) -> f64 {
        if target <= 0.0 || self.sd == 0.0 {
            return f64::from(target * self.bias.exp() > limit * (1.0 + f64::EPSILON));
        }
        let distance = ((target / limit).ln() + self.bias) / self.sd;
        let normal = || statrs::distribution::Normal::standard().cdf(distance);
        self.students_t().map_or_else(normal, |students_t| students_t.cdf(distance))
    }

    /// The highest target, up to the ACL and to `highest`, whose chance of a catch above the ACL is at most `risk`:
    /// `ACT = ACL exp(SD quantile(risk) - bias)`. `ofls` are draws.
    pub fn target(&self, acl: f64, highest: f64, risk: f64, ofls: &[f64]) -> CatchTarget {
        let quantile =
            self.students_t().map_or_else(|| priors::normal_quantile(risk), |students_t| students_t.inverse_cdf(risk));
        let act = acl.min(highest).min(acl * (self.sd * quantile - self.bias).exp());
        CatchTarget {
            act,
            bias: self.bias,
            sd: self.sd,
            probability_exceeding_acl: self.probability_exceeding(act, acl),
            probability_exceeding_ofl: ofls.iter().map(|&ofl| self.probability_exceeding(act, ofl)).mean(),
        }
    }
}
