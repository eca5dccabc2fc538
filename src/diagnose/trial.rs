//! One more fit of an edited stock, which may fail without stopping the others.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::edit;
use crate::advice::{HarvestControlRule, Scalar, Specification, sigma_from_cv};
use crate::estimate::Mode;
use crate::model::{Objective, ObjectiveKind, ParameterMap, ParameterValues, Predictions, Predictor, Space};
use crate::stock::{Definition, InputError, Stock, Year};

/// The data do not determine a quantity whose logarithm has a larger standard error: its interval spans a factor of 2,500.
const UNDETERMINED_SIGMA: f64 = 2.0;

/// A stock at its mode.
pub struct Refit {
    pub stock: Stock,
    pub policy: HarvestControlRule,
    pub mode: Mode,
}

/// The model as it was given, at its mode.
pub type Base = Refit;

/// A fit, or why there is none.
pub type Attempt = Result<Refit, String>;

impl Refit {
    /// From the stock's own starting values. The mode may not have converged.
    pub fn new(stock: Stock) -> Result<Self, InputError> {
        let policy = HarvestControlRule::new(&stock)?;
        let mode = Mode::find(&stock, &policy)?;
        Ok(Self { stock, policy, mode })
    }

    pub(super) fn attempt(definition: Definition) -> Attempt {
        Stock::new(definition).and_then(Self::new).map_err(|problem| problem.message)?.converged()
    }

    fn converged(self) -> Attempt {
        self.mode.fault().map_or(Ok(self), Err)
    }

    /// Fits an edited stock from its own starting values and from these estimates, and keeps the better.
    ///
    /// In a tie it keeps the second, in which a parameter that has lost its data has its estimate, and not its start.
    pub(super) fn refit(&self, edited: Definition) -> Attempt {
        let edited = Stock::new(edited).map_err(|problem| problem.message)?;
        let near = edit::started_from(&edited, self);
        /// The two starts have found one mode if their objectives are this close.
        const TIE: f64 = 1e-6;
        match rayon::join(|| Self::attempt(edited.into_definition()), || Self::attempt(near)) {
            (Ok(afresh), Ok(near)) if afresh.objective() < near.objective() - TIE => Ok(afresh),
            (_, Ok(near)) => Ok(near),
            (afresh, Err(_)) => afresh,
        }
    }

    /// Why a result of this fit, whose logarithm has the standard error `sigma`, comes from a bound or a starting value
    /// and not from the data. It goes on from the fit's name.
    fn doubt(&self, result: &str, sigma: f64) -> Option<String> {
        let ln_r0 = self.stock.recruitment.ln_r0.as_ref().map(|ln_r0| &self.stock.parameters[ln_r0.base].name);
        if ln_r0.is_some_and(|name| self.mode.uncertainty.at_bound.contains(name)) {
            return Some("has ln_r0 at a bound, which then sets the size of the stock".into());
        }
        (sigma > UNDETERMINED_SIGMA).then(|| format!("has too few data to determine its {result}"))
    }

    pub(super) fn doubt_of_spawners(&self, year: Year) -> Option<String> {
        let spawners = self.mode.estimate(&Scalar::new("spawning_biomass", year));
        let cv = spawners.and_then(|spawners| Some(spawners.sd? / spawners.value?));
        self.doubt(self.stock.spawning_name(), cv.map_or(0.0, sigma_from_cv))
    }

    pub(super) fn definition(&self) -> Definition {
        self.stock.clone().into_definition()
    }

    pub(super) fn point(&self) -> ParameterValues {
        self.mode.point(&self.stock)
    }

    pub(super) fn objective(&self) -> f64 {
        self.mode.evaluation.objective
    }

    /// The terms of the objective of another stock with the same parameters, at this mode.
    pub(super) fn components(&self, definition: Definition) -> BTreeMap<String, f64> {
        let Ok(stock) = Stock::new(definition) else { return BTreeMap::new() };
        let mut objective = Objective::new(&stock, &ParameterMap::new(&stock, Space::Bounded), ObjectiveKind::Mode);
        objective.components(&self.mode.position).into_iter().map(|(name, term)| (name.to_owned(), term)).collect()
    }

    pub(super) fn fitted(&self) -> Predictions {
        Predictor::new(&self.stock, &self.mode.coordinates, ObjectiveKind::Mode).at(&self.mode.position)
    }
}

/// What is kept of a fit. A number that is not finite is absent.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fit {
    /// A fit that has not converged is kept only if it is the base.
    #[serde(default = "assume_converged")]
    pub converged: bool,
    /// Why its advice does not come from the data, if it does not.
    pub doubt: Option<String>,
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

/// For runs from before the key was kept.
fn assume_converged() -> bool {
    true
}

impl From<&Refit> for Fit {
    fn from(refit: &Refit) -> Self {
        Self::new(refit, &refit.policy.at_mode(&refit.mode.uncertainty.rule_inputs), |scalar| refit.mode.value(scalar))
    }
}

impl Fit {
    pub(super) fn new(refit: &Refit, advice: &Specification, value: impl Fn(&Scalar) -> Option<f64>) -> Self {
        let finite = |number: f64| number.is_finite().then_some(number);
        let series = |name: &str| {
            refit.stock.calendar.years().filter_map(|year| Some((year, value(&Scalar::new(name, year))?))).collect()
        };
        Self {
            converged: refit.mode.converged(),
            doubt: refit.doubt("OFL", advice.model_sigma),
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

/// A named model, with either its fit or why that failed.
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
