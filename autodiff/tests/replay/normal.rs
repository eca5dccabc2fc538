//! The normal distribution function, and ADMB's approximation to it.

use std::f64::consts::{SQRT_2, TAU};

use statrs::function::erf::erfc;

use crate::functions::{grid, replay};
use crate::judge::{assert_close, check, lengths};

/// From mpmath at 80 digits, by `tests/fit_normal_tail.py`.
const EXACT: [(f64, f64); 17] = [
    (-37.5, 4.605353009581955e-308),
    (-30.1, 2.4226672179857586e-199),
    (-20.3, 6.429244467698346e-92),
    (-12.7, 2.95648536485205e-37),
    (-8.3, 5.205569744890254e-17),
    (-5.0, 2.866515718791939e-07),
    (-3.3, 0.0004834241423837775),
    (-1.96, 0.024997895148220435),
    (-1.0, 0.15865525393145705),
    (-0.3, 0.3820885778110474),
    (-1e-09, 0.49999999960105773),
    (0.0, 0.5),
    (0.4, 0.6554217416103242),
    (1.0, 0.8413447460685429),
    (2.5, 0.9937903346742238),
    (5.0, 0.9999997133484281),
    (8.0, 0.9999999999999993),
];

/// With the rounding of the square made good by a fused multiply-add.
fn density(x: f64) -> f64 {
    let square = x * x;
    (-0.5 * square).exp() * (1.0 - 0.5 * x.mul_add(x, -square)) / TAU.sqrt()
}

/// By formula 26.2.11 of Abramowitz and Stegun (1964) near 0, and by the continued fraction 26.2.14 in the tails.
fn cdf(x: f64) -> f64 {
    if x.abs() < 0.5 {
        let series = (1..30).rev().fold(1.0, |rest, term| 1.0 + rest * x * x / f64::from(2 * term + 1));
        return 0.5 + density(x) * x * series;
    }
    let fraction = (1..3000).rev().fold(x.abs(), |rest, term| x.abs() + f64::from(term) / rest);
    let tail = density(x) / fraction;
    if x < 0.0 { tail } else { 1.0 - tail }
}

/// Formula 26.2.17 of Abramowitz and Stegun (1964), with the constant of ADMB.
fn approximate_cdf(x: f64) -> f64 {
    let t = 1.0 / (1.0 + 0.2316419 * x.abs());
    let coefficients = [0.319381530, -0.356563782, 1.781477937, -1.821255978, 1.330274429];
    let series: f64 = coefficients.iter().zip(1..).map(|(coefficient, power)| coefficient * t.powi(power)).sum();
    let tail = 0.3989422804 * (-0.5 * x * x).exp() * series;
    if x < 0.0 { tail } else { 1.0 - tail }
}

fn at_each(points: &[f64], function: fn(f64) -> f64) -> Vec<f64> {
    points.iter().copied().map(function).collect()
}

#[track_caller]
fn assert_relatively_close(points: &[f64], actual: &[f64], expected: &[f64], tolerance: f64) {
    for ((point, actual), expected) in points.iter().zip(actual).zip(expected) {
        assert!((actual / expected - 1.0).abs() <= tolerance, "at {point}: {actual:e}, not {expected:e}");
    }
}

#[test]
fn the_normal_cdf_matches_values_computed_to_eighty_digits() {
    let (points, expected): (Vec<_>, Vec<_>) = EXACT.into_iter().unzip();
    for (values, _) in replay(|x| x.normal_cdf(), &points) {
        assert_relatively_close(&points, &values, &expected, 1e-15);
    }
}

#[test]
fn the_normal_cdf_and_its_slope_keep_their_relative_accuracy_down_to_underflow() {
    let points: Vec<_> = grid(-37.0, 37.0).chain(grid(-3.0, 3.0)).collect();
    let probabilities = at_each(&points, cdf);
    for (values, slopes) in replay(|x| x.normal_cdf(), &points) {
        assert_relatively_close(&points, &values, &probabilities, 2e-15);
        assert_relatively_close(&points, &slopes, &at_each(&points, density), 1e-15);
        assert_close(&values, &probabilities, 5e-16, "the absolute error");
        // The error function of statrs has about ten digits.
        assert_close(&values, &at_each(&points, |x| 0.5 * erfc(-x / SQRT_2)), 1e-10, "statrs");
    }
}

#[test]
fn the_approximation_follows_its_formula_and_has_its_published_error() {
    let points: Vec<_> = grid(-30.0, 10.0).collect();
    let probabilities = at_each(&points, cdf);
    for (values, _) in replay(|x| x.normal_cdf_abramowitz_stegun(), &points) {
        assert_relatively_close(&points, &values, &at_each(&points, approximate_cdf), 1e-14);
        let errors = values.iter().zip(&probabilities).map(|(value, exact)| (value - exact).abs());
        let largest = errors.fold(0.0, f64::max);
        assert!(7e-8 < largest && largest < 7.5e-8, "{largest:e}");
    }
}

#[test]
fn the_slope_of_the_approximation_is_its_derivative_and_not_the_density() {
    const STEP: f64 = 1e-6;
    let points: Vec<_> = grid(-8.0, -0.01).chain(grid(0.01, 2.0)).collect();
    let differences = at_each(&points, |x| (approximate_cdf(x + STEP) - approximate_cdf(x - STEP)) / (2.0 * STEP));
    for (_, slopes) in replay(|x| x.normal_cdf_abramowitz_stegun(), &points) {
        assert_relatively_close(&points, &slopes, &differences, 1e-8);
    }
}

#[test]
fn both_forms_match_central_differences_at_every_length() {
    for len in lengths() {
        check(len, |x| (3.0 * x - 4.0).normal_cdf(), |x| at_each(x, |x| cdf(3.0 * x - 4.0)));
        check(
            len,
            |x| (3.0 * x - 4.0).normal_cdf_abramowitz_stegun(),
            |x| at_each(x, |x| approximate_cdf(3.0 * x - 4.0)),
        );
    }
}

#[test]
fn both_forms_take_their_limits_and_pass_nan_through() {
    let points = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e300, -1e300, 39.0, -39.0];
    let exact = replay(|x| x.normal_cdf(), &points);
    let approximate = replay(|x| x.normal_cdf_abramowitz_stegun(), &points);
    for (values, slopes) in exact.into_iter().chain(approximate) {
        assert_close(&values, &[f64::NAN, 1.0, 0.0, 1.0, 0.0, 1.0, 0.0], 0.0, "the values");
        assert_close(&slopes, &[f64::NAN, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0], 0.0, "the slopes");
    }
}
