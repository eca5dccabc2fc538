//! The years after the history, through the same yearly step.

use autodiff::Array;

use crate::model::{Conditions, History, Model, Outcome, Removal, State, smooth_ceiling, step};
use crate::stock::{CatchBasis, CatchUnits, ControlRule, FixedAmount, Ramp, Year};

/// What is left of the rate below a control rule's lower level.
const CLOSED_SHARE: f64 = 1e-4;
/// The slope of the logistic joins of a control rule, per unit of spawning biomass.
const JOIN_SHARPNESS: f64 = 100.0;

pub struct ProjectedYear<'g> {
    /// The catch in weight at the limit rate, before any control rule or fixed catch.
    pub limit_catch: Array<'g>,
    pub outcome: Outcome<'g>,
}

/// Projects at the `limit` multiplier. `anchor` is the spawning biomass that the control rule's levels are shares of.
pub fn project<'g>(
    model: &Model<'g>,
    history: &History<'g>,
    limit: Array<'g>,
    anchor: Array<'g>,
) -> Vec<ProjectedYear<'g>> {
    let stock = model.stock;
    let max_rate = stock.fishing.max_rate;
    let projector = Projector {
        model,
        history,
        shares: history.relative_rates(&stock.projection.relative_f_years),
        limit: smooth_ceiling(limit, max_rate, max_rate),
        anchor,
    };
    let (mut planned, mut actual) = (history.end, history.end);
    let project_year = |year: Year| {
        let (limit_catch, mut outcome);
        (limit_catch, outcome, planned) = projector.plan(year, planned);
        if stock.projection.catch_basis == CatchBasis::ExpectedRecruitment {
            (outcome, actual) = projector.take(year, actual, &outcome);
        }
        ProjectedYear { limit_catch, outcome }
    };
    (stock.calendar.last_year + 1..=stock.last_projected_year()).map(project_year).collect()
}

struct Projector<'a, 'g> {
    model: &'a Model<'g>,
    history: &'a History<'g>,
    shares: Vec<Vec<Option<Array<'g>>>>,
    limit: Array<'g>,
    anchor: Array<'g>,
}

impl<'g> Projector<'_, 'g> {
    fn conditions(&self, year: Year) -> Conditions<'g> {
        self.model.mean_conditions(&(year..=year), &self.model.stock.projection.selectivity_years)
    }

    fn share_of(&self, multiplier: Array<'g>, fishery: usize, season: usize) -> Removal<'g> {
        self.shares[fishery][season].map_or(Removal::None, |share| Removal::Rate(share * multiplier))
    }

    fn fixed(&self, year: Year, fishery: usize, season: usize) -> Option<Removal<'g>> {
        let (stock, graph) = (self.model.stock, self.model.graph);
        let (fleet, _, catches) = stock.fisheries().nth(fishery)?;
        let fixed = stock.projection.fixed.iter().find(|f| (f.year, f.season, f.fleet) == (year, season, fleet))?;
        Some(match fixed.amount {
            FixedAmount::Catch(0.0) | FixedAmount::Rate(0.0) => Removal::None,
            FixedAmount::Catch(catch) => Removal::Catch(graph.scalar(catch), catches.units),
            FixedAmount::Rate(rate) => Removal::Rate(graph.scalar(rate)),
        })
    }

    /// The catch at the limit rate, and the year as the control rule and the fixed catches would have it.
    fn plan(&self, year: Year, state: State<'g>) -> (Array<'g>, Outcome<'g>, State<'g>) {
        let (stock, recruits) = (self.model.stock, &self.history.recruits);
        let recruit = |spawners| match stock.projection.catch_basis {
            CatchBasis::ExpectedRecruitment => recruits.expected(year, spawners),
            CatchBasis::ActualRecruitment => recruits.actual(year, spawners),
        };
        let at_limit = |fishery, season| self.share_of(self.limit, fishery, season);
        let (limit, _) = step(stock, state, self.conditions(year), at_limit, recruit);
        let multiplier = match stock.projection.control_rule {
            Some(rule) => self.limit * control(rule, limit.spawning_biomass, self.anchor),
            None => self.limit,
        };
        let removal = |fishery, season| {
            self.fixed(year, fishery, season).unwrap_or_else(|| self.share_of(multiplier, fishery, season))
        };
        let (outcome, next) = step(stock, state, self.conditions(year), removal, recruit);
        (limit.total_catch(CatchUnits::Biomass), outcome, next)
    }

    /// Takes the planned catches from the stock with its real recruits.
    fn take(&self, year: Year, state: State<'g>, plan: &Outcome<'g>) -> (Outcome<'g>, State<'g>) {
        let units = CatchUnits::Biomass;
        let removal =
            |fishery, season| plan.catch(fishery, season, units).map_or(Removal::None, |c| Removal::Catch(c, units));
        step(self.model.stock, state, self.conditions(year), removal, |spawners| {
            self.history.recruits.actual(year, spawners)
        })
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
