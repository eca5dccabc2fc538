//! Each family against SciPy 1.17, and against the identities that any distribution obeys.

use priors::{Bounds, Distribution, Form, normal_quantile};
use rand::SeedableRng;
use rand::rngs::StdRng;

fn split(line: &str) -> (&str, Vec<f64>) {
    let mut words = line.split_whitespace();
    (words.next().unwrap(), words.map(|word| word.parse().unwrap()).collect())
}

fn build(family: &str, arguments: &[f64]) -> Distribution {
    match (family, arguments) {
        ("normal", &[mean, sd]) => Distribution::normal(mean, sd),
        ("lognormal", &[median, log_sd]) => Distribution::lognormal(median, log_sd),
        ("beta", &[alpha, beta, lower, upper]) => Distribution::beta(alpha, beta, lower, upper),
        ("symmetric_beta", &[shape, lower, upper]) => Distribution::symmetric_beta(shape, lower, upper),
        ("gamma", &[shape, scale]) => Distribution::gamma(shape, scale),
        ("uniform", &[lower, upper]) => Distribution::uniform(lower, upper),
        _ => panic!("unknown family {family}"),
    }
    .unwrap()
}

/// The rows of one kind that `scipy_values.py` printed, each with the distribution that heads it.
fn scipy(kind: &str) -> Vec<(Distribution, Vec<f64>)> {
    let mut rows = Vec::new();
    let mut prior = None;
    for line in include_str!("scipy_values.txt").lines() {
        let (name, numbers) = split(line);
        if !line.starts_with(' ') {
            prior = Some(build(name, &numbers));
        } else if name == kind {
            rows.push((prior.unwrap(), numbers));
        }
    }
    assert!(!rows.is_empty());
    rows
}

fn examples() -> impl Iterator<Item = Distribution> {
    scipy("moments").into_iter().map(|(prior, _)| prior)
}

#[track_caller]
fn assert_relative(prior: Distribution, found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs(), "{prior}: {found:e} is not {expected:e}");
}

#[test]
fn moments_match_scipy() {
    for (prior, row) in scipy("moments") {
        for (found, expected) in [prior.mean(), prior.sd(), prior.median()].into_iter().zip(row) {
            assert_relative(prior, found, expected, 1e-12);
        }
    }
}

#[test]
fn quantiles_match_scipy_far_into_both_tails() {
    for (prior, row) in scipy("quantile") {
        assert_relative(prior, prior.quantile(row[0]), row[1], 1e-12);
    }
}

#[test]
fn densities_and_both_tails_match_scipy() {
    for (prior, row) in scipy("point") {
        let x = row[0];
        assert_relative(prior, prior.density(x), row[1].exp(), 2e-11);
        assert_relative(prior, (-prior.penalty(x, Form::Density)).exp(), row[1].exp(), 2e-11);
        assert_relative(prior, prior.cdf(x), row[2], 2e-11);
        assert_relative(prior, prior.mass_outside(Bounds { upper: x, ..Bounds::NONE }), row[3], 2e-11);
    }
}

#[test]
fn normal_quantiles_match_scipy() {
    for (p, z) in [(1e-300, -37.0470962993612), (0.45, -0.12566134685507402), (0.975, 1.959963984540054)] {
        assert!((normal_quantile(p) / z - 1.0).abs() < 1e-14, "{p}");
    }
    assert_eq!(normal_quantile(0.5).to_string(), "0");
    assert_eq!([normal_quantile(0.0), normal_quantile(1.0)], [f64::NEG_INFINITY, f64::INFINITY]);
    assert!([-0.1, 1.1, f64::NAN].into_iter().all(|p| normal_quantile(p).is_nan()));
}

#[test]
fn the_narrowest_symmetric_beta_has_half_its_mass_on_each_side() {
    let prior = Distribution::symmetric_beta(1e5, 0.0, 1.0).unwrap();
    assert_relative(prior, prior.cdf(0.5), 0.5, 1e-5);
}

#[test]
fn densities_integrate_to_one_on_the_free_scale() {
    let step = 0.002;
    for prior in examples() {
        let support = prior.support();
        let mass = |free: f64| prior.density(support.constrain(free)) * support.ln_jacobian(free).exp() * step;
        let total: f64 = (-60_000..16_000).map(|index| mass(f64::from(index) * step)).sum();
        assert_relative(prior, total, 1.0, 1e-8);
    }
}

#[test]
fn draws_pass_a_kolmogorov_smirnov_test() {
    let count = 20_000;
    let size = f64::from(count);
    let critical_at_one_in_a_thousand = 1.95 / size.sqrt();
    let mut rng = StdRng::seed_from_u64(1);
    for prior in examples() {
        let mut levels: Vec<f64> = (0..count).map(|_| prior.cdf(prior.draw(&mut rng))).collect();
        levels.sort_by(f64::total_cmp);
        for (rank, level) in (0..count).zip(levels) {
            let gap = level - f64::from(rank) / size;
            assert!(gap.max(1.0 / size - gap) < critical_at_one_in_a_thousand, "{prior}");
        }
    }
}

#[test]
fn nothing_lies_beyond_the_support() {
    for prior in examples() {
        let Bounds { lower, upper } = prior.support();
        assert_eq!([prior.quantile(0.0), prior.quantile(1.0)], [lower, upper]);
        assert_eq!([prior.cdf(lower - 1.0), prior.cdf(upper + 1.0), prior.cdf(1e300)], [0.0, 1.0, 1.0]);
        assert_eq!([prior.ln_density(lower - 1.0), prior.ln_density(upper + 1.0)], [f64::NEG_INFINITY; 2]);
        assert_eq!(prior.mass_outside(prior.support()), 0.0);
        assert!([prior.quantile(1.5), prior.cdf(f64::NAN), prior.density(f64::NAN)].iter().all(|x| x.is_nan()));
    }
}

#[test]
fn a_density_takes_its_limit_at_an_end_of_the_support() {
    let triangle = build("beta", &[1.0, 2.0, 0.0, 1.0]);
    assert_relative(triangle, triangle.density(0.0), 2.0, 1e-13);
    assert_eq!(triangle.density(1.0), 0.0);
    let exponential = build("gamma", &[1.0, 4.0]);
    assert_relative(exponential, exponential.density(0.0), 0.25, 1e-13);
    assert_eq!(build("lognormal", &[1.0, 1.0]).density(0.0), 0.0);
}

#[test]
fn each_family_is_described_in_plain_words() {
    for (line, words) in [
        ("normal -1.5 2e-9", "normal with mean -1.5 and SD 2e-9"),
        ("lognormal 0.54 0.31", "lognormal with median 0.54 and log SD 0.31 (mean 0.5666, SD 0.1799)"),
        ("beta 6.54666 2.53017 0.2 1", "beta with shapes 6.547 and 2.53 on 0.2 to 1 (mean 0.777, SD 0.113)"),
        ("symmetric_beta 1.5 0 2", "symmetric beta with shape 1.5 on 0 to 2 (mean 1, SD 0.5)"),
        ("gamma 25 0.02", "gamma with shape 25 and scale 0.02 (mean 0.5, SD 0.1)"),
        ("uniform -2 5", "uniform on -2 to 5"),
    ] {
        let (family, arguments) = split(line);
        assert_eq!(build(family, &arguments).to_string(), words);
    }
}
