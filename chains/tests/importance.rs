//! Importance sampling against normal distributions, where the answers have closed forms.

use chains::{Importance, leave_out};
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand_distr::{Distribution, Normal};

fn normal(mean: f64, sd: f64) -> Vec<f64> {
    Normal::new(mean, sd).unwrap().sample_iter(ChaCha8Rng::seed_from_u64(1)).take(40_000).collect()
}

fn ln_normal(value: f64, mean: f64, variance: f64) -> f64 {
    -0.5 * ((value - mean).powi(2) / variance + (std::f64::consts::TAU * variance).ln())
}

#[test]
fn tilting_a_normal_moves_its_median_by_the_tilt() {
    let draws = normal(0.0, 1.0);
    let tilted = Importance::new(&[&draws.iter().map(|draw| 0.5 * draw).collect::<Vec<_>>()]);
    assert!((tilted.median(&draws) - 0.5).abs() < 0.02 && tilted.pareto_k < 0.3, "{}", tilted.pareto_k);
}

#[test]
fn the_shape_is_that_of_a_pareto_tail() {
    // The ratios are uniform draws to the power -0.8.
    let ln_ratios: Vec<f64> =
        (0..40_000).map(|draw| -0.8 * ((f64::from(draw * 7919 % 40_000) + 0.5) / 4e4).ln()).collect();
    assert!((Importance::new(&[&ln_ratios]).pareto_k - 0.8).abs() < 0.03);
    assert_eq!(Importance::new(&[&ln_ratios[..20]]).pareto_k, f64::INFINITY);
}

#[test]
fn an_observation_left_out_of_a_normal_mean_has_its_exact_predictive_density() {
    // Nine observations of unit variance have a mean of 0, and the tenth is 1.5.
    let draws = normal(0.15, 0.1_f64.sqrt());
    let found = leave_out(&[&draws.iter().map(|&mean| ln_normal(1.5, mean, 1.0)).collect::<Vec<_>>()]);
    let without = ln_normal(1.5, 0.0, 1.0 + 1.0 / 9.0);
    let with = ln_normal(1.5, 0.15, 1.1);
    assert!((found.elpd - without).abs() < 0.01 && (found.parameters - (with - without)).abs() < 0.01, "{found:?}");
}
