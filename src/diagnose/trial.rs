//! One more fit of an edited stock, which may fail without stopping the others.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::edit;
use crate::advice::{Policy, Scalar, Specification};
use crate::estimate::Mode;
use crate::model::{Detail, Fitted, Point, Purpose};
use crate::stock::{Definition, Problem, Stock, Year};

/// A stock at a mode that has converged.
pub struct Refit {
    pub stock: Stock,
    pub policy: Policy,
    pub mode: Mode,
}

/// The model as it was given, at its mode.
pub type Base = Refit;

/// A fit, or why there is none.
pub type Attempt = Result<Refit, String>;

impl Refit {
    /// From the stock's own starting values. The mode may not have converged.
    pub fn new(stock: Stock) -> Result<Self, Problem> {
        let policy = Policy::new(&stock)?;
        let mode = Mode::find(&stock, &policy)?;
        Ok(Self { stock, policy, mode })
    }

    /// A search that stops short starts once more from where it ended.
    pub(super) fn attempt(definition: Definition) -> Attempt {
        let fit = |definition| Stock::new(definition).and_then(Self::new).map_err(|problem| problem.message);
        let first = fit(definition)?;
        if first.mode.converged() { Ok(first) } else { fit(edit::started_from(&first.stock, &first))?.converged() }
    }

    fn converged(self) -> Attempt {
        self.mode.fault().map_or(Ok(self), Err)
    }

    /// Fits an edited stock from its own starting values and from these estimates, and keeps the better.
    pub(super) fn refit(&self, edited: Definition) -> Attempt {
        let edited = Stock::new(edited).map_err(|problem| problem.message)?;
        let near = edit::started_from(&edited, self);
        /// The two starts have found one mode if their objectives are this close.
        const TIE: f64 = 1e-6;
        match rayon::join(|| Self::attempt(edited.into_definition()), || Self::attempt(near)) {
            (Ok(own), Ok(near)) if near.objective() < own.objective() - TIE => Ok(near),
            (Err(_), Ok(near)) => Ok(near),
            (own, _) => own,
        }
    }

    pub(super) fn definition(&self) -> Definition {
        self.stock.clone().into_definition()
    }

    pub(super) fn point(&self) -> Point {
        self.mode.point(&self.stock)
    }

    pub(super) fn objective(&self) -> f64 {
        self.mode.evaluation.objective
    }

    pub(super) fn fitted(&self) -> Fitted {
        Detail::new(&self.stock, &self.mode.coordinates, Purpose::Mode).at(&self.mode.position)
    }
}

/// What is kept of a fit. A number that is not finite is absent.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fit {
    pub objective: f64,
    pub parameters: usize,
    pub natural_mortality: Option<f64>,
    /// The management year, the harvest rule's biomass, and its advice.
    pub year: Year,
    pub biomass: Option<f64>,
    pub ofl: Option<f64>,
    pub model_sigma: Option<f64>,
    pub sigma: Option<f64>,
    pub abc: Option<f64>,
    pub spawning_biomass: BTreeMap<Year, f64>,
    pub depletion: BTreeMap<Year, f64>,
}

impl From<&Refit> for Fit {
    fn from(refit: &Refit) -> Self {
        Self::new(refit, &refit.policy.at_mode(&refit.mode.uncertainty.basis), |scalar| refit.mode.value(scalar))
    }
}

impl Fit {
    pub(super) fn new(refit: &Refit, advice: &Specification, value: impl Fn(&Scalar) -> Option<f64>) -> Self {
        let finite = |x: f64| x.is_finite().then_some(x);
        let series = |name: &str| {
            refit.stock.calendar.years().filter_map(|year| Some((year, value(&Scalar::new(name, year))?))).collect()
        };
        Self {
            objective: refit.objective(),
            parameters: refit.stock.estimated_count(),
            natural_mortality: finite(advice.natural_mortality),
            year: advice.year,
            biomass: finite(advice.biomass),
            ofl: finite(advice.limits.ofl),
            model_sigma: finite(advice.model_sigma),
            sigma: advice.sigma.and_then(finite),
            abc: finite(advice.limits.abc),
            spawning_biomass: series("spawning_biomass"),
            depletion: series("depletion"),
        }
    }
}

/// It has a fit or a failure.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trial {
    pub name: String,
    pub failure: Option<String>,
    pub fit: Option<Fit>,
}

impl Trial {
    pub(super) fn new(name: impl Into<String>, attempt: &Attempt) -> Self {
        Self { name: name.into(), failure: attempt.as_ref().err().cloned(), fit: attempt.as_ref().ok().map(Fit::from) }
    }

    pub(super) fn base(base: &Base) -> Self {
        Self { name: "base".into(), failure: None, fit: Some(base.into()) }
    }

    pub fn objective(&self) -> Option<f64> {
        Some(self.fit.as_ref()?.objective)
    }
}
