//! What a harvest rule takes from the history and the reference points, which holds for every year.

use autodiff::Array;

use super::harvest_control_rule::{HarvestControlRule, OverfishedThreshold};
use crate::advice::graph::{AdviceGraph, under_ceiling};
use crate::advice::recorded::recorded_fields;
use crate::advice::reference_points::equilibrium::Equilibrium;
use crate::model::YearResult;
use crate::stock::{Anchor, CatchUnits, Constant, Emsy, ReferenceRate, Year};

#[derive(Clone, Copy)]
pub struct RuleTerms<'g> {
    /// The total F of the rule's limit.
    pub limit_f: Array<'g>,
    /// The total F of the rule's target, which is the limit unless the rule has a `target_spr`.
    pub target_f: Array<'g>,
    /// The spawning biomass that the levels of the rule's ramp are shares of.
    pub anchor: Array<'g>,
    /// EMSY for a rule that uses it. For any other rule, MSY over the fishable biomass at MSY.
    pub exploitation: Array<'g>,
    /// Of age 1 and older, over the last `mean_years` of the history.
    pub mean_biomass: Array<'g>,
    pub natural_mortality: Array<'g>,
    /// Biomass in the first projected year, over the level below which the stock is overfished.
    pub biomass_status: Array<'g>,
    /// The last year's fishing, over its limit.
    pub fishing_status: Array<'g>,
}

recorded_fields!(RuleTerms {
    limit_f,
    target_f,
    anchor,
    exploitation,
    mean_biomass,
    natural_mortality,
    biomass_status,
    fishing_status
});

/// The two spawning biomasses that a rule measures the stock against.
struct ReferenceBiomass<'g> {
    anchor: Array<'g>,
    /// BMSY, or what stands for it.
    at_msy: Array<'g>,
}

impl<'g> RuleTerms<'g> {
    pub fn new(advice: &AdviceGraph<'g>, rule: &HarvestControlRule) -> Self {
        let stock = advice.model.stock;
        let msy = advice.at(ReferenceRate::Msy);
        let limit_f = match rule.rule.limit_rate() {
            Some(rate) => advice.rates.of(rate),
            None if rule.has(Constant::LIMIT_SPR) => advice.rates.rule_limit,
            None => advice.rates.of(stock.projection.limit_rate),
        };
        let target_f = if rule.has(Constant::TARGET_SPR) { advice.rates.rule_target } else { limit_f };
        let reference = reference_biomass(advice, rule, &msy);
        let unbounded_rate = match rule.emsy {
            Some(Emsy::Given(rate)) => advice.model.graph.scalar(rate),
            Some(Emsy::Own) => msy.age1_exploitation,
            None => msy.fishable_exploitation,
        };
        let exploitation = rule.rule.bounded_rate(&rule.settings, unbounded_rate);
        let fishing_status = fishing_status(advice, rule, limit_f, exploitation);
        Self {
            limit_f: under_ceiling(stock, limit_f),
            target_f: under_ceiling(stock, target_f),
            anchor: reference.anchor,
            exploitation,
            mean_biomass: mean_biomass(advice, rule),
            natural_mortality: advice.model.last_natural_mortality(),
            biomass_status: biomass_status(advice, rule, reference.at_msy),
            fishing_status,
        }
    }
}

/// For a rule that has a `first_recruit_year`, as Tier 3 does, `B(x%) = x phi(0) mean R`, where `phi(0)` is unfished
/// spawning biomass per recruit. The anchor is then at the target's SPR, and the biomass at the limit's stands for
/// BMSY.
fn reference_biomass<'g>(
    advice: &AdviceGraph<'g>,
    rule: &HarvestControlRule,
    msy: &Equilibrium<'g>,
) -> ReferenceBiomass<'g> {
    let Some(first_year) = rule.settings.given(Constant::FIRST_RECRUIT_YEAR) else {
        return ReferenceBiomass { anchor: advice.anchor(rule.anchor), at_msy: msy.spawning_biomass };
    };
    let spawners_per_recruit = advice.benchmark.unfished_spawners_per_recruit(advice.model.stock);
    let unfished = spawners_per_recruit * mean_since(advice, first_year as Year, |year| year.spawned);
    ReferenceBiomass {
        anchor: unfished * rule.settings.get(Constant::TARGET_SPR),
        at_msy: unfished * rule.settings.get(Constant::LIMIT_SPR),
    }
}

fn mean_biomass<'g>(advice: &AdviceGraph<'g>, rule: &HarvestControlRule) -> Array<'g> {
    let calendar = &advice.model.stock.calendar;
    let years = rule.settings.given(Constant::MEAN_YEARS).unwrap_or(1.0).min(calendar.years().count() as f64) as Year;
    mean_since(advice, calendar.last_year + 1 - years, |year| year.biomass_from(1))
}

/// The mean of a value over the history, from a year or from the history's start.
fn mean_since<'g>(
    advice: &AdviceGraph<'g>,
    first_year: Year,
    value: impl Fn(&YearResult<'g>) -> Array<'g>,
) -> Array<'g> {
    let calendar = &advice.model.stock.calendar;
    let years = first_year.max(calendar.first_year)..=calendar.last_year;
    let values: Vec<_> = years.map(|year| value(advice.history.year(year))).collect();
    advice.model.graph.total(&values) / values.len() as f64
}

/// `(C / B) / EMSY` in the last year under a rule with EMSY, and otherwise `(1 - SPR) / (1 - SPR at the limit rate)`.
fn fishing_status<'g>(
    advice: &AdviceGraph<'g>,
    rule: &HarvestControlRule,
    limit_f: Array<'g>,
    exploitation: Array<'g>,
) -> Array<'g> {
    let stock = advice.model.stock;
    let last = advice.history.year(stock.calendar.last_year);
    if rule.emsy.is_some() {
        last.total_catch(CatchUnits::Biomass) / last.biomass_from(1) / exploitation
    } else {
        (1.0 - last.spr(stock)) / (1.0 - advice.benchmark.equilibrium(stock, limit_f).spr)
    }
}

fn biomass_status<'g>(advice: &AdviceGraph<'g>, rule: &HarvestControlRule, at_msy: Array<'g>) -> Array<'g> {
    let first = &advice.projection[0].result;
    match rule.overfished_below() {
        OverfishedThreshold::Depletion(share) => first.spawning_biomass / (share * advice.anchor(Anchor::Virgin)),
        OverfishedThreshold::ShareOfMsy(share) => first.spawning_biomass / (share * at_msy),
        OverfishedThreshold::Biomass(biomass) => first.biomass_from(1) / biomass,
    }
}
