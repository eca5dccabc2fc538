//! What holds for every rule, over random stocks and settings.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::{constant, management, settle};
use crate::advice::specification::statistics::Spread;
use crate::advice::{HarvestControlRule, RuleInputs};
use crate::stock::{Constant, Emsy, Management, Rule, SigmaRoute, Year};

struct Case {
    management: Management,
    year: Year,
    draws: Vec<RuleInputs<f64>>,
    spread: Spread,
}

impl Case {
    fn abc(&self, settled: &HarvestControlRule, spread: Spread) -> f64 {
        settled.specify(self.year, &self.draws, spread).limits.abc
    }
}

fn cases() -> impl Iterator<Item = Case> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    Rule::NAMES.into_iter().cycle().take(5000).enumerate().map(move |(place, (_, rule))| {
        let mut unit = || random.random::<f64>();
        let emsy = unit();
        let scale = 10_f64.powf(8.0 * unit());
        let management = Management {
            category: Some(1 + (3.0 * unit()) as u8),
            pstar: Some(0.5 * (1.0 - unit())),
            emsy: Some(Emsy::Given(emsy)),
            sigma_route: Some(SigmaRoute::NAMES[place / 10 % 3].1),
            ..management(rule, &[(constant("survey_biomass"), 2.0 * scale * unit()), (Constant::DISTRIBUTION, 1.0)])
        };
        let draw = |_| {
            let biomass = scale * (0.1 + unit());
            let ramp_multiplier = unit();
            let ofl = biomass * emsy;
            let target = 1.5 * biomass * emsy * unit();
            let above_closure = unit() - 0.2;
            let natural_mortality = unit();
            RuleInputs {
                biomass,
                ofl,
                target,
                ramp_multiplier,
                above_closure,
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
        let settled = settle(management);
        let advice = settled.specify(year, &draws, spread);
        for limits in draws.iter().map(|draw| settled.for_draw(&advice, draw).limits).chain([advice.limits]) {
            let ordered = [0.0, limits.allowed_catch, limits.acl.unwrap_or(limits.abc), limits.abc, limits.ofl];
            assert!(ordered.is_sorted(), "{}: {limits:?}", advice.rule);
        }
    }
}

#[test]
fn the_abc_never_rises_as_sigma_rises_or_pstar_falls() {
    for case in cases().filter(|case| case.management.rule.unwrap().uses_pstar()) {
        let settled = settle(case.management.clone());
        let spread = case.spread;
        let abc = case.abc(&settled, spread);
        for factor in [1.001, 1.3, 4.0] {
            assert!(case.abc(&HarvestControlRule { pstar: settled.pstar / factor, ..settled.clone() }, spread) <= abc);
            assert!(
                case.abc(&settled, Spread { ofl: spread.ofl * factor, biomass: spread.biomass * factor, ..spread })
                    <= abc
            );
            let given = |sigma| case.abc(&HarvestControlRule { sigma: Some(sigma), ..settled.clone() }, spread);
            assert!(given(spread.ofl * factor) <= given(spread.ofl));
        }
        assert!(case.abc(&HarvestControlRule { category: 3, ..settled.clone() }, spread) <= abc);
    }
}
