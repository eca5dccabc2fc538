//! Works a stored run through to advice under other settings, with no new sampling.

use rayon::prelude::*;

use super::{Kind, StoredRun};
use crate::advice::{
    AdviceDraws, CatchStream, DecisionRow, Draw, DrawKey, HarvestControlRule, Quantities, RateSearch, ReferenceRates,
    RuleInputs, Scalar, StochasticProjection, YearlyAdvice,
};
use crate::estimate::{Draws, Estimate, HeldByBound, Mode, Spread, withholds_status};
use crate::model::{ObjectiveKind, ParameterMap, Space};
use crate::stock::{InputError, Origin, Stock};

/// The first management year of a scenario, and what its later years start from.
pub struct Scenario<'a> {
    stock: &'a Stock,
    rule: &'a HarvestControlRule,
    pub first: YearlyAdvice,
    /// The reference points and the model's own projection: medians with 95% intervals, or the mode's estimates.
    pub estimates: Vec<Estimate>,
    /// Each draw's advice. Absent after a fit.
    pub by_draw: Option<AdviceDraws>,
    pub warnings: Vec<String>,
    pub(super) coordinates: ParameterMap,
    objective_kind: ObjectiveKind,
    pub(super) draws: Vec<Draw>,
    /// Every quantity in every draw. Absent after a fit.
    pub quantities: Option<Draws>,
    /// Absent after sampling.
    pub mode: Option<Mode>,
}

impl<'a> Scenario<'a> {
    pub fn new(run: &StoredRun, stock: &'a Stock, rule: &'a HarvestControlRule) -> Result<Self, InputError> {
        let scenario = if run.record.kind == Kind::Fit {
            Self::of_mode(stock, rule, Mode::near(stock, rule, &run.mode(stock)?)?)
        } else {
            let coordinates = ParameterMap::new(stock, Space::Bounded);
            let positions = run.positions(stock, &coordinates)?;
            Self::of_draws(stock, rule, coordinates, positions, run)
        };
        Ok(scenario.with_caveats(run))
    }

    /// For a fit that this process has just made, and whose `mode` it still has.
    pub(super) fn of_known_mode(
        run: &StoredRun,
        stock: &'a Stock,
        rule: &'a HarvestControlRule,
        mode: &Mode,
    ) -> Result<Self, InputError> {
        // The stored model may number its parameters in another way than the model that was fitted.
        let mut mode = mode.clone();
        mode.coordinates = ParameterMap::new(stock, Space::Bounded);
        mode.position = mode.coordinates.locate(stock, &run.mode(stock)?);
        Ok(Self::of_mode(stock, rule, mode).with_caveats(run))
    }

    /// Withholds a status that only a bound holds, and puts the reasons not to trust the advice first.
    fn with_caveats(mut self, run: &StoredRun) -> Self {
        if withholds_status(self.held_by_bounds(), self.stock) {
            self.first.specification.probability_overfished = f64::NAN;
        }
        let mut leading_warnings = Vec::from_iter(self.held_by_bounds().iter().filter_map(HeldByBound::failure));
        if !run.record.converged {
            let failures = run.record.result["failures"].as_array().into_iter().flatten();
            let reason = failures.filter_map(|failure| failure.as_str()).next();
            let reason = reason.map_or(String::new(), |reason| format!(" ({reason})"));
            leading_warnings.push(format!("the run did not converge, so this advice cannot be trusted{reason}"));
        }
        self.warnings.splice(0..0, leading_warnings);
        self
    }

    fn held_by_bounds(&self) -> &[HeldByBound] {
        let at_mode = self.mode.as_ref().map_or(&[][..], |mode| &mode.uncertainty.held_by_bounds);
        self.quantities.as_ref().map_or(at_mode, Draws::held_by_bounds)
    }

    /// Whether the advice can be used: the run has converged, and under these settings no bound sets the catch.
    pub fn is_sound(&self, run: &StoredRun) -> bool {
        run.record.converged && !self.held_by_bounds().iter().any(|held| held.spoils_advice)
    }

    fn of_mode(stock: &'a Stock, rule: &'a HarvestControlRule, mode: Mode) -> Self {
        let uncertainty = &mode.uncertainty;
        let rule_inputs = RuleInputs::from_fn(|place| uncertainty.rule_inputs.values()[place].0);
        let derived = mode.estimates(rule).into_iter().take(uncertainty.estimates.len()).skip(uncertainty.parameters);
        Self {
            stock,
            rule,
            first: YearlyAdvice::new(rule.at_mode(&uncertainty.rule_inputs), vec![rule_inputs]),
            estimates: derived.filter(|estimate| is_ahead(stock, &estimate.scalar)).collect(),
            by_draw: None,
            warnings: [mode.warnings(), mode.evaluation.warnings.clone()].concat(),
            coordinates: mode.coordinates.clone(),
            objective_kind: ObjectiveKind::Mode,
            draws: vec![(mode.position.clone(), None)],
            quantities: None,
            mode: Some(mode),
        }
    }

