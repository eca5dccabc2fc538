//! What a fit, a posterior or a stored run says.

use std::fmt;
use std::path::Path;

use super::Error;
use super::model::owned;
use crate::advice::{HarvestControlRule, Scalar, Specification, advice_warnings};
use crate::estimate::{self, Draws, Spread};
use crate::formats::Sources;
use crate::run::{Scenario, StoredRun};
use crate::stock::{InputError, Stock};

/// The estimates and the advice of a model, at its mode or over its posterior.
pub struct Assessment {
    converged: bool,
    warnings: Vec<String>,
    advice: Advice,
    source: Source,
}

pub(super) enum Source {
    Mode(Vec<estimate::Estimate>),
    Draws(Draws),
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
    /// The accepted probability of overfishing, likewise.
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
    pub(super) fn new(converged: bool, warnings: Vec<String>, advice: &Specification, source: Source) -> Self {
        let &Specification { rule, year, biomass, limits, sigma, pstar, .. } = advice;
        let (ofl, abc, allowed_catch) = (limits.ofl, limits.abc, limits.allowed_catch);
        Self {
            converged,
            warnings,
            advice: Advice { rule, year, biomass, ofl, abc, sigma, pstar, allowed_catch, converged },
            source,
        }
    }

    /// If not, its numbers cannot be trusted.
    pub fn converged(&self) -> bool {
        self.converged
    }

    /// What to know before relying on it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Under the model's harvest rule.
    pub fn advice(&self) -> &Advice {
        &self.advice
    }

    /// A quantity by the name and year that `summary.csv` gives it, if the model has it.
    pub fn estimate(&self, quantity: &str, year: Option<i32>) -> Option<Estimate> {
        let scalar = Scalar::new(quantity, year);
        let Spread { centre: value, most: [lower, upper], .. } = match &self.source {
            Source::Mode(estimates) => estimates.iter().find(|own| own.scalar == scalar)?.into(),
            Source::Draws(draws) => draws.spread(&scalar)?,
        };
        Some(Estimate { value, lower, upper })
    }

    /// The draws of such a quantity, by chain. A fit has none.
    pub fn draws(&self, quantity: &str, year: Option<i32>) -> Option<Vec<Vec<f64>>> {
        let Source::Draws(draws) = &self.source else { return None };
        draws.by_chain(&Scalar::new(quantity, year))
    }
}

impl fmt::Debug for Assessment {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut all = formatter.debug_struct("Assessment");
        all.field("converged", &self.converged).field("advice", &self.advice).finish_non_exhaustive()
    }
}

/// Works a run folder of `baranov fit` or `baranov sample` through to advice again, with no new sampling. Each override is
/// a `key=value` of `management`, `reference_points` or `projection`.
///
/// ```
/// let at = |pstar: &str| baranov::advise("tests/data/format-1/sample", &[pstar]);
/// let (usual, cautious) = (at("management.pstar=0.45")?, at("management.pstar=0.3")?);
/// assert_eq!(cautious.advice().ofl, usual.advice().ofl);
/// assert!(cautious.advice().abc < usual.advice().abc);
/// # Ok::<(), baranov::Error>(())
/// ```
pub fn advise(run: impl AsRef<Path>, overrides: &[&str]) -> Result<Assessment, Error> {
    of_run(run.as_ref(), &owned(overrides)).map_err(Error::input)
}

fn of_run(path: &Path, overrides: &[String]) -> Result<Assessment, InputError> {
    let (run, mut sources) = (StoredRun::open(path)?, Sources::default());
    let stock = &Stock::new(run.model(None, overrides, &mut sources)?)?;
    let policy = &HarvestControlRule::new(stock)?;
    let scenario = Scenario::new(&run, stock, policy)?;
    let converged = scenario.is_sound(&run);
    let Scenario { first, warnings, quantities, mode, .. } = scenario;
    let at_mode = || Source::Mode(mode.map(|mode| mode.estimates(policy)).unwrap_or_default());
    let warnings = [warnings, advice_warnings(stock, policy), sources.warnings].concat();
    Ok(Assessment::new(converged, warnings, &first.specification, quantities.map_or_else(at_mode, Source::Draws)))
}
