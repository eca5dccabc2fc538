//! The Monte Carlo errors, against the spread of the printed values over many independent runs.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use statrs::statistics::Statistics;

use super::{assert_close, at_ofl, management, settle};
use crate::advice::{RuleInputs, Specification};
use crate::stock::{Constant, Emsy, Management, Rule};

const RUNS: usize = 200;
const DRAWS: usize = 500;
const AUTOCORRELATION: f64 = 0.4;

/// One chain, in which biomass falls as the rate at MSY rises, and M rises with both.
fn chain(random: &mut Xoshiro256PlusPlus) -> Vec<RuleInputs<f64>> {
    let mut normals = [0.0; 3];
    let draw = |_| {
        for normal in &mut normals {
            let fresh = priors::normal_quantile(random.random::<f64>().max(f64::EPSILON));
            *normal = AUTOCORRELATION * *normal + (1.0 - AUTOCORRELATION.powi(2)).sqrt() * fresh;
        }
        let [size, productivity, depletion] = normals;
        let biomass = 1e6 * (0.6 * size - 0.3 * productivity).exp();
        let exploitation = 0.1 * (0.4 * productivity).exp();
        let ramp_multiplier = (0.6 * (0.2 * depletion).exp()).min(1.0);
        let natural_mortality = 0.8 * (0.5 * size).exp();
        RuleInputs { biomass, exploitation, ramp_multiplier, ..at_ofl(biomass * exploitation, natural_mortality) }
    };
    (0..DRAWS).map(draw).collect()
}

fn runs(management: Management) -> Vec<Specification> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let settled = settle(Management { pstar: Some(0.25), emsy: Some(Emsy::Own), ..management });
    (0..RUNS).map(|_| settled.over_draws(&[&chain(&mut random)]).specification).collect()
}

#[test]
fn each_error_is_that_of_the_value_that_is_printed() {
    for rule in [Rule::Tier1, Rule::Forecast, Rule::Sardine1998] {
        let runs = runs(management(rule, &[]));
        let compare = |value: fn(&Specification) -> f64, error: fn(&Specification) -> f64| {
            // The SD of 200 runs is itself uncertain by 5%.
            assert_close(runs.iter().map(error).mean() / runs.iter().map(value).std_dev(), 1.0, 0.15);
        };
        compare(|run| run.limits.ofl, |run| run.sampled.as_ref().unwrap().mcse_ofl);
        compare(|run| run.limits.abc, |run| run.sampled.as_ref().unwrap().mcse_abc);
        if rule.uses_pstar() {
            compare(|run| run.sigma.unwrap(), |run| run.sampled.as_ref().unwrap().mcse_sigma.unwrap());
        }
    }
}

#[test]
fn a_value_at_its_cap_has_no_error() {
    let draws = chain(&mut Xoshiro256PlusPlus::seed_from_u64(1));
    let errors = |management| settle(management).over_draws(&[&draws]).specification.sampled.unwrap();
    assert_eq!(errors(management(Rule::Forecast, &[(Constant::MAX_SIGMA, 0.3)])).mcse_sigma, Some(0.0));
    let capped = management(Rule::Sardine1998, &[(Constant::MAX_CATCH, 1000.0)]);
    assert_eq!(errors(Management { emsy: Some(Emsy::Own), ..capped }).mcse_abc, 0.0);
}