    /// `positions` are by chain, then draw.
    fn of_draws(
        stock: &'a Stock,
        rule: &'a HarvestControlRule,
        coordinates: ParameterMap,
        positions: Vec<Vec<Vec<f64>>>,
        run: &StoredRun,
    ) -> Self {
        let objective_kind = run.purpose();
        let seed = run.seed();
        let mut all = Draws::of_positions(
            &Quantities::new(stock, &coordinates, objective_kind, rule),
            run.seed(),
            &run.path,
            &positions,
        );
        let advice = all.advise(rule);
        let derived = all.parameters..all.scalars.len();
        all.include(&advice, stock);
        let ahead = all.scalars[derived].par_iter().filter(|scalar| is_ahead(stock, scalar));
        let estimates = ahead.map(|scalar| estimate(scalar, all.spread(scalar).unwrap_or(Spread::UNKNOWN))).collect();
        let flags = all.flag_shares().into_iter().filter_map(|(flag, share)| flag.in_draws(share));
        let warnings = all.held_by_bounds().iter().map(HeldByBound::warning).chain(flags).collect();
        let keyed = |(chain, draws): (usize, Vec<Vec<f64>>)| {
            draws.into_iter().zip((0..).map(move |draw| Some(DrawKey { seed, chain, draw })))
        };
        Self {
            stock,
            rule,
            first: YearlyAdvice::new(
                advice.specification.clone(),
                all.chains.iter().flat_map(|chain| chain.rule_inputs.clone()).collect(),
            ),
            estimates,
            by_draw: Some(advice),
            warnings,
            coordinates,
            objective_kind,
            draws: positions.into_iter().enumerate().flat_map(keyed).collect(),
            quantities: Some(all),
            mode: None,
        }
    }

    /// Every quantity's median and 95% interval. None after a fit.
    pub fn posterior(&self) -> Vec<Estimate> {
        let Some(draws) = &self.quantities else { return Vec::new() };
        draws.scalars.iter().filter_map(|scalar| Some(estimate(scalar, draws.spread(scalar)?))).collect()
    }

    /// The rule's advice for the years after the first, and the decision table. `states_by` ranks the draws into its
    /// states of nature.
    pub fn project(
        &self,
        years: usize,
        streams: &[CatchStream],
        states_by: &Scalar,
    ) -> Result<(Vec<YearlyAdvice>, Vec<DecisionRow>), InputError> {
        self.project_thinned(years, streams, states_by, 1)
    }

    /// The later years and the decision table, from one draw in every `stride`.
    pub(super) fn project_thinned(
        &self,
        years: usize,
        streams: &[CatchStream],
        states_by: &Scalar,
        stride: usize,
    ) -> Result<(Vec<YearlyAdvice>, Vec<DecisionRow>), InputError> {
        let Some(ranks) = self.values_of(states_by) else {
            let problem = Origin::file("--states-by").error(format!("the run has no quantity {states_by}"));
            return Err(problem.help("name a row of summary.csv, as in natural_mortality or spawning_biomass[2020]"));
        };
        if years < 2 && streams.is_empty() {
            return Ok(Default::default());
        }
        let &Self { stock, rule, objective_kind, .. } = self;
        let thinned: Option<Vec<Draw>> = (stride > 1).then(|| self.draws.iter().step_by(stride).cloned().collect());
        let ranks: Vec<f64> = ranks.into_iter().step_by(stride).collect();
        let projection = StochasticProjection {
            stock,
            parameter_map: &self.coordinates,
            objective_kind,
            rule,
            first: &self.first.specification,
            draws: thinned.as_ref().unwrap_or(&self.draws),
            rates: &self.reference_rates(stride),
        };
        let (mut advice, mut table) = projection.run(years, streams, &ranks);
        if withholds_status(self.held_by_bounds(), stock) {
            for row in &mut table {
                row.withhold_status();
            }
            for year in &mut advice {
                year.specification.probability_overfished = f64::NAN;
            }
        }
        Ok((advice.split_off(1), table))
    }

    /// The rates of one draw in every `stride`, or those at the mode.
    fn reference_rates(&self, stride: usize) -> Vec<ReferenceRates<f64>> {
        if let Some(draws) = &self.quantities {
            return draws.chains.iter().flat_map(|chain| &chain.rates).step_by(stride).copied().collect();
        }
        let mut search = RateSearch::new(self.stock, &self.coordinates, self.objective_kind, self.rule);
        self.draws.iter().map(|(position, _)| search.rates(position)).collect()
    }

    /// A quantity's draws, to rank them by, if the run has that quantity. A fit counts as one draw, of any value.
    fn values_of(&self, scalar: &Scalar) -> Option<Vec<f64>> {
        if let Some(draws) = &self.quantities {
            return draws.pooled(scalar);
        }
        let of_advice = Estimate::of_advice(&self.first.specification);
        let mut estimates = self.mode.iter().flat_map(|mode| &mode.uncertainty.estimates).chain(&of_advice);
        estimates.any(|estimate| estimate.scalar == *scalar).then(|| vec![0.0])
    }
}

/// Whether a derived quantity is a reference point, or lies in the last year or later.
fn is_ahead(stock: &Stock, scalar: &Scalar) -> bool {
    scalar.year.is_none_or(|year| year >= stock.calendar.last_year)
}

fn estimate(scalar: &Scalar, spread: Spread) -> Estimate {
    let value = Some(spread.centre).filter(|median| !median.is_nan());
    Estimate { scalar: scalar.clone(), value, sd: None, interval: value.and(Some(spread.most)) }
}
