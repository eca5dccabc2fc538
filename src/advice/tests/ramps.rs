//! The rules of groundfish, hake and the North Pacific's tiers.

use autodiff::Graph;

use super::{assert_close, at_ofl, management, settle};
use crate::advice::rules::ramp;
use crate::advice::specification::statistics::Spread;
use crate::advice::{RuleInputs, Specification};
use crate::stock::{Anchor, Constant, ControlRule, Ramp, Rule};

const FORTY_TEN: [(f64, f64); 9] = [
    (0.0, 0.0),
    (0.1, 0.0),
    (0.15, 0.444444),
    (0.2, 0.666667),
    (0.25, 0.8),
    (0.3, 0.888889),
    (0.35, 0.952381),
    (0.4, 1.0),
    (0.9, 1.0),
];

fn ramp_multiplier(rule: Rule, level: f64) -> f64 {
    let graph = Graph::new();
    graph.compile(settle(management(rule, &[])).ramp_multiplier(graph.input(1)), &[]).value(&[level])
}

#[test]
fn the_40_10_rule_gives_its_textbook_values() {
    for (depletion, expected) in FORTY_TEN {
        for rule in [Rule::Hake, Rule::Groundfish] {
            assert_close(ramp_multiplier(rule, depletion), expected, 1e-6);
        }
    }
}

#[test]
fn a_models_own_control_rule_gives_them_between_its_smoothed_joins() {
    let multiplier = |ramp, depletion: f64| {
        let rule = ControlRule {
            ramp,
            upper: 0.4,
            lower: 0.1,
            buffer: 1.0,
            buffers: [].into(),
            buffer_on_catch: false,
            closure: None,
            anchor: Anchor::Virgin,
        };
        let graph = Graph::new();
        graph.compile(ramp::smooth(&rule, graph.input(1), graph.scalar(1e6)), &[]).value(&[depletion * 1e6])
    };
    for (depletion, expected) in FORTY_TEN.into_iter().skip(1) {
        assert_close(multiplier(Ramp::Catch, depletion), expected, 1e-4);
    }
    assert_close(multiplier(Ramp::Rate, 0.25), 0.5, 1e-4);
}

#[test]
fn the_groundfish_acl_is_the_abc_under_the_ramp() {
    let inputs = RuleInputs { ramp_multiplier: ramp_multiplier(Rule::Groundfish, 0.25), ..at_ofl(1000.0, 0.1) };
    let limits = settle(management(Rule::Groundfish, &[])).specify(2025, &[inputs], Spread::default()).limits;
    assert_close(limits.abc, 935.0, 1e-9);
    assert_close(limits.allowed_catch, 748.0, 1e-9);
}

/// At the mode, where the rates have this SD of their logarithm.
fn tier_1(biomass: f64, biomass_cv: f64, harmonic: f64, arithmetic: f64, ramp_multiplier: f64) -> Specification {
    let inputs =
        RuleInputs { biomass, exploitation: (harmonic * arithmetic).sqrt(), ramp_multiplier, ..at_ofl(1.0, 0.3) };
    let spread = Spread { biomass_cv, exploitation_cv: (arithmetic / harmonic).ln().sqrt(), ..Spread::default() };
    settle(management(Rule::Tier1, &[])).specify(2025, &[inputs], spread)
}

#[test]
fn tier_1_gives_the_pollock_models_limits() {
    for (geometric_mean, abc, ofl) in [(7_459.9, 2_956.32, 3_479.17), (8_052.19, 3_191.04, 3_755.40)] {
        let advice = tier_1(geometric_mean * 0.02_f64.exp(), 0.2, 0.396295, 0.466383, 1.0);
        assert_close(advice.limits.abc, abc, 0.01);
        assert_close(advice.limits.ofl, ofl, 0.01);
        assert_close((-advice.buffer.ln()).sqrt(), 0.40354, 1e-5);
    }
}

#[test]
fn tier_1_agrees_with_the_pollock_summaries_of_2020_to_2025() {
    assert_close(ramp_multiplier(Rule::Tier1, 1_881.0 / 2_220.0), 0.83926, 1e-5);
    for (spawners, at_msy, limit, target, ofl, abc) in [
        (2_991.0, 2_148.0, 0.449, 0.383, 4_085.0, 3_485.0),
        (2_602.0, 2_257.0, 0.341, 0.304, 2_594.0, 2_307.0),
        (1_881.0, 2_220.0, 0.392, 0.334, 1_469.0, 1_251.0),
        (4_171.0, 2_674.0, 0.491, 0.434, 3_381.0, 2_987.0),
        (3_518.0, 2_689.0, 0.422, 0.379, 3_162.0, 2_837.0),
        (3_255.0, 2_689.0, 0.422, 0.379, 3_449.0, 3_095.0),
    ] {
        let ramp_multiplier = ramp_multiplier(Rule::Tier1, spawners / at_msy);
        assert_eq!(ramp_multiplier < 1.0, spawners < at_msy);
        let limits = tier_1(1000.0, 0.0, target, limit, ramp_multiplier).limits;
        assert_close(limits.ofl, 1000.0 * limit * ramp_multiplier, 1e-9);
        assert_close(limits.abc / limits.ofl, abc / ofl, 0.003);
    }
}

#[test]
fn tier_1_takes_its_means_straight_from_draws() {
    let draws = [(100.0, 0.2), (400.0, 0.6)].map(|(biomass, exploitation)| RuleInputs {
        biomass,
        exploitation,
        ..at_ofl(1.0, 0.3)
    });
    let limits = settle(management(Rule::Tier1, &[])).specify(2025, &draws, Spread::default()).limits;
    assert_close(limits.ofl, 200.0 * 0.4, 1e-9);
    assert_close(limits.abc, 200.0 * 0.3, 1e-9);
}

#[test]
fn tier_3_ramps_both_pollock_rates() {
    let settled = settle(management(Rule::Tier3, &[]));
    assert_close(5_929.85 * settled.settings.get(Constant::TARGET_SPR), 2_371.94, 0.005);
    assert_close(5_929.85 * settled.settings.get(Constant::LIMIT_SPR), 2_075.45, 0.005);
    for (level, target, limit) in
        [(1.3, 0.394085, 0.513283), (0.75, 0.290378, 0.378209), (0.5, 0.186672, 0.243134), (0.04, 0.0, 0.0)]
    {
        assert_close(0.394085 * ramp_multiplier(Rule::Tier3, level), target, 1e-6);
        assert_close(0.513283 * ramp_multiplier(Rule::Tier3, level), limit, 1e-6);
    }
}
