//! From draws to one specification.

use super::{assert_close, at_ofl, settle};
use crate::advice::{RuleInputs, Source, Specification, lognormal_quantiles};
use crate::stock::Management;

/// From draws whose OFL and biomass are lognormal with a median of 1000, in a scrambled order.
fn advice(ofl_sd: f64, biomass_sd: f64, change: impl Fn(f64) -> f64) -> Specification {
    let ofl = lognormal_quantiles(1000.0, ofl_sd);
    let biomass = lognormal_quantiles(1000.0, biomass_sd);
    let draw = |place: usize| RuleInputs {
        biomass: biomass[place],
        biomass_status: biomass[place] / 800.0,
        fishing_status: 1000.0 / ofl[place],
        ..at_ofl(change(ofl[place]), 0.6)
    };
    let draws: Vec<_> = (0..ofl.len()).map(|place| draw(place * 1543 % ofl.len())).collect();
    settle(Management { pstar: Some(0.4), ..Management::default() }).over_draws(&[&draws]).specification
}

#[test]
fn the_category_sets_sigma_when_the_model_is_more_certain() {
    let advice = advice(0.2, 0.2, |ofl| ofl);
    assert_close(advice.model_sigma, 0.2, 1e-3);
    assert_eq!(advice.sigma_source, Some(Source::Category));
    assert_close(advice.sigma.unwrap(), 0.656, 1e-12);
    assert_close(advice.limits.abc, 846.88, 0.01);
    assert_close(advice.probability_overfished, 0.1323, 1e-3);
    assert_close(advice.probability_overfishing, 0.5, 1e-3);
}

#[test]
fn the_model_sets_sigma_when_it_is_less_certain() {
    let advice = advice(0.8, 0.1, |ofl| ofl);
    assert_close(advice.sigma.unwrap(), 0.8 * 1.312, 2e-3);
    let sampled = advice.sampled.unwrap();
    assert_close(sampled.ofl_at_pstar.unwrap(), 1000.0 * (-0.8 * 0.2533471_f64).exp(), 0.5);
    // The normal probability below 1.312 * z(0.4).
    assert_close(sampled.probability_abc_exceeds_ofl, 0.3698, 1e-3);
}

#[test]
fn a_zero_ofl_moves_sigma_to_biomass() {
    let advice = advice(0.2, 0.7, |ofl| if ofl < 800.0 { 0.0 } else { ofl });
    assert_close(advice.model_sigma, 0.7, 1e-3);
    assert_close(advice.sampled.unwrap().share_zero_ofl, 0.1323, 1e-3);
}
