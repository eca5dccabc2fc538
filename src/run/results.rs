//! All that a stored run says, worked out again from its model and its draws or mode.

use super::stored::overrides_to_reach;
use super::{Kind, Scenario, StoredRun};
use crate::advice::{CatchStream, DecisionRow, HarvestControlRule, Scalar, Specification, YearlyAdvice};
use crate::estimate::{Draws, HeldByBound, Mode, Spread, withheld};
use crate::formats::Sources;
use crate::model::{ParameterMap, Predictor, Space};
use crate::stock::{Definition, InputError, Stock, Year};

/// A decision table has at least this many years of catch, unless the user says otherwise.
pub const TABLE_YEARS: usize = 3;
/// The years ahead are worked out for no more draws than this.
const MOST_PROJECTED_DRAWS: usize = 10_000;

pub struct Results {
    pub run: StoredRun,
    /// The run's model, with a projection that is long enough for the decision table.
    pub stock: Stock,
    pub policy: HarvestControlRule,
    /// The end of the run's own projection.
    pub last_projected_year: Year,
    /// The advice from the first management year on.
    pub years: Vec<YearlyAdvice>,
    /// The decision table for the usual streams of catch.
    pub decision_table: Vec<DecisionRow>,
    /// The decision table and the later years come from one draw in so many.
    pub stride: usize,
    /// After sampling, the mode is there only if the fit converges.
    pub mode: Option<Mode>,
    /// Absent after a fit.
    pub draws: Option<Draws>,
    pub coordinates: ParameterMap,
    pub predictor: Predictor,
    /// The draws, chain after chain, or the mode alone.
    pub positions: Vec<Vec<f64>>,
}

impl Results {
    pub fn new(run: StoredRun) -> Result<Self, InputError> {
        Self::with_known_mode(run, None)
    }

    /// `known_mode` is that of a fit that this process has just made. Without it, a fit's errors are worked out again.
    pub fn with_known_mode(run: StoredRun, known_mode: Option<&Mode>) -> Result<Self, InputError> {
        let model = run.model(None, &[], &mut Sources::default())?;
        let last_projected_year = model.last_projected_year();
        // A projection that is already as long as any may be leaves no room for the table.
        let longer = long_enough_for_table(&run, &model);
        let years = if longer.is_ok() { TABLE_YEARS } else { 1 };
        let streams = if longer.is_ok() { CatchStream::defaults() } else { Vec::new() };
        let stock = Stock::new(longer.unwrap_or(model))?;
        let policy = HarvestControlRule::new(&stock)?;

        let advise = || -> Result<_, InputError> {
            let scenario = match known_mode {
                Some(mode) => Scenario::of_known_mode(&run, &stock, &policy, mode)?,
                None => Scenario::new(&run, &stock, &policy)?,
            };
            let states_by = Scalar::new("spawning_biomass", stock.calendar.last_year);
            let projection = scenario.project_thinned(years, &streams, &states_by, projection_stride(&scenario))?;
            Ok((scenario, projection))
        };
        let is_sample = run.record.kind == Kind::Sample;
        let fit = || is_sample.then(|| Mode::find(&stock, &policy).ok().filter(Mode::converged)).flatten();
        let record_predictions = || Predictor::new(&stock, &ParameterMap::new(&stock, Space::Bounded), run.purpose());
        let (advised, (mode_of_sample, predictor)) = rayon::join(advise, || rayon::join(fit, record_predictions));

        let (scenario, (later, decision_table)) = advised?;
        let stride = projection_stride(&scenario);
        let Scenario { first, coordinates, draws: keyed_draws, quantities: draws, mode, .. } = scenario;
        Ok(Self {
            years: [first].into_iter().chain(later).collect(),
            mode: mode.or(mode_of_sample),
            positions: keyed_draws.into_iter().map(|(position, _)| position).collect(),
            run,
            stock,
            policy,
            last_projected_year,
            decision_table,
            stride,
            draws,
            coordinates,
            predictor,
        })
    }

    pub fn advice(&self) -> &Specification {
        &self.years[0].specification
    }

    pub fn pooled(&self, scalar: &Scalar) -> Option<Vec<f64>> {
        self.draws.as_ref()?.pooled(scalar)
    }

    pub fn spread(&self, quantity: &str, year: impl Into<Option<Year>>) -> Spread {
        let scalar = Scalar::new(quantity, year);
        let found = match &self.draws {
            Some(draws) => draws.spread(&scalar),
            None => self.mode.as_ref().and_then(|mode| mode.estimate(&scalar)).map(Spread::from),
        };
        found.unwrap_or(Spread::UNKNOWN).without(withheld(self.held_by_bounds(), &scalar))
    }

    pub fn held_by_bounds(&self) -> &[HeldByBound] {
        match (&self.draws, &self.mode) {
            (Some(draws), _) => draws.held_by_bounds(),
            (None, Some(mode)) => &mode.uncertainty.held_by_bounds,
            (None, None) => &[],
        }
    }

    /// About `count` evenly spaced positions.
    pub fn thinned(&self, count: usize) -> Vec<Vec<f64>> {
        let length = self.draws.as_ref().map_or(1, Draws::per_chain);
        let stride = self.positions.len().div_ceil(count);
        self.positions.chunks(length).flat_map(|chain| chain.iter().step_by(stride).cloned()).collect()
    }
}

/// The run's `model`, with a projection that has the years of the decision table.
fn long_enough_for_table(run: &StoredRun, model: &Definition) -> Result<Definition, InputError> {
    let first_year = model.management_year();
    let overrides = overrides_to_reach(model, &(first_year..=first_year + TABLE_YEARS as Year))?;
    if overrides.is_empty() { Ok(model.clone()) } else { run.model(None, &overrides, &mut Sources::default()) }
}

/// The years ahead are worked out for one draw in so many.
fn projection_stride(scenario: &Scenario<'_>) -> usize {
    scenario.draws.len().div_ceil(MOST_PROJECTED_DRAWS)
}
