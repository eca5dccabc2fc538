//! All that a stored run says, worked out again from its model and its draws or mode.

use super::{Kind, Scenario, StoredRun};
use crate::advice::{CatchStream, DecisionRow, HarvestControlRule, Scalar, Specification, YearlyAdvice};
use crate::estimate::{Draws, HeldByBound, Mode, Spread, withheld};
use crate::formats::Sources;
use crate::model::ParameterMap;
use crate::stock::{InputError, Stock, Year};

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
    /// The draws, chain after chain, or the mode alone.
    pub positions: Vec<Vec<f64>>,
}

impl Results {
    pub fn new(run: StoredRun) -> Result<Self, InputError> {
        let model = run.model(None, &[], &mut Sources::default())?;
        let first_year = model.management_year();
        let last_projected_year = model.last_projected_year();
        // A projection that is already as long as any may be leaves no room for the table.
        let advised = first_year..=first_year + TABLE_YEARS as Year;
        let longer = run.model_through(&advised, None, &[], &mut Sources::default());
        let years = if longer.is_ok() { TABLE_YEARS } else { 1 };
        let streams = if longer.is_ok() { CatchStream::defaults() } else { Vec::new() };
        let stock = Stock::new(longer.unwrap_or(model))?;
        let policy = HarvestControlRule::new(&stock)?;
        let (scenario, mode_of_sample) = rayon::join(
            || Scenario::new(&run, &stock, &policy),
            || (run.record.kind == Kind::Sample).then(|| Mode::find(&stock, &policy).ok().filter(Mode::converged)),
        );
        let scenario = scenario?;
        let states_by = Scalar::new("spawning_biomass", stock.calendar.last_year);
        let stride = scenario.draws.len().div_ceil(MOST_PROJECTED_DRAWS);
        let (later, decision_table) = scenario.project_thinned(years, &streams, &states_by, stride)?;
        let Scenario { first, coordinates, draws: keyed_draws, quantities: draws, mode, .. } = scenario;
        Ok(Self {
            years: [first].into_iter().chain(later).collect(),
            mode: mode.or(mode_of_sample.flatten()),
            positions: keyed_draws.into_iter().map(|(position, _)| position).collect(),
            run,
            stock,
            policy,
            last_projected_year,
            decision_table,
            stride,
            draws,
            coordinates,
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
