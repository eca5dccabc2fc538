//! The rules against published specifications and values worked out from their formulas, with no model.

mod buffers;
mod coastal_pelagics;
mod draws;
mod monte_carlo;
mod properties;
mod ramps;

use super::specification::annual::Spread;
use super::{HarvestControlRule, RuleInputs, Specification};
use crate::stock::{Constant, Emsy, Management, Rule};

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

fn management(rule: Rule, constants: &[(Constant, f64)]) -> Management {
    Management { rule: Some(rule), constants: constants.iter().copied().collect(), ..Management::default() }
}

fn policy(management: Management) -> HarvestControlRule {
    HarvestControlRule::settled(&management, 2025)
}

/// A basis under no ramp.
fn at_ofl(ofl: f64, natural_mortality: f64) -> RuleInputs<f64> {
    RuleInputs { biomass: ofl, ofl, target: ofl, cut: 1.0, open: 1.0, natural_mortality, ..RuleInputs::default() }
}

/// The advice of a rule that takes a share of biomass, from a model with no uncertainty.
fn at_biomass(policy: &HarvestControlRule, biomass: f64, natural_mortality: f64) -> Specification {
    let Some(Emsy::Given(emsy)) = policy.emsy else { panic!("the rule has no rate") };
    let graph = autodiff::Graph::new();
    let rate = policy.limited_rate(graph.input(1));
    let ofl = policy.share_of(graph.scalar(biomass), rate);
    let mut program = graph.compile(ofl, &[rate]);
    let ofl = program.value(&[emsy]);
    let basis = RuleInputs { biomass, exploitation: program.output(0)[0], ..at_ofl(ofl, natural_mortality) };
    policy.specify(2025, &[basis], Spread::default())
}
