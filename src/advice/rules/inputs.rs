//! What a harvest rule takes from the model in one year.

use autodiff::Array;

use super::harvest_control_rule::HarvestControlRule;
use crate::advice::reference_points::relative_f::Shares;
use crate::model::YearResult;
use crate::stock::{CatchUnits, Constant, Ramp, Rule, Stock};

/// Where fishing before spawning lowers the biomass that sets it, the rate is worked out this many times.
const RAMP_PASSES: usize = 6;

#[derive(Clone, Copy, Debug, Default)]
pub struct RuleInputs<T> {
    /// The one that the rule goes by.
    pub biomass: T,
    pub ofl: T,
    /// The catch at the rule's target rate, under its ramp.
    pub target: T,
    /// What its ramp leaves.
    pub cut: T,
    /// How far spawning biomass lies above any level at which fishing is closed.
    pub open: T,
    /// The share of the biomass that the OFL starts from, if it is one.
    pub exploitation: T,
    pub natural_mortality: T,
    /// Biomass at the end of the history, over the level below which the stock is overfished.
    pub biomass_status: T,
    /// The last year's fishing, over its limit.
    pub fishing_status: T,
}

impl<T: Copy> RuleInputs<T> {
    pub const LEN: usize = 9;

    /// From values in the order of the fields.
    pub fn from_fn(value: impl FnMut(usize) -> T) -> Self {
        let [biomass, ofl, target, cut, open, exploitation, natural_mortality, biomass_status, fishing_status] =
            std::array::from_fn(value);
        Self { biomass, ofl, target, cut, open, exploitation, natural_mortality, biomass_status, fishing_status }
    }

    pub fn values(&self) -> [T; 9] {
        let Self { biomass, ofl, target, cut, open, exploitation, natural_mortality, biomass_status, fishing_status } =
            *self;
        [biomass, ofl, target, cut, open, exploitation, natural_mortality, biomass_status, fishing_status]
    }
}

/// What a rule takes from the history and the reference points, which holds for every year.
#[derive(Clone, Copy)]
pub struct RuleTerms<'g> {
    /// Multipliers of the fleets' shares.
    pub limit: Array<'g>,
    pub target: Array<'g>,
    /// The spawning biomass that the levels of its ramp are shares of.
    pub anchor: Array<'g>,
    pub exploitation: Array<'g>,
    /// Of age 1 and older, over the last years of the history.
    pub mean_biomass: Array<'g>,
    pub natural_mortality: Array<'g>,
    pub biomass_status: Array<'g>,
    pub fishing_status: Array<'g>,
}

impl<'g> RuleTerms<'g> {
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> RuleTerms<'h> {
        RuleTerms {
            limit: replace(self.limit),
            target: replace(self.target),
            anchor: replace(self.anchor),
            exploitation: replace(self.exploitation),
            mean_biomass: replace(self.mean_biomass),
            natural_mortality: replace(self.natural_mortality),
            biomass_status: replace(self.biomass_status),
            fishing_status: replace(self.fishing_status),
        }
    }
}

impl HarvestControlRule {
    /// `fish` gives the year under a multiplier of `shares`, and `planned` is its catch under the model's control rule.
    pub fn basis<'g>(
        &self,
        stock: &Stock,
        terms: &RuleTerms<'g>,
        shares: &Shares<'g>,
        planned: Array<'g>,
        fish: impl Fn(Array<'g>) -> YearResult<'g>,
    ) -> RuleInputs<Array<'g>> {
        let (calendar, at_limit, one) = (&stock.calendar, fish(terms.limit), planned.graph().scalar(1.0));
        let catch = |year: &YearResult<'g>| year.total_catch(CatchUnits::Biomass);
        let ramped = |rate: Array<'g>| {
            let passes = if calendar.spawning_month == 1.0 { 1 } else { RAMP_PASSES };
            (0..passes).fold(fish(rate), |year, _| fish(rate * self.cut(year.spawning_biomass / terms.anchor)))
        };
        let (summary, age1) = (at_limit.biomass_from(calendar.summary_age), at_limit.biomass_from(1));
        let of_biomass = |biomass: Array<'g>| (biomass, self.share_of(biomass, terms.exploitation));
        let (target, cut, open) = match self.rule {
            Rule::Groundfish | Rule::Hake | Rule::Tier1 | Rule::Tier3 | Rule::Ramp => {
                let year = ramped(terms.target);
                let level = year.spawning_biomass / terms.anchor;
                (catch(&year), self.cut(level), level - self.closure.unwrap_or(0.0))
            }
            _ => (planned, one, one),
        };
        let (biomass, ofl) = match self.rule {
            Rule::Forecast | Rule::Groundfish | Rule::Hake | Rule::Ramp => (summary, catch(&at_limit)),
            Rule::Sardine | Rule::Sardine1998 | Rule::Mackerel => of_biomass(age1),
            Rule::Anchovy => of_biomass(terms.mean_biomass),
            Rule::Tier1 => {
                let fishable = shares.fishable(stock, &at_limit);
                (fishable, fishable * terms.exploitation * cut)
            }
            Rule::Tier3 => (summary, catch(&ramped(terms.limit))),
        };
        let &RuleTerms { exploitation, natural_mortality, biomass_status, fishing_status, .. } = terms;
        RuleInputs { biomass, ofl, target, cut, open, exploitation, natural_mortality, biomass_status, fishing_status }
    }

    /// The 1998 rule has one rate, which it holds within the limits of its fraction.
    pub fn limited_rate<'g>(&self, rate: Array<'g>) -> Array<'g> {
        let limit = |key| rate.graph().scalar(self.constant(key));
        match self.rule {
            Rule::Sardine1998 => rate.max(limit(Constant::MinFraction)).min(limit(Constant::MaxFraction)),
            _ => rate,
        }
    }

    /// The OFL of a rule that takes a share of biomass.
    pub fn share_of<'g>(&self, biomass: Array<'g>, rate: Array<'g>) -> Array<'g> {
        biomass * rate * self.constant(Constant::Distribution)
    }

    /// What multiplies the rate at a spawning biomass of `level` times the anchor.
    pub fn cut<'g>(&self, level: Array<'g>) -> Array<'g> {
        let (graph, lower, upper) = (level.graph(), self.constant(Constant::Lower), self.constant(Constant::Upper));
        let line = (level - lower) / (upper - lower);
        let cut = match self.ramp {
            Ramp::Rate => line,
            Ramp::Catch => line / level.max(graph.scalar(f64::EPSILON)) * upper,
        };
        cut.min(graph.scalar(1.0)).max(graph.scalar(0.0))
    }
}
