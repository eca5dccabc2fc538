use super::{assert_close, at_biomass, constant, management, settle};
use crate::stock::{Constant, Emsy, Limits, Management, Rule};

const SHORT_TON: f64 = 0.907_184_74;

fn rate_at(rule: Rule, celsius: f64) -> f64 {
    (rule.temperature_relation().unwrap().rate)(celsius)
}

fn sardine(emsy: f64, pstar: f64, biomass: f64, mortality: f64) -> Limits {
    let given = Management {
        emsy: Some(Emsy::Given(emsy)),
        category: Some(2),
        pstar: Some(pstar),
        ..management(Rule::Sardine, &[])
    };
    at_biomass(&settle(given), biomass, mortality).limits
}

#[test]
fn the_sardine_specifications_of_2019_to_2025_come_out() {
    // Sigma did not grow with M before 2024. The M of 2025 is the one that gives its sigma of 1.276.
    for (biomass, emsy, pstar, mortality, ofl, abc) in [
        (27_547.0, 0.24268, 0.40, 0.0, 5_816.0, 4_514.0),
        (28_276.0, 0.22459, 0.40, 0.0, 5_525.0, 4_288.0),
        (58_614.0, 0.163, 0.40, 0.5461, 8_312.0, 6_004.0),
        (30_158.0, 0.17704, 0.45, 0.276 / 0.52, 4_645.0, 3_957.0),
    ] {
        let limits = sardine(emsy, pstar, biomass, mortality);
        assert_close(limits.ofl, ofl, 0.5);
        assert_close(limits.abc, abc, 1.0);
        assert_eq!(limits.harvest_guideline, Some(0.0));
    }
}

#[test]
fn the_rebuilding_plan_sets_the_sardine_acl() {
    let acl = |biomass: f64| sardine(0.17704, 0.45, biomass, 0.5).acl.unwrap();
    assert_eq!([30_158.0, 50_000.0, 100_000.0].map(acl), [2_200.0, 2_200.0, 5_000.0]);
    for biomass in [10_000.0, 150_000.0] {
        assert_eq!(acl(biomass), sardine(0.17704, 0.45, biomass, 0.5).abc);
    }
}

#[test]
fn emsy_follows_the_calcofi_cubic() {
    for (celsius, rate) in [(14.5, -0.014364), (15.0, 0.068842), (15.5, 0.147625), (16.0, 0.225125), (16.5, 0.304480)] {
        assert_close(rate_at(Rule::Sardine, celsius), rate, 1e-6);
    }
    for (celsius, rate) in [(14.5837, 0.0), (14.8837, 0.05), (15.5153, 0.15), (15.8382, 0.2), (16.1589, 0.25)] {
        assert_close(rate_at(Rule::Sardine, celsius), rate, 1e-5);
    }
    for (celsius, rate) in [(16.112, 0.24268), (15.997, 0.22459), (15.599, 0.163), (15.690, 0.17704)] {
        assert_close(rate_at(Rule::Sardine, celsius), rate, 1e-4);
    }
}

#[test]
fn each_clause_of_the_sardine_rule_binds_in_its_place() {
    for (biomass, celsius, expected) in [
        (140_000.0, 15.5, [17_980.8, 15_841.4, 0.0]),
        (300_000.0, 15.5, [38_530.2, 33_946.0, 19_265.1]),
        (1_000_000.0, 16.5, [217_500.0, 191_622.1, 147_900.0]),
        (2_000_000.0, 15.5, [256_868.2, 226_306.4, 200_000.0]),
        (2_000_000.0, 15.0, [119_785.9, 105_534.0, 110_802.0]),
        (300_000.0, 14.5, [0.0, 0.0, 6_525.0]),
    ] {
        let given = Management { sst: Some(celsius), pstar: Some(0.4), ..management(Rule::Sardine, &[]) };
        let limits = at_biomass(&settle(given), biomass, 0.0).limits;
        let found = [limits.ofl, limits.abc, limits.harvest_guideline.unwrap()];
        for (found, expected) in found.into_iter().zip(expected) {
            assert_close(found, expected, 0.06);
        }
        assert_close(limits.allowed_catch, expected[1].min(expected[2]), 0.06);
    }
}

