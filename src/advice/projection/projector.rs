//! The model's own projection: the years after the history, through the same yearly step.

use autodiff::Array;

use super::forecast_year::ForecastYear;
use super::{catch_limits, interim_catch};
use crate::advice::reference_points::relative_f::{ByFishing, Shares, by_fishing};
use crate::model::{FishingMortality, History, RecordedModel, State, YearResult};
use crate::stock::{CatchBasis, CatchUnits, ControlRule, Fishery, FixedAmount, Ramp, Stock, Year};

/// What is left of the rate below a control rule's lower level.
const CLOSED_SHARE: f64 = 1e-4;
/// The slopes of the logistic joins of a control rule and of its closure, per unit of spawning biomass.
const JOIN_SHARPNESS: f64 = 100.0;
const CLOSURE_SHARPNESS: f64 = 20.0;
/// The share of the rate for a fleet and season that have a fixed catch, but no share of their own. The secant method
/// starts from it, and an allocation scales it up.
const STARTING_SHARE: f64 = 1e-6;

/// How the model would have the stock fished, in every year.
#[derive(Clone)]
pub struct Fishing<'g> {
    pub shares: Shares<'g>,
    /// The multiplier whose catch is the limit.
    pub limit: Array<'g>,
    /// The one that the stock is fished at, before any control rule.
    pub rate: Array<'g>,
    /// The spawning biomass that the control rule's levels are shares of.
    pub anchor: Array<'g>,
}

impl<'g> Fishing<'g> {
    /// The same with each array replaced, always in the same order.
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> Fishing<'h> {
        Fishing {
            shares: self.shares.map(replace),
            limit: replace(self.limit),
            rate: replace(self.rate),
            anchor: replace(self.anchor),
        }
    }

    /// The multiplier under the control rule, given the year without it, and the buffer that is left for its catch.
    pub fn controlled(&self, stock: &Stock, year: Year, uncut: &YearResult<'g>) -> (Array<'g>, f64) {
        let Some(rule) = &stock.projection.control_rule else { return (self.rate, 1.0) };
        let (spawners, buffer) = (uncut.spawning_biomass, rule.buffer_in(year));
        let (on_rate, on_catch) = if rule.buffer_on_catch { (1.0, buffer) } else { (buffer, 1.0) };
        let cut = on_rate * control(rule, spawners, self.anchor);
        let closed = rule.closure.map(|level| ((level * self.anchor - spawners) * CLOSURE_SHARPNESS).logistic());
        let share = closed.map_or(cut, |closed| CLOSED_SHARE * closed + (1.0 - CLOSED_SHARE) * (1.0 - closed) * cut);
        (self.rate * share, on_catch)
    }
}

pub struct ProjectedYear<'g> {
    /// At its start: the stock that catches are set from, and the one that they are taken from.
    pub planned: State<'g>,
    pub actual: State<'g>,
    /// The catch in weight at the limit rate, before any control rule or fixed catch.
    pub limit_catch: Array<'g>,
    pub outcome: YearResult<'g>,
    /// The share of each fixed or filled catch that the stock yields.
    pub yielded: Vec<Array<'g>>,
}

pub struct Projector<'a, 'g> {
    pub model: &'a RecordedModel<'g>,
    pub history: &'a History<'g>,
    pub fishing: &'a Fishing<'g>,
}

