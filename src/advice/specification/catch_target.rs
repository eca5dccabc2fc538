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
    freedom: f64,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct CatchTarget {
    pub act: f64,
    /// The mean and SD of ln(catch / target).
    pub bias: f64,
    pub sd: f64,
    pub probability_exceeding_acl: f64,
    /// With the uncertainty of both the catch and the OFL.
    pub probability_exceeding_ofl: f64,
}

pub fn lognormal_quantiles(median: f64, sigma: f64) -> Vec<f64> {
    (0..QUANTILES)
        .map(|place| median * (sigma * priors::normal_quantile((place as f64 + 0.5) / QUANTILES as f64)).exp())
        .collect()
}

impl CatchControl {
    pub fn unbiased(sd: f64) -> Self {
        Self { bias: 0.0, sd, freedom: f64::INFINITY }
    }

    /// The prediction for one more year from at least two past ratios of catch to target, which is a Student t.
    pub fn from_past(ratios: &[f64]) -> Self {
        let (logs, count) = (ratios.iter().map(|ratio| ratio.ln()).collect::<Vec<_>>(), ratios.len() as f64);
        Self { bias: (&logs).mean(), sd: logs.std_dev() * (1.0 + 1.0 / count).sqrt(), freedom: count - 1.0 }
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

    fn standard(&self) -> Option<StudentsT> {
        StudentsT::new(0.0, 1.0, self.freedom).ok().filter(|_| self.freedom.is_finite())
    }

    /// The chance that the catch from a target passes a limit.
    fn exceeding(&self, target: f64, limit: f64) -> f64 {
        if target <= 0.0 || self.sd == 0.0 {
            return f64::from(target * self.bias.exp() > limit * (1.0 + f64::EPSILON));
        }
        let distance = ((target / limit).ln() + self.bias) / self.sd;
        let normal = || statrs::distribution::Normal::standard().cdf(distance);
        self.standard().map_or_else(normal, |t| t.cdf(distance))
    }

    /// The highest target, up to the ACL and to `most`, whose chance of a catch above the ACL is at most `risk`.
    /// `ofls` are draws.
    pub fn target(&self, acl: f64, most: f64, risk: f64, ofls: &[f64]) -> CatchTarget {
        let quantile = self.standard().map_or_else(|| priors::normal_quantile(risk), |t| t.inverse_cdf(risk));
        let act = acl.min(most).min(acl * (self.sd * quantile - self.bias).exp());
        CatchTarget {
            act,
            bias: self.bias,
            sd: self.sd,
            probability_exceeding_acl: self.exceeding(act, acl),
            probability_exceeding_ofl: ofls.iter().map(|&ofl| self.exceeding(act, ofl)).mean(),
        }
    }
}
