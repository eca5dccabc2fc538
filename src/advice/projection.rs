//! The years after the history, through the same yearly step.

use autodiff::Array;

use crate::model::{History, Model, Outcome, Removal, State, smooth_ceiling, step};
use crate::stock::{CatchBasis, CatchUnits, ControlRule, FishingEquation, FixedAmount, ProjectedRate, Ramp, Year};

/// What is left of the rate below a control rule's lower level.
const CLOSED_SHARE: f64 = 1e-4;
/// The slope of the logistic joins of a control rule, per unit of spawning biomass.
const JOIN_SHARPNESS: f64 = 100.0;
/// The secant method starts from this share of the rate for a fleet and season that have no share of their own.
const STARTING_SHARE: f64 = 1e-6;

pub struct ProjectedYear<'g> {
    /// The catch in weight at the limit rate, before any control rule or fixed catch.
    pub limit_catch: Array<'g>,
    pub outcome: Outcome<'g>,
}

pub struct Projected<'g> {
    pub years: Vec<ProjectedYear<'g>>,
    /// The share of the limit rate that its ceiling leaves.
    pub limit_kept: Array<'g>,
    /// The share of each fixed catch that the stock yields.
    pub catch_yielded: Array<'g>,
}

/// Projects at the `limit` multiplier. `anchor` is the spawning biomass that the control rule's levels are shares of.
pub fn project<'g>(model: &Model<'g>, history: &History<'g>, limit: Array<'g>, anchor: Array<'g>) -> Projected<'g> {
    let (stock, settings) = (model.stock, &model.stock.projection);
    let max_rate = stock.fishing.max_rate;
    let shares = history.relative_rates(&settings.relative_f_years);
    // A mid-season share has a ceiling of its own, within each season.
    let capped = |rate| match stock.fishing.equation {
        FishingEquation::Continuous => smooth_ceiling(rate, max_rate, max_rate),
        FishingEquation::MidSeason => rate,
    };
    let rate = capped(match settings.rate {
        None => limit,
        Some(ProjectedRate::Recent) => history.mean_rate(&settings.relative_f_years),
        Some(ProjectedRate::Given(rate)) => model.graph.scalar(rate),
    });
    let projector = Projector { model, history, shares, limit: capped(limit), rate, anchor };
    let (mut planned, mut actual) = (history.end, history.end);
    let (mut years, mut yielded) = (Vec::new(), Vec::new());
    for year in stock.calendar.last_year + 1..=stock.last_projected_year() {
        let (limit_catch, mut outcome, mut next) = projector.plan(year, planned);
        if settings.secant_passes > 0 {
            (outcome, next) = projector.retake(year, planned, &outcome, settings.catch_basis);
        }
        planned = next;
        if settings.secant_passes > 1 || settings.catch_basis == CatchBasis::ExpectedRecruitment {
            (outcome, actual) = projector.retake(year, actual, &outcome, CatchBasis::ActualRecruitment);
        }
        yielded.extend(projector.yielded(year, &outcome));
        years.push(ProjectedYear { limit_catch, outcome });
    }
    Projected { years, limit_kept: projector.limit / limit, catch_yielded: model.graph.concat(&yielded) }
}

struct Projector<'a, 'g> {
    model: &'a Model<'g>,
    history: &'a History<'g>,
    shares: Vec<Vec<Option<Array<'g>>>>,
    limit: Array<'g>,
    /// What the stock is fished at, before any control rule.
    rate: Array<'g>,
    anchor: Array<'g>,
}

