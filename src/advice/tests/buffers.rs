use super::{assert_close, at_ofl, management, settle};
use crate::advice::specification::buffer::buffer;
use crate::advice::specification::sigma::BaseSigma;
use crate::advice::specification::statistics::Spread;
use crate::advice::{CatchControl, Source, Specification, lognormal_quantiles, sigma_from_cv};
use crate::stock::{Constant, Management, Rule, SigmaRoute, Year};

#[test]
fn buffers_match_their_table() {
    for (sigma, buffers) in [
        (0.36, [0.95577, 0.91283, 0.87048, 0.82797]),
        (0.5, [0.93910, 0.88102, 0.82476, 0.76936]),
        (0.72, [0.91350, 0.83326, 0.75773, 0.68553]),
        (1.0, [0.88191, 0.77620, 0.68023, 0.59191]),
        (2.0, [0.77777, 0.60248, 0.46272, 0.35036]),
    ] {
        for (pstar, expected) in [0.45, 0.40, 0.35, 0.30].into_iter().zip(buffers) {
            assert_close(buffer(sigma, pstar), expected, 6e-6);
        }
    }
    assert_close(buffer(1.0, 0.45).ln(), -0.1256613, 1e-7);
    assert_close(buffer(1.0, 0.40).ln(), -0.2533471, 1e-7);
    assert_close(1.0 - buffer(0.36, 0.45), 0.044, 5e-4);
    assert_close(sigma_from_cv(0.2), 0.198042, 1e-6);
    assert_close(sigma_from_cv(0.5), 0.472381, 1e-6);
}

#[test]
fn sigma_has_grown_once_in_the_first_management_year() {
    for (category, sigma, buffer) in [(1, 0.656, 0.84688), (2, 1.312, 0.71721)] {
        let settled = settle(Management { category: Some(category), pstar: Some(0.4), ..Management::default() });
        let in_year = |year| settled.specify(year, &[at_ofl(1.0, 0.6)], Spread::default());
        assert_close(in_year(2025).sigma.unwrap(), sigma, 1e-12);
        assert_close(in_year(2025).buffer, buffer, 6e-6);
        assert_close(in_year(2027).sigma.unwrap(), sigma / 1.312 * (1.0 + 3.0 * 0.312), 1e-12);
    }
}

#[test]
fn the_two_routes_to_sigma_disagree_as_the_guidelines_work_out() {
    let by = |route| settle(Management { sigma_route: Some(route), ..Management::default() });
    assert_eq!(by(SigmaRoute::Ofl).base_sigma(0.48, 0.48), BaseSigma { value: 0.5, source: Source::Category });
    for route in [SigmaRoute::Biomass, SigmaRoute::Greater] {
        let BaseSigma { value: sigma, source } = by(route).base_sigma(0.48, 0.48);
        assert_close(sigma, 0.667, 5e-4);
        assert_eq!(source, Source::Biomass);
    }
    assert_eq!(by(SigmaRoute::Biomass).base_sigma(0.9, 0.35), BaseSigma { value: 0.5, source: Source::Category });
    assert_eq!(by(SigmaRoute::Greater).base_sigma(0.9, 0.48), BaseSigma { value: 0.9, source: Source::Ofl });
}

/// For a stock that was assessed in 2021.
fn groundfish(category: u8, pstar: f64, year: Year, ofl: f64, mortality: f64) -> Specification {
    let given = management(Rule::Groundfish, &[(Constant::ASSESSMENT_YEAR, 2021.0)]);
    settle(Management { category: Some(category), pstar: Some(pstar), ..given }).specify(
        year,
        &[at_ofl(ofl, mortality)],
        Spread::default(),
    )
}

#[test]
fn groundfish_buffers_match_the_councils_tables() {
    let buffers =
        |category| (2021..=2032).map(|year| groundfish(category, 0.45, year, 1.0, 0.1).buffer).collect::<Vec<_>>();
    assert_eq!(buffers(1), [1.0, 1.0, 0.935, 0.930, 0.926, 0.922, 0.917, 0.913, 0.909, 0.904, 0.900, 0.896]);
    assert_eq!(buffers(2), [1.0, 1.0, 0.874, 0.865, 0.857, 0.849, 0.841, 0.833, 0.826, 0.818, 0.810, 0.803]);
    assert_eq!(buffers(3)[2..], [0.778; 10]);
}

#[test]
fn groundfish_sigma_grows_with_m_only_above_0_15() {
    assert_eq!(
        [0.1504, 0.1506, 0.3].map(|mortality| groundfish(1, 0.45, 2023, 1.0, mortality).sigma.unwrap()),
        [0.5375, 0.5393, 0.578]
    );
}

#[test]
fn the_groundfish_abcs_of_2024_come_out() {
    // Dover sole, sablefish, big skate, English sole and Pacific cod, by their years of growth in sigma.
    for (category, pstar, steps, ofl, abc) in [
        (1, 0.45, 2, 55_859.0, 51_949.0),
        (1, 0.45, 2, 10_670.0, 9_923.0),
        (2, 0.45, 4, 1_492.0, 1_267.0),
        (2, 0.45, 10, 11_158.0, 8_960.0),
        (3, 0.40, 1, 3_200.0, 1_926.0),
    ] {
        assert_eq!(groundfish(category, pstar, 2022 + steps, ofl, 0.1).limits.abc.round(), abc);
    }
}

#[test]
fn a_catch_target_holds_the_chance_of_an_overage_to_its_level() {
    let target = CatchControl::unbiased(0.2).target(800.0, 800.0, 0.1, &lognormal_quantiles(1000.0, 0.5));
    assert_close(target.act, 800.0 * (-0.2 * 1.2815516_f64).exp(), 1e-4);
    assert_close(target.probability_exceeding_acl, 0.1, 1e-9);
    // The normal probability below ln(619.12 / 1000) / sqrt(0.2^2 + 0.5^2).
    assert_close(target.probability_exceeding_ofl, 0.18664, 1e-4);
    let exact = CatchControl::unbiased(0.0).target(800.0, 800.0, 0.1, &lognormal_quantiles(1000.0, 0.5));
    assert_eq!((exact.act, exact.probability_exceeding_acl), (800.0, 0.0));
    assert_close(exact.probability_exceeding_ofl, 0.3277, 3e-4);
}

#[test]
fn past_catches_predict_the_next_by_students_t() {
    let ratios = [0.0, 0.1, 0.2].map(f64::exp);
    let target = CatchControl::from_past(&ratios).target(1000.0, 1000.0, 0.1, &[1000.0]);
    assert_close(target.act, 1000.0 * (-0.1 - 1.885618 * 0.1 * (4.0_f64 / 3.0).sqrt()).exp(), 1e-3);
    assert_close(target.probability_exceeding_acl, 0.1, 1e-6);
    assert_eq!(CatchControl::from_past(&[0.5, 0.51, 0.52]).target(1000.0, 1000.0, 0.1, &[1000.0]).act, 1000.0);
}

#[test]
fn sigma_grows_by_calendar_years_where_seasons_stand_for_years() {
    let mut rule = settle(Management::default());
    rule.year_length = 0.25;
    let years_of_growth: Vec<_> = (2024..=2030).map(|year| rule.years_of_growth(year)).collect();
    assert_eq!(years_of_growth, [0, 1, 1, 1, 1, 2, 2]);
}
