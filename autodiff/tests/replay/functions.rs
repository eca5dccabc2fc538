//! The accuracy of the elementary functions over their whole range, and their special values.

use std::f64::consts::LN_2;

use autodiff::{Array, Graph};
use statrs::function::gamma::{digamma, ln_gamma};

use crate::judge::{all_options, assert_close};

const INFINITY: f64 = f64::INFINITY;
const NAN: f64 = f64::NAN;

/// The values and the slopes of `function` at `points`, on each path.
pub fn replay(function: fn(Array<'_>) -> Array<'_>, points: &[f64]) -> Vec<(Vec<f64>, Vec<f64>)> {
    let graph = Graph::new();
    let values = function(graph.input(points.len()));
    let run = |options| {
        let mut program = graph.compile_with(values.sum(), &[values], options);
        let mut slopes = vec![0.0; points.len()];
        program.value_and_gradient(points, &mut slopes);
        (program.output(0).to_vec(), slopes)
    };
    all_options().into_iter().map(run).collect()
}

pub fn grid(from: f64, to: f64) -> impl Iterator<Item = f64> {
    (0..=20_011).map(move |step| from + (to - from) * f64::from(step) / 20_011.0)
}

#[track_caller]
fn assert_within_ulps(points: &[f64], actual: &[f64], exact: fn(f64) -> f64, ulps: u64) {
    for (&x, actual) in points.iter().zip(actual) {
        assert!(actual.to_bits().abs_diff(exact(x).to_bits()) <= ulps, "at {x:e}: {actual:e}, not {:e}", exact(x));
    }
}

#[track_caller]
fn assert_values(function: fn(Array<'_>) -> Array<'_>, points: &[f64], expected: &[f64]) {
    for (values, _) in replay(function, points) {
        assert_close(&values, expected, 0.0, "special values");
    }
}

#[test]
fn exp_is_within_two_ulps_from_underflow_to_overflow() {
    let points: Vec<_> = grid(-750.0, 712.0).chain(grid(-2.0, 2.0)).collect();
    for (values, _) in replay(|x| x.exp(), &points) {
        assert_within_ulps(&points, &values, f64::exp, 2);
    }
}

#[test]
fn ln_is_within_two_ulps_from_subnormal_to_huge() {
    let points: Vec<_> = grid(-744.0, 709.7).chain(grid(-1.0, 1.0)).chain(grid(-1e-9, 1e-9)).map(f64::exp).collect();
    for (values, _) in replay(|x| x.ln(), &points) {
        assert_within_ulps(&points, &values, f64::ln, 2);
    }
}

#[test]
fn logistic_and_softplus_keep_their_relative_accuracy_in_both_tails() {
    let points: Vec<_> = grid(-700.0, 700.0).chain(grid(-5.0, 5.0)).collect();
    let logistic = |x: f64| 1.0 / (1.0 + (-x).exp());
    for (values, slopes) in replay(|x| x.logistic(), &points) {
        assert_within_ulps(&points, &values, logistic, 6);
        assert_within_ulps(&points, &slopes, |x| 0.5 / (1.0 + x.cosh()), 8);
    }
    for (values, slopes) in replay(|x| x.softplus(), &points) {
        assert_within_ulps(&points, &values, |x| x.exp().ln_1p(), 6);
        assert_within_ulps(&points, &slopes, logistic, 6);
    }
}

#[test]
fn exprel_is_accurate_near_zero_and_far_from_it() {
    let points: Vec<_> = grid(-700.0, 700.0).chain(grid(-1.0, 1.0)).chain([0.0, 1e-300, -1e-17, 1e-9]).collect();
    let slope = |x: f64| {
        // Near 0, the series of (k + 1) x^k / (k + 2)!, in nested form.
        let nested = |rest: f64, k: f64| 1.0 + rest * x * (k + 1.0) / (k * (k + 2.0));
        let series = 0.5 * (1..30).rev().map(f64::from).fold(1.0, nested);
        if x.abs() < 2.0 { series } else { (x.exp() * (x - 1.0) + 1.0) / (x * x) }
    };
    for (values, slopes) in replay(|x| x.exprel(), &points) {
        assert_within_ulps(&points, &values, |x| if x == 0.0 { 1.0 } else { x.exp_m1() / x }, 8);
        assert_within_ulps(&points, &slopes, slope, 50);
    }
}

#[test]
fn ln_gamma_and_digamma_match_statrs_over_twenty_orders_of_magnitude() {
    let points: Vec<_> = grid(-8.0, 12.0).map(|power| 10.0_f64.powf(power)).chain(grid(0.5, 12.0)).collect();
    let expected = |function: fn(f64) -> f64| points.iter().copied().map(function).collect::<Vec<_>>();
    for (values, slopes) in replay(|x| x.ln_gamma(), &points) {
        assert_close(&values, &expected(ln_gamma), 2e-14, "ln_gamma");
        // statrs drops a term below 1e-6, so step up from there by the recurrence.
        assert_close(&slopes, &expected(|x| digamma(x + 1.0) - 1.0 / x), 1e-13, "digamma");
    }
}

#[test]
fn ln_gamma_and_digamma_match_factorials_and_harmonic_numbers() {
    let points: Vec<_> = (1..=22).map(f64::from).collect();
    let factorials: Vec<_> = (0..22).map(|n| points[..n].iter().product::<f64>().ln()).collect();
    let harmonic = |n: usize| points[..n].iter().map(|k| 1.0 / k).sum::<f64>() - std::f64::consts::EULER_GAMMA;
    for (values, slopes) in replay(|x| x.ln_gamma(), &points) {
        assert_close(&values, &factorials, 1e-14, "ln_gamma");
        assert_close(&slopes, &(0..22).map(harmonic).collect::<Vec<_>>(), 2e-15, "digamma");
    }
}

#[test]
fn functions_take_their_limits_and_pass_nan_through() {
    let points = [NAN, INFINITY, -INFINITY, 1e300, -1e300, 0.0, -0.0];
    assert_values(|x| x.exp(), &points, &[NAN, INFINITY, 0.0, INFINITY, 0.0, 1.0, 1.0]);
    assert_values(|x| (-x).exp(), &points, &[NAN, 0.0, INFINITY, 0.0, INFINITY, 1.0, 1.0]);
    assert_values(|x| x.logistic(), &points, &[NAN, 1.0, 0.0, 1.0, 0.0, 0.5, 0.5]);
    assert_values(|x| x.softplus(), &points, &[NAN, INFINITY, 0.0, 1e300, 0.0, LN_2, LN_2]);
    assert_values(|x| x.exprel(), &points, &[NAN, INFINITY, 0.0, INFINITY, 1.0 / 1e300, 1.0, 1.0]);
    let points = [NAN, INFINITY, -INFINITY, -1.5, -1e-320, 0.0, -0.0];
    assert_values(|x| x.ln(), &points, &[NAN, INFINITY, NAN, NAN, NAN, -INFINITY, -INFINITY]);
    assert_values(|x| x.sqrt(), &points, &[NAN, INFINITY, NAN, NAN, NAN, 0.0, 0.0]);
    assert_values(|x| x.ln_gamma(), &points, &[NAN, INFINITY, NAN, NAN, NAN, NAN, NAN]);
}

#[test]
fn a_value_has_the_same_bits_whatever_lies_beside_it() {
    let points: Vec<_> = grid(-690.0, 5.0).step_by(97).chain(grid(1e-3, 50.0).step_by(97)).collect();
    let among_infinities: Vec<_> = points.iter().flat_map(|&point| [point, INFINITY]).collect();
    let functions: [fn(Array<'_>) -> Array<'_>; 4] = [|x| x.exp(), |x| x.abs().ln(), |x| x.softplus(), |x| x.exprel()];
    for function in functions {
        for ((alone, _), (among, _)) in replay(function, &points).iter().zip(replay(function, &among_infinities)) {
            assert!(alone.iter().eq(among.iter().step_by(2)));
        }
    }
}

#[test]
fn comparisons_and_powers_pass_nan_from_either_side() {
    let points = [NAN, 1.0, 2.0, 0.0, NAN, 3.0];
    assert_values(|x| x.slice(0..3).min(x.slice(3..6)), &points, &[NAN, NAN, 2.0]);
    assert_values(|x| x.slice(0..3).max(x.slice(3..6)), &points, &[NAN, NAN, 3.0]);
    assert_values(|x| x.slice(0..3).powf(x.slice(3..6)), &points, &[NAN, NAN, 8.0]);
    assert_values(|x| x.row_max(3), &points, &[NAN, NAN]);
}

#[test]
fn a_nan_does_not_spread_to_its_neighbours() {
    for (values, slopes) in replay(|x| x.slice(1..4).square().row_sums(3), &[NAN, 1.0, 2.0, 3.0, NAN, INFINITY]) {
        assert_eq!(values, [14.0]);
        assert_eq!(slopes, [0.0, 2.0, 4.0, 6.0, 0.0, 0.0]);
    }
}

#[test]
fn a_power_of_zero_has_finite_slopes() {
    for (_, slopes) in replay(|x| x.slice(0..2).powf(x.slice(2..4)), &[0.0, 0.0, 1.0, 2.5]) {
        assert_eq!(slopes, [1.0, 0.0, 0.0, 0.0]);
    }
}