impl<'g> Projector<'_, 'g> {
    fn step(
        &self,
        year: Year,
        state: State<'g>,
        basis: CatchBasis,
        removal: impl Fn(usize, usize) -> Removal<'g>,
    ) -> (Outcome<'g>, State<'g>) {
        let selectivity_years = self.model.stock.projection.selectivity_years.clone().unwrap_or(year..=year);
        let conditions = self.model.mean_conditions(&(year..=year), &selectivity_years);
        step(self.model, state, conditions, removal, |spawners| match basis {
            CatchBasis::ExpectedRecruitment => self.history.recruits.expected(&self.history.years, year, spawners),
            CatchBasis::ActualRecruitment => self.history.recruits.actual(&self.history.years, year, spawners),
        })
    }

    fn share_of(&self, multiplier: Array<'g>, fishery: usize, season: usize) -> Removal<'g> {
        self.shares[fishery][season].map_or(Removal::None, |share| Removal::Rate(share * multiplier))
    }

    /// `start` is a rate near the one that takes the catch.
    fn catch(&self, catch: Array<'g>, units: CatchUnits, start: Array<'g>) -> Removal<'g> {
        match self.model.stock.projection.secant_passes {
            0 => Removal::Catch(catch, units),
            _ => Removal::CatchFrom(catch, units, start),
        }
    }

    fn fixed(&self, year: Year, fishery: usize, season: usize) -> Option<(FixedAmount, CatchUnits)> {
        let stock = self.model.stock;
        let (fleet, _, catches) = stock.fisheries().nth(fishery)?;
        let fixed = stock.projection.fixed.iter().find(|f| (f.year, f.season, f.fleet) == (year, season, fleet))?;
        Some((fixed.amount, catches.units))
    }

    /// The catch at the limit rate, and the year as the control rule and the fixed catches would have it.
    fn plan(&self, year: Year, state: State<'g>) -> (Array<'g>, Outcome<'g>, State<'g>) {
        let (settings, graph) = (&self.model.stock.projection, self.model.graph);
        let at_limit = |fishery, season| self.share_of(self.limit, fishery, season);
        let (limit, _) = self.step(year, state, settings.catch_basis, at_limit);
        let multiplier = match settings.control_rule {
            Some(rule) => self.rate * control(rule, limit.spawning_biomass, self.anchor),
            None => self.rate,
        };
        let removal = |fishery: usize, season: usize| match self.fixed(year, fishery, season) {
            None => self.share_of(multiplier, fishery, season),
            Some((FixedAmount::Catch(0.0) | FixedAmount::Rate(0.0), _)) => Removal::None,
            Some((FixedAmount::Rate(rate), _)) => Removal::Rate(graph.scalar(rate)),
            Some((FixedAmount::Catch(catch), units)) => {
                let share = self.shares[fishery][season].unwrap_or(graph.scalar(STARTING_SHARE));
                self.catch(graph.scalar(catch), units, share * multiplier)
            }
        };
        let (outcome, next) = self.step(year, state, settings.catch_basis, removal);
        (limit.total_catch(CatchUnits::Biomass), outcome, next)
    }

    /// Takes a plan's catches in weight from a stock.
    fn retake(&self, year: Year, state: State<'g>, plan: &Outcome<'g>, basis: CatchBasis) -> (Outcome<'g>, State<'g>) {
        self.step(year, state, basis, |fishery, season| {
            let planned = plan.catch(fishery, season, CatchUnits::Biomass).zip(plan.seasons[season].rates[fishery]);
            planned.map_or(Removal::None, |(catch, rate)| self.catch(catch, CatchUnits::Biomass, rate))
        })
    }

    fn yielded(&self, year: Year, outcome: &Outcome<'g>) -> Vec<Array<'g>> {
        let cells = (0..self.shares.len()).flat_map(|fishery| (0..outcome.seasons.len()).map(move |s| (fishery, s)));
        let share = |(fishery, season)| match self.fixed(year, fishery, season)? {
            (FixedAmount::Catch(catch), units) => Some(outcome.catch(fishery, season, units)? / catch),
            (FixedAmount::Rate(_), _) => None,
        };
        cells.filter_map(share).collect()
    }
}

/// What multiplies the limit rate at a spawning biomass.
fn control<'g>(rule: ControlRule, spawners: Array<'g>, anchor: Array<'g>) -> Array<'g> {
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
    rule.buffer * join(upper, cut, spawners.graph().scalar(1.0))
}

#[cfg(test)]
mod tests {
    use autodiff::Graph;

    use super::*;
    use crate::stock::Anchor;

    fn multiplier(ramp: Ramp, depletion: f64) -> f64 {
        let graph = Graph::new();
        let rule = ControlRule { ramp, upper: 0.4, lower: 0.1, buffer: 1.0, anchor: Anchor::Virgin };
        graph.compile(control(rule, graph.input(1), graph.scalar(1e6)), &[]).value(&[depletion * 1e6])
    }

    #[test]
    fn the_40_10_rule_gives_its_textbook_values() {
        for (depletion, expected) in [(0.05, 0.0), (0.15, 0.444444), (0.25, 0.8), (0.35, 0.952381), (0.6, 1.0)] {
            assert!((multiplier(Ramp::Catch, depletion) - expected).abs() < 1e-4, "at {depletion}");
        }
        assert!((multiplier(Ramp::Rate, 0.25) - 0.5).abs() < 1e-4);
    }
}