impl<'g> Projector<'_, 'g> {
    pub fn project(&self, futures: &[ForecastYear<'g>], start: State<'g>) -> Vec<ProjectedYear<'g>> {
        let (settings, mut years) = (&self.model.stock.projection, Vec::new());
        let (mut planned, mut actual) = (start, start);
        for future in futures {
            let (limit_catch, plan, mut next, buffer) = self.plan(future, planned);
            let (starts, mut outcome, mut catches) = ((planned, actual), plan.clone(), self.catches(&plan));
            let limited = settings.limits.apply_in(future.year);
            catch_limits::scale(&mut catches, self.model.graph.scalar(buffer));
            if limited {
                catch_limits::apply(self.model, future.year, &mut catches);
            }
            if self.model.stock.compatibility.secant_passes > 0 || limited || buffer != 1.0 {
                (outcome, next) = self.take(future, planned, &catches, &outcome, settings.catch_basis);
            }
            planned = next;
            if self.model.stock.compatibility.secant_passes > 1
                || settings.catch_basis == CatchBasis::ExpectedRecruitment
                || settings.catch_error.is_some()
            {
                let mut catches = self.catches(&outcome);
                catch_limits::scale(&mut catches, self.catch_error(future.year).exp());
                (outcome, next) = self.take(future, actual, &catches, &outcome, CatchBasis::ActualRecruitment);
            }
            actual = next;
            // Only a catch that is taken as it was fixed can be compared with what the stock then yields.
            let as_fixed = !limited && buffer == 1.0 && settings.catch_error.is_none();
            let yielded = self.yielded(future.year, if as_fixed { &outcome } else { &plan });
            years.push(ProjectedYear { planned: starts.0, actual: starts.1, limit_catch, outcome, yielded });
        }
        years
    }

    fn catch_error(&self, year: Year) -> Array<'g> {
        let model = self.model;
        let error = model.stock.projection.catch_error.and_then(|error| {
            let place = model.stock.parameters[error.values].shape.years()?.position(|own| own == year)?;
            Some(model.values.natural(error.values).at(place))
        });
        error.unwrap_or(model.graph.scalar(0.0))
    }

    /// `start` is a rate near the one that takes the catch.
    fn catch(&self, catch: Array<'g>, units: CatchUnits, start: Array<'g>) -> FishingMortality<'g> {
        let uses_secant = self.model.stock.compatibility.secant_passes > 0;
        FishingMortality::from_dead_catch(catch, units, uses_secant.then_some(start))
    }

    /// What is set in advance: in the table of fixed catches or, before the management year, by the fill.
    fn fixed(&self, year: Year, fishery: usize, season: usize) -> Option<FishingMortality<'g>> {
        let (stock, graph) = (self.model.stock, self.model.graph);
        let Fishery { fleet_index: fleet, catches, .. } = stock.fisheries().nth(fishery)?;
        let fixed = stock.projection.fixed.iter().find(|f| (f.year, f.season, f.fleet) == (year, season, fleet));
        match fixed.map(|fixed| fixed.amount) {
            Some(FixedAmount::Catch(0.0) | FixedAmount::Rate(0.0)) => Some(FishingMortality::None),
            Some(FixedAmount::Rate(rate)) => Some(FishingMortality::Given(graph.scalar(rate))),
            Some(FixedAmount::Catch(catch)) => {
                Some(FishingMortality::from_dead_catch(graph.scalar(catch), catches.units, None))
            }
            None => {
                let fill = stock.projection.fill.filter(|_| year < stock.management_year())?;
                Some(interim_catch::removal(self.model, self.history, fill, fishery, season))
            }
        }
    }

    /// Whether a fleet in an allocation group is known to fish in a season only from a fixed catch in some year.
    fn allocated_without_share(&self, year: Year, fishery: usize, season: usize) -> bool {
        let (stock, limits) = (self.model.stock, &self.model.stock.projection.limits);
        let Some(Fishery { fleet_index: fleet, .. }) = stock.fisheries().nth(fishery) else { return false };
        limits.apply_in(year)
            && limits.groups.contains_key(&fleet)
            && self.fishing.shares.of(fishery, season).is_none()
            && stock.projection.fixed.iter().any(|fixed| (fixed.fleet, fixed.season) == (fleet, season))
    }

    /// The catch at the limit rate; the year as the control rule and the fixed catches would have it, and its end; and
    /// the buffer that is left for its catches.
    fn plan(&self, future: &ForecastYear<'g>, state: State<'g>) -> (Array<'g>, YearResult<'g>, State<'g>, f64) {
        let (model, Fishing { shares, limit, rate, .. }) = (self.model, self.fishing);
        let (settings, basis) = (&model.stock.projection, model.stock.projection.catch_basis);
        let fished_at = |multiplier| {
            future.step(model, state, basis, |fishery, season| shares.removal(multiplier, fishery, season)).0
        };
        let at_limit = fished_at(*limit);
        // Spawning that follows some of the year's fishing depends on its rate.
        let at_rate = (settings.rate.is_some() && settings.control_rule.is_some()).then(|| fished_at(*rate));
        let (multiplier, buffer) =
            self.fishing.controlled(model.stock, future.year, at_rate.as_ref().unwrap_or(&at_limit));
        let removal = |fishery: usize, season: usize| match self.fixed(future.year, fishery, season) {
            None if self.allocated_without_share(future.year, fishery, season) => {
                FishingMortality::Given(STARTING_SHARE * multiplier)
            }
            None => shares.removal(multiplier, fishery, season),
            Some(FishingMortality::FromCatch(catch)) => {
                let share = shares.of(fishery, season).unwrap_or(model.graph.scalar(STARTING_SHARE));
                self.catch(catch.amount, catch.measure.units, share * multiplier)
            }
            Some(other) => other,
        };
        let (outcome, next) = future.step(model, state, basis, removal);
        (at_limit.total_catch(CatchUnits::Biomass), outcome, next, buffer)
    }

    fn catches(&self, year: &YearResult<'g>) -> ByFishing<'g> {
        by_fishing(self.model, |fishery, season| {
            year.dead_catch(fishery, season, self.model.stock.projection.limits.units)
        })
    }

    /// Takes catches from a stock, starting from the rates of a `plan`.
    fn take(
        &self,
        future: &ForecastYear<'g>,
        state: State<'g>,
        catches: &ByFishing<'g>,
        plan: &YearResult<'g>,
        basis: CatchBasis,
    ) -> (YearResult<'g>, State<'g>) {
        future.step(self.model, state, basis, |fishery, season| {
            let planned = catches[fishery][season].zip(plan.apical_f(fishery, season));
            planned.map_or(FishingMortality::None, |(catch, rate)| {
                self.catch(catch, self.model.stock.projection.limits.units, rate)
            })
        })
    }

    fn yielded(&self, year: Year, outcome: &YearResult<'g>) -> Vec<Array<'g>> {
        crate::advice::reference_points::relative_f::all(&by_fishing(self.model, |fishery, season| {
            match self.fixed(year, fishery, season)? {
                FishingMortality::FromCatch(catch) => {
                    Some(outcome.catch(fishery, season, catch.measure)? / catch.amount)
                }
                _ => None,
            }
        }))
    }
}

/// What multiplies the rate at a spawning biomass, before any buffer.
pub fn control<'g>(rule: &ControlRule, spawners: Array<'g>, anchor: Array<'g>) -> Array<'g> {
    let (lower, upper) = (rule.lower * anchor, rule.upper * anchor);
    let line = (spawners - lower) / (upper - lower);
    let ramp = match rule.ramp {
        Ramp::Catch => line * upper / spawners,
        Ramp::Rate => line,
    };
    let join = |level: Array<'g>, below: Array<'g>, above: Array<'g>| {
        let weight = ((level - spawners) * JOIN_SHARPNESS).logistic();
        weight * below + (1.0 - weight) * above
    };
    let cut = join(lower, CLOSED_SHARE * spawners / lower, CLOSED_SHARE + (1.0 - CLOSED_SHARE) * ramp);
    join(upper, cut, spawners.graph().scalar(1.0))
}
