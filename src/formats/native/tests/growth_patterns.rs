//! The keys of growth patterns and platoons.

use super::folder::{Folder, named};
use super::round_trip::assert_round_trip;
use crate::stock::{InputError, Stock};

const SECOND_PATTERN: [&str; 5] = [
    "growth_patterns.2.natural_mortality={value=0.1,bounds=[-1,1],log_ratio_to='first_pattern'}",
    "growth_patterns.2.growth.old_length={fixed=38,male=35}",
    "growth_patterns.2.weight_at_length.exponent=3.1",
    "platoons.shares=[1,2,1]",
    "platoons.sd_ratio={value=0.7,bounds=[0.1,3]}",
];

fn set(overrides: &[&str]) -> Result<Stock, InputError> {
    Folder::with_lengths().load("base", overrides).map(|(stock, _)| stock)
}

#[test]
fn growth_patterns_and_platoons_read_back_the_same() {
    let stock = set(&SECOND_PATTERN).unwrap();
    assert_eq!((stock.dimensions.growth_patterns, stock.dimensions.platoons), (2, 3));
    assert_eq!(named(&stock, "growth_patterns.2.growth.old_length.male").values, [35.0]);
    assert!(named(&stock, "platoons.sd_ratio").is_estimated());
    assert_round_trip(&stock);

    let lists = ["maturity.at_age=[0,0,0.5,1,1]", "growth_patterns.2.maturity.at_age=[0,0,0.2,0.9,1]"];
    assert_round_trip(&set(&lists).unwrap());
}

#[test]
fn faults_in_growth_patterns_and_platoons_are_named() {
    let faults: [(&[&str], &str); 8] = [
        (&["growth_patterns.3.growth.rate=0.3"], "growth_patterns.2 is missing"),
        (&["growth_patterns.2.growth.young_age=2"], "young_age"),
        (&["growth_patterns.2.growth.rate=-0.3"], "growth_patterns.2.growth.rate is -0.3"),
        (&["growth_patterns.2.growth.rate={fixed=0.1,log_ratio_to='female'}"], "a value that it does not have"),
        (&["growth.rate={fixed=0.1,log_ratio_to='first_pattern'}"], "a value that it does not have"),
        (&["maturity.at_age=[0,0,0.5,1,1]", "growth_patterns.2.maturity.at_age=[0,1]"], "maturity has 2 values"),
        (&["platoons={shares=[1,1],sd_ratio=1}"], "3 or 5 shares"),
        (&["platoons={shares=[1,-1,1],sd_ratio=1}"], "the share of platoon 2 is -1"),
    ];
    for (overrides, words) in faults {
        let problem = set(overrides).map(|_| ()).unwrap_err();
        assert!(problem.message.contains(words), "{problem}");
    }
}
