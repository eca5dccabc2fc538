//! Arguments that define nothing are errors, and no number causes a panic or a hang.

use priors::{Bounds, Distribution, Error, Form, catchability, hamel_cope};
use rand::SeedableRng;
use rand::rngs::StdRng;

type Constructor = fn(f64) -> Result<Distribution, Error>;

const NOT_FINITE: [f64; 3] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY];

#[track_caller]
fn assert_refused(argument: &str, constructor: Constructor, value: f64) {
    let message = constructor(value).unwrap_err().to_string();
    assert!(message.starts_with(&format!("the {argument} is {value}, but must be ")), "{message}");
}

#[test]
fn a_scale_or_shape_must_be_positive_and_finite() {
    let constructors: [(&str, Constructor); 15] = [
        ("SD", |x| Distribution::normal(0.0, x)),
        ("median", |x| Distribution::lognormal(x, 1.0)),
        ("log SD", |x| Distribution::lognormal(1.0, x)),
        ("mean", |x| Distribution::lognormal_from_mean(x, 1.0)),
        ("log SD", |x| Distribution::lognormal_from_mean(1.0, x)),
        ("first shape (alpha)", |x| Distribution::beta(x, 2.0, 0.0, 1.0)),
        ("second shape (beta)", |x| Distribution::beta(2.0, x, 0.0, 1.0)),
        ("SD", |x| Distribution::beta_from_moments(0.5, x, 0.0, 1.0)),
        ("shape", |x| Distribution::symmetric_beta(x, 0.0, 1.0)),
        ("shape", |x| Distribution::gamma(x, 1.0)),
        ("scale", |x| Distribution::gamma(1.0, x)),
        ("mean", |x| Distribution::gamma_from_moments(x, 1.0)),
        ("SD", |x| Distribution::gamma_from_moments(1.0, x)),
        ("maximum age", hamel_cope),
        ("median", |x| catchability(x, 0.2)),
    ];
    for (argument, constructor) in constructors {
        for value in NOT_FINITE.into_iter().chain([0.0, -1.0]) {
            assert_refused(argument, constructor, value);
        }
    }
}

#[test]
fn a_location_or_an_end_of_the_support_must_be_finite() {
    let constructors: [(&str, Constructor); 7] = [
        ("mean", |x| Distribution::normal(x, 1.0)),
        ("log median", |x| Distribution::Lognormal { log_median: x, log_sd: 1.0 }.checked()),
        ("mean", |x| Distribution::beta_from_moments(x, 0.1, 0.0, 1.0)),
        ("lower bound", |x| Distribution::beta_from_moments(0.5, 0.1, x, 1.0)),
        ("upper bound", |x| Distribution::beta(2.0, 2.0, 0.0, x)),
        ("lower bound", |x| Distribution::symmetric_beta(2.0, x, 1.0)),
        ("upper bound", |x| Distribution::uniform(0.0, x)),
    ];
    for (argument, constructor) in constructors {
        for value in NOT_FINITE {
            assert_refused(argument, constructor, value);
        }
    }
}

#[test]
fn an_error_says_what_would_do() {
    let beta = |mean, sd| Distribution::beta_from_moments(mean, sd, 0.2, 1.0);
    for (result, message) in [
        (beta(0.6, 0.5), "the SD is 0.5, but must be below 0.4 for a beta with mean 0.6 on 0.2 to 1"),
        (beta(0.1, 0.1), "the mean is 0.1, but must be strictly inside the range 0.2 to 1"),
        (beta(1.0, 0.1), "the mean is 1, but must be strictly inside the range 0.2 to 1"),
        (beta(0.6, 1e-9), "the SD is 1e-9, but must be above 0.0008944 (or else fix the parameter)"),
        (
            Distribution::gamma_from_moments(2.0, 1e-9),
            "the SD is 1e-9, but must be above 0.006325 (or else fix the parameter)",
        ),
        (Distribution::gamma(1e20, 1.0), "the shape is 1e20, but must be at most 100000 (or else fix the parameter)"),
        (Distribution::uniform(2.0, 1.0), "the upper bound is 1, but must be above the lower bound, 2"),
    ] {
        assert_eq!(result.unwrap_err().to_string(), message);
    }
}

#[test]
fn bounds_must_enclose_an_interval() {
    for (lower, upper) in [(1.0, 1.0), (2.0, 1.0), (f64::NAN, 1.0), (0.0, f64::NAN), (f64::MIN, f64::MAX)] {
        assert!(Bounds::new(lower, upper).is_err(), "{lower} to {upper}");
    }
    assert_eq!(Bounds::new(f64::NEG_INFINITY, f64::INFINITY), Ok(Bounds::NONE));
}

#[test]
fn extreme_fields_give_an_answer_if_valid_and_nan_if_not() {
    let extremes = || NOT_FINITE.into_iter().chain([-1.0, 0.0, 1e-300, 1e-8, 1.0, 1e5, 1e300]);
    let mut rng = StdRng::seed_from_u64(1);
    for (first, second) in extremes().flat_map(|first| extremes().map(move |second| (first, second))) {
        for prior in [
            Distribution::Normal { mean: first, sd: second },
            Distribution::Lognormal { log_median: first, log_sd: second },
            Distribution::Beta { alpha: first, beta: second, lower: 0.0, upper: 1.0 },
            Distribution::SymmetricBeta { shape: first, lower: 0.0, upper: second },
            Distribution::Gamma { shape: first, scale: second },
            Distribution::Uniform { lower: first, upper: second },
        ] {
            for answer in [prior.cdf(0.5), prior.quantile(0.01), prior.quantile(0.99), prior.draw(&mut rng)] {
                assert_eq!(answer.is_nan(), prior.checked().is_err(), "{prior}");
            }
            assert!(prior.density(0.5) >= 0.0 || prior.penalty(0.5, Form::Density).is_nan(), "{prior}");
        }
    }
}
