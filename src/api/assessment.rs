//! What a fit, a posterior or a stored run says.

use std::fmt;
use std::path::Path;

use super::Error;
use super::model::owned;
use crate::advice::{Scalar, Specification};
use crate::estimate::Spread;
use crate::workflow::in_memory::{self, Estimates};

/// The estimates and the advice of a model, at its mode or over its posterior.
pub struct Assessment {
    found: in_memory::Assessment,
    advice: Advice,
}

/// The catch limits of the first management year, in the units of the catch.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Advice {
    /// The name of the harvest rule.
    pub rule: &'static str,
    /// The management year.
    pub year: i32,
    /// The biomass that the rule works from.
    pub biomass: f64,
    /// The overfishing limit.
    pub ofl: f64,
    /// The acceptable biological catch.
    pub abc: f64,
    /// The scientific uncertainty, under a rule that has a P*.
    pub sigma: Option<f64>,
    /// The accepted probability of overfishing, under a rule that has a P*.
    pub pstar: Option<f64>,
    /// The least of the ABC and of any other limit that the rule sets.
    pub allowed_catch: f64,
    /// Whether the fit or the posterior behind it has converged. If not, set no catch limits from it.
    pub converged: bool,
}

/// A quantity with its 95% interval. What is not known, or only a bound holds, is NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The posterior median, or the value at the mode.
    pub value: f64,
    /// The 2.5% point.
    pub lower: f64,
    /// The 97.5% point.
    pub upper: f64,
}

impl Assessment {
    pub(super) fn new(found: in_memory::Assessment) -> Self {
        let Specification { rule, year, biomass, limits, sigma, pstar, .. } = found.advice;
        let advice = Advice {
            rule,
            year,
            biomass,
            ofl: limits.ofl,
            abc: limits.abc,
            sigma,
            pstar,
            allowed_catch: limits.allowed_catch,
            converged: found.converged,
        };
        Self { found, advice }
    }

    /// Whether the fit or the posterior has converged. If not, its numbers cannot be trusted.
    pub fn converged(&self) -> bool {
        self.found.converged
    }

    /// What to know before relying on the results.
    pub fn warnings(&self) -> &[String] {
        &self.found.warnings
    }

    /// The advice under the model's harvest rule.
    pub fn advice(&self) -> &Advice {
        &self.advice
    }

    /// A quantity by the name and year that `summary.csv` gives it, if the model has it.
    ///
    /// Under the rule `tier1`, [`Model::sample`](super::Model::sample) also fits the model, as the command line does.
    /// `lognormal_ofl` and `lognormal_abc` in the management year are then the limits by the published method, which
    /// works from the mode. They have no intervals.
    pub fn estimate(&self, quantity: &str, year: Option<i32>) -> Option<Estimate> {
        if let Some(value) = self.lognormal_limit(quantity, year) {
            return Some(Estimate { value, lower: f64::NAN, upper: f64::NAN });
        }
        let scalar = Scalar::new(quantity, year);
        let Spread { centre: value, most: [lower, upper], .. } = match &self.found.estimates {
            Estimates::AtMode(estimates) => estimates.iter().find(|estimate| estimate.scalar == scalar)?.into(),
            Estimates::Posterior(draws) => draws.spread(&scalar)?,
        };
        Some(Estimate { value, lower, upper })
    }

    fn lognormal_limit(&self, quantity: &str, year: Option<i32>) -> Option<f64> {
        let advice = self.found.lognormal_advice.as_ref().filter(|advice| year == Some(advice.year))?;
        match quantity {
            "lognormal_ofl" => Some(advice.limits.ofl),
            "lognormal_abc" => Some(advice.limits.abc),
            _ => None,
        }
    }

    /// The draws of a quantity that `summary.csv` names, by chain. A fit has none.
    pub fn draws(&self, quantity: &str, year: Option<i32>) -> Option<Vec<Vec<f64>>> {
        let Estimates::Posterior(draws) = &self.found.estimates else { return None };
        draws.by_chain(&Scalar::new(quantity, year))
    }
}

impl fmt::Debug for Assessment {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Assessment");
        fields.field("converged", &self.found.converged).field("advice", &self.advice).finish_non_exhaustive()
    }
}

/// Works a run folder of `baranov fit` or `baranov sample` through to advice again, with no new sampling. Each override is
/// a `key=value` of `management`, `reference_points` or `projection`.
///
/// ```
/// let at = |pstar: &str| baranov::advise("tests/data/format-1/sample", &[pstar]);
/// let usual = at("management.pstar=0.45")?;
/// let cautious = at("management.pstar=0.3")?;
/// assert_eq!(cautious.advice().ofl, usual.advice().ofl);
/// assert!(cautious.advice().abc < usual.advice().abc);
/// # Ok::<(), baranov::Error>(())
/// ```
pub fn advise(run: impl AsRef<Path>, overrides: &[&str]) -> Result<Assessment, Error> {
    in_memory::advise(run.as_ref(), &owned(overrides)).map(Assessment::new).map_err(Error)
}