#[test]
fn the_mackerel_specifications_of_2025_and_2026_come_out() {
    for (biomass, ofl, guideline, act) in
        [(61_737.0, 12_964.8, 9_142.8, 8_143.0), (67_954.0, 14_270.3, 10_448.3, 9_448.0)]
    {
        let given = Management { category: Some(2), ..management(Rule::Mackerel, &[]) };
        let limits = at_biomass(&settle(given), biomass, 0.5).limits;
        assert_close(limits.ofl, ofl, 0.05);
        assert_close(limits.harvest_guideline.unwrap(), guideline, 0.05);
        assert_close(limits.act.unwrap(), act, 0.5);
    }
}

fn anchovy(ofl: f64, constants: &[(Constant, f64)]) -> Limits {
    let given = Management {
        emsy: Some(Emsy::Given(1.0)),
        ..management(Rule::Anchovy, &[constants, &[(Constant::DISTRIBUTION, 1.0)]].concat())
    };
    at_biomass(&settle(given), ofl, 0.8).limits
}

#[test]
fn the_anchovy_specifications_of_2019_and_2020_come_out() {
    for (ofl, abc, acl) in [(94_290.0, 23_573.0, 23_573.0), (119_153.0, 29_788.0, 25_000.0)] {
        let limits = anchovy(ofl, &[]);
        assert_eq!((limits.abc.round(), limits.acl.unwrap().round()), (abc, acl));
    }
}

#[test]
fn a_survey_far_below_the_mean_lowers_the_anchovy_abc() {
    assert_eq!(
        [61_000.0, 60_000.0].map(|survey| anchovy(100_000.0, &[(constant("survey_biomass"), survey)]).abc),
        [25_000.0, 15_000.0]
    );
}

#[test]
fn the_sardine_quota_of_1999_comes_out() {
    let given = Management { sst: Some(18.79), ..management(Rule::Sardine1998, &[]) };
    let settled = settle(given);
    assert_close(settled.settings.get(Constant::CUTOFF) / SHORT_TON, 165_346.7, 0.05);
    let limits = at_biomass(&settled, 1_182_881.0 * SHORT_TON, 0.4).limits;
    let whole = limits.harvest_guideline.unwrap() / SHORT_TON;
    let north = limits.northern_guideline.unwrap() / SHORT_TON;
    assert_close(whole, 132_788.2, 0.1);
    assert_eq!([whole, whole - north, north].map(|tons| (tons / 100.0).round()), [1_328.0, 885.0, 443.0]);
}

#[test]
fn the_1998_fraction_follows_the_scripps_parabola_between_its_limits() {
    let celsius = [
        17.80, 17.87, 17.71, 17.55, 17.24, 17.19, 17.17, 17.61, 17.84, 17.97, 18.04, 18.06, 18.05, 18.45, 18.54, 18.79,
    ];
    let rates = [
        0.4553, 0.5028, 0.3977, 0.3053, 0.1626, 0.1440, 0.1370, 0.3385, 0.4821, 0.5750, 0.6284, 0.6442, 0.6363, 0.9905,
        1.0812, 1.3542,
    ];
    let fraction = |celsius| {
        at_biomass(&settle(Management { sst: Some(celsius), ..management(Rule::Sardine1998, &[]) }), 1e6, 0.4)
            .emsy
            .unwrap()
    };
    for (celsius, rate) in celsius.into_iter().zip(rates).chain([(16.8454, 0.05), (17.2065, 0.15)]) {
        assert_close(rate_at(Rule::Sardine1998, celsius), rate, 6e-5);
        assert_close(fraction(celsius), f64::min(rate, 0.15), 6e-5);
    }
    assert_eq!([16.469, 16.0, 14.0].map(fraction), [0.05; 3]);
}
