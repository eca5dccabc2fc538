//! The priors of published assessments, and the terms that Stock Synthesis gives them.

use priors::{
    Bounds, Distribution, Form, STEEPNESS_SUPPORT, catchability, hamel_cope, steepness_from_moments,
    steepness_from_shapes,
};

const UNIT: Bounds = Bounds { lower: 0.0, upper: 1.0 };

#[track_caller]
fn assert_rounds_to(found: f64, printed: &str) {
    let decimals = printed.split_once('.').unwrap().1.len();
    assert_eq!(format!("{found:.decimals$}"), printed);
}

#[test]
fn hamel_cope_gives_the_tabulated_median_interval_and_mean() {
    for (max_age, row) in [
        (8.0, ["0.675", "-0.393043", "0.3676", "1.2393", "0.7082"]),
        (10.0, ["0.540", "-0.616186", "0.2941", "0.9914", "0.5666"]),
        (25.0, ["0.216", "-1.532477", "0.1176", "0.3966", "0.2266"]),
    ] {
        let prior = hamel_cope(max_age).unwrap();
        let found = [prior.median(), prior.median().ln(), prior.quantile(0.025), prior.quantile(0.975), prior.mean()];
        for (found, printed) in found.into_iter().zip(row) {
            assert_rounds_to(found, printed);
        }
    }
}

#[test]
fn kernels_are_the_prior_terms_of_stock_synthesis() {
    for (prior, x, printed) in [
        (Distribution::normal(0.6, 0.2), 0.7, "0.125000"),
        (Distribution::lognormal(0.54, 0.31), 0.6, "0.057757"),
        (Distribution::lognormal_from_mean(0.54, 0.31), 0.6, "0.122449"),
        (Distribution::symmetric_beta(3.0, 0.2, 1.0), 0.3, "1.651072"),
        (Distribution::beta_from_moments(0.777, 0.113, 0.2, 1.0), 0.869251, "-0.006071"),
        (Distribution::beta_from_moments(0.72, 0.158, 0.2, 1.0), 0.6, "0.315104"),
        (Distribution::gamma_from_moments(0.5, 0.1), 0.6, "-0.756031"),
        (Distribution::uniform(0.2, 1.0), 0.6, "0.000000"),
    ] {
        assert_rounds_to(prior.unwrap().penalty(x, Form::Kernel), printed);
    }
}

#[test]
fn the_lognormal_kernel_is_the_density_of_a_higher_median() {
    for (median, log_sd, printed) in [(0.54, 0.31, "1.101"), (0.2, 0.1, "1.010")] {
        let ratio = f64::exp(log_sd * log_sd);
        assert_rounds_to(ratio, printed);
        let stated = Distribution::lognormal(median, log_sd).unwrap();
        let implied = Distribution::lognormal(median * ratio, log_sd).unwrap();
        let gap = |x: f64| stated.penalty(x, Form::Kernel) - implied.penalty(x, Form::Density);
        assert!((gap(0.1) - gap(0.9)).abs() < 1e-11);
    }
}

#[test]
fn steepness_moments_give_the_shapes_of_hake_rockfish_and_pollock() {
    for (mean, sd, support, shapes) in [
        (0.777, 0.113, STEEPNESS_SUPPORT, ["6.54666", "2.53017"]),
        (0.72, 0.158, STEEPNESS_SUPPORT, ["3.14106", "1.69134"]),
        (0.6, 0.6 * 0.12, STEEPNESS_SUPPORT, ["14.93209877", "14.93209877"]),
        (0.67, 0.67 * 0.17, STEEPNESS_SUPPORT, ["6.436", "4.519"]),
    ] {
        let Ok(Distribution::Beta { alpha, beta, .. }) = steepness_from_moments(mean, sd, support) else {
            panic!("no beta has mean {mean} and SD {sd}");
        };
        assert_rounds_to(alpha, shapes[0]);
        assert_rounds_to(beta, shapes[1]);
    }
}

#[test]
fn the_printed_hake_shapes_hold_on_zero_to_one() {
    let prior = steepness_from_shapes(9.76, 2.80, UNIT).unwrap();
    assert_rounds_to(prior.mean(), "0.777");
    assert_rounds_to(prior.sd(), "0.113");
}

#[test]
fn the_meaning_of_the_pollock_shapes_depends_on_their_support() {
    for (alpha, beta, support, row) in [
        (14.932, 14.932, UNIT, ["0.500", "0.090", "0.180", "0.137"]),
        (14.932, 14.932, STEEPNESS_SUPPORT, ["0.600", "0.072", "0.120", "0.500"]),
        (6.339, 4.293, UNIT, ["0.596", "0.144", "0.241", "0.506"]),
        (6.339, 4.293, STEEPNESS_SUPPORT, ["0.677", "0.115", "0.170", "0.744"]),
    ] {
        let prior = steepness_from_shapes(alpha, beta, support).unwrap();
        let found = [prior.mean(), prior.sd(), prior.sd() / prior.mean(), 1.0 - prior.cdf(0.6)];
        for (found, printed) in found.into_iter().zip(row) {
            assert_rounds_to(found, printed);
        }
    }
}

#[test]
fn the_pollock_penalty_is_the_density_without_its_constant() {
    let shape = 14.93209877;
    let prior = steepness_from_shapes(shape, shape, UNIT).unwrap();
    let constant = statrs::function::beta::ln_beta(shape, shape);
    assert_rounds_to(prior.penalty(0.622120728, Form::Density) - constant, "20.170915");
}

#[test]
fn catchability_is_lognormal_about_its_median() {
    assert_eq!(catchability(1.0, 0.2), Ok(Distribution::Lognormal { log_median: 0.0, log_sd: 0.2 }));
}
