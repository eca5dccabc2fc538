//! The rules against published specifications and values worked out from their formulas, with no model.

mod buffers;
mod coastal_pelagics;
mod draws;
mod monte_carlo;
mod properties;
mod ramps;

use autodiff::{Array, Graph};

use super::specification::statistics::Spread;
use super::{HarvestControlRule, RuleInputs, Specification};
use crate::stock::{Constant, Emsy, ManagedYear, Management, Rule};

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

fn management(rule: Rule, constants: &[(Constant, f64)]) -> Management {
    Management { rule: Some(rule), constants: constants.iter().copied().collect(), ..Management::default() }
}

fn settle(management: Management) -> HarvestControlRule {
    HarvestControlRule::settled(&management, 2025)
}

/// The inputs of a stock above any ramp.
fn at_ofl(ofl: f64, natural_mortality: f64) -> RuleInputs<f64> {
    RuleInputs {
        biomass: ofl,
        ofl,
        target: ofl,
        ramp_multiplier: 1.0,
        above_closure: 1.0,
        natural_mortality,
        ..RuleInputs::default()
    }
}

/// A constant that a rule declares for itself.
fn constant(key: &str) -> Constant {
    *Constant::all().iter().find(|constant| constant.key() == key).unwrap()
}

/// A stock whose biomass is the same by every measure, and whose catch is F times that biomass.
struct PlainStock<'g> {
    biomass: Array<'g>,
    rate: Array<'g>,
}

impl<'g> ManagedYear<'g> for PlainStock<'g> {
    fn summary_biomass(&self) -> Array<'g> {
        self.biomass
    }

    fn age1_biomass(&self) -> Array<'g> {
        self.biomass
    }

    fn mean_age1_biomass(&self) -> Array<'g> {
        self.biomass
    }

    fn fishable_biomass(&self) -> Array<'g> {
        self.biomass
    }

    fn exploitation_rate(&self) -> Array<'g> {
        self.rate
    }

    fn limit_f(&self) -> Array<'g> {
        self.rate
    }

    fn ramp_multiplier(&self) -> Array<'g> {
        self.rate.graph().scalar(1.0)
    }

    fn catch_at(&self, total_f: Array<'g>) -> Array<'g> {
        total_f * self.biomass
    }

    fn catch_under_ramp(&self, total_f: Array<'g>) -> Array<'g> {
        self.catch_at(total_f)
    }
}

/// The advice of a rule that takes a share of biomass, from a model with no uncertainty.
fn at_biomass(settled: &HarvestControlRule, biomass: f64, natural_mortality: f64) -> Specification {
    let Some(Emsy::Given(emsy)) = settled.emsy else { panic!("the rule has no rate") };
    let graph = Graph::new();
    let rate = settled.rule.bounded_rate(&settled.settings, graph.input(1));
    let stock = PlainStock { biomass: graph.scalar(biomass), rate };
    let mut program = graph.compile(settled.rule.overfishing_limit(&settled.settings, &stock).catch, &[rate]);
    let ofl = program.value(&[emsy]);
    let inputs = RuleInputs { biomass, exploitation: program.output(0)[0], ..at_ofl(ofl, natural_mortality) };
    settled.specify(2025, &[inputs], Spread::default())
}
