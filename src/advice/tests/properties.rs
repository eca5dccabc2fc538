//! What holds for every rule, over random stocks and settings.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::{management, policy};
use crate::advice::specification::annual::Spread;
use crate::advice::{HarvestControlRule, RuleInputs};
use crate::stock::{Constant, Emsy, Management, Rule, SigmaRoute, Year};

struct Case {
    management: Management,
    year: Year,
    draws: Vec<RuleInputs<f64>>,
    spread: Spread,
}

impl Case {
    fn abc(&self, policy: &HarvestControlRule, spread: Spread) -> f64 {
        policy.specify(self.year, &self.draws, spread).limits.abc
    }
}

fn cases() -> impl Iterator<Item = Case> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    Rule::NAMES.into_iter().cycle().take(5000).enumerate().map(move |(place, (_, rule))| {
        let mut unit = || random.random::<f64>();
        let (emsy, scale) = (unit(), 10_f64.powf(8.0 * unit()));
        let management = Management {
            category: Some(1 + (3.0 * unit()) as u8),
            pstar: Some(0.5 * (1.0 - unit())),
            emsy: Some(Emsy::Given(emsy)),
            sigma_route: Some(SigmaRoute::NAMES[place / 10 % 3].1),
            ..management(rule, &[(Constant::SurveyBiomass, 2.0 * scale * unit()), (Constant::Distribution, 1.0)])
        };
        let draw = |_| {
            let (biomass, cut) = (scale * (0.1 + unit()), unit());
            let (ofl, target, open, natural_mortality) =
                (biomass * emsy, 1.5 * biomass * emsy * unit(), unit() - 0.2, unit());
            RuleInputs {
                biomass,
                ofl,
                target,
                cut,
                open,
                exploitation: emsy,
                natural_mortality,
                ..RuleInputs::default()
            }
        };
        let draws = (0..1 + place / 10 % 7).map(draw).collect();
        let spread = Spread {
            ofl: 2.5 * unit(),
            biomass: 2.0 * unit(),
            biomass_cv: unit(),
            exploitation_cv: unit(),
            ..Spread::default()
        };
        Case { management, year: 2025 + (12.0 * unit()) as Year, draws, spread }
    })
}

#[test]
fn the_abc_is_at_most_the_ofl_and_no_catch_is_allowed_above_it() {
    for Case { management, year, draws, spread } in cases() {
        let policy = policy(management);
        let advice = policy.specify(year, &draws, spread);
        for limits in draws.iter().map(|draw| policy.for_draw(&advice, draw).1).chain([advice.limits]) {
            let ordered = [0.0, limits.allowed_catch, limits.acl.unwrap_or(limits.abc), limits.abc, limits.ofl];
            assert!(ordered.is_sorted(), "{}: {limits:?}", advice.rule);
        }
    }
}

#[test]
fn the_abc_never_rises_as_sigma_rises_or_pstar_falls() {
    for case in cases().filter(|case| case.management.rule.unwrap().uses_pstar()) {
        let (own, spread) = (policy(case.management.clone()), case.spread);
        let abc = case.abc(&own, spread);
        for factor in [1.001, 1.3, 4.0] {
            assert!(case.abc(&HarvestControlRule { pstar: own.pstar / factor, ..own.clone() }, spread) <= abc);
            assert!(
                case.abc(&own, Spread { ofl: spread.ofl * factor, biomass: spread.biomass * factor, ..spread }) <= abc
            );
            let given = |sigma| case.abc(&HarvestControlRule { sigma: Some(sigma), ..own.clone() }, spread);
            assert!(given(spread.ofl * factor) <= given(spread.ofl));
        }
        assert!(case.abc(&HarvestControlRule { category: 3, ..own.clone() }, spread) <= abc);
    }
}
