//! The released items of `priors`.

use std::fmt::{Debug, Display};

use autodiff::Value;
use priors::{Bounds, Distribution, Error, Form};
use rand::Rng;
use rand::rngs::StdRng;

use super::pins::{AutoTraits, implements, signatures};
use crate::workspace::assert_close;

const CONSTANTS: [Bounds; 2] = [Bounds::NONE, priors::STEEPNESS_SUPPORT];

fn pin<X: Value, R: Rng>() {
    implements!(Bounds: Copy + Debug + PartialEq + AutoTraits);
    implements!(Distribution: Copy + Debug + Display + PartialEq + AutoTraits);
    implements!(Error: Clone + PartialEq + std::error::Error + AutoTraits + 'static);
    implements!(Form: Copy + Debug + Eq + AutoTraits);
    signatures! {
        Bounds::new: fn(f64, f64) -> Result<Bounds, Error>;
        Bounds::contains: fn(&Bounds, f64) -> bool;
        Bounds::is_finite: fn(&Bounds) -> bool;
        Bounds::constrain::<X>: fn(&Bounds, X) -> X;
        Bounds::ln_jacobian::<X>: fn(&Bounds, X) -> X;
        Bounds::unconstrain: fn(&Bounds, f64) -> f64;
        Distribution::normal: fn(f64, f64) -> Result<Distribution, Error>;
        Distribution::lognormal: fn(f64, f64) -> Result<Distribution, Error>;
        Distribution::lognormal_from_mean: fn(f64, f64) -> Result<Distribution, Error>;
        Distribution::beta: fn(f64, f64, f64, f64) -> Result<Distribution, Error>;
        Distribution::beta_from_moments: fn(f64, f64, f64, f64) -> Result<Distribution, Error>;
        Distribution::symmetric_beta: fn(f64, f64, f64) -> Result<Distribution, Error>;
        Distribution::gamma: fn(f64, f64) -> Result<Distribution, Error>;
        Distribution::gamma_from_moments: fn(f64, f64) -> Result<Distribution, Error>;
        Distribution::uniform: fn(f64, f64) -> Result<Distribution, Error>;
        Distribution::checked: fn(Distribution) -> Result<Distribution, Error>;
        Distribution::support: fn(&Distribution) -> Bounds;
        Distribution::mean: fn(&Distribution) -> f64;
        Distribution::sd: fn(&Distribution) -> f64;
        Distribution::density: fn(&Distribution, f64) -> f64;
        Distribution::ln_density: fn(&Distribution, f64) -> f64;
        Distribution::penalty::<X>: fn(&Distribution, X, Form) -> X;
        Distribution::cdf: fn(&Distribution, f64) -> f64;
        Distribution::mass_outside: fn(&Distribution, Bounds) -> f64;
        Distribution::median: fn(&Distribution) -> f64;
        Distribution::quantile: fn(&Distribution, f64) -> f64;
        Distribution::draw: fn(&Distribution, &mut R) -> f64;
        priors::normal_quantile: fn(f64) -> f64;
        priors::hamel_cope: fn(f64) -> Result<Distribution, Error>;
        priors::steepness_from_moments: fn(f64, f64, Bounds) -> Result<Distribution, Error>;
        priors::steepness_from_shapes: fn(f64, f64, Bounds) -> Result<Distribution, Error>;
        priors::catchability: fn(f64, f64) -> Result<Distribution, Error>;
    }
}

fn textbook_mean(distribution: Distribution) -> f64 {
    match distribution {
        Distribution::Normal { mean, sd: _ } => mean,
        Distribution::Lognormal { log_median, log_sd } => (log_median + log_sd * log_sd / 2.0).exp(),
        Distribution::Beta { alpha, beta, lower, upper } => (alpha * upper + beta * lower) / (alpha + beta),
        Distribution::SymmetricBeta { shape: _, lower, upper } => (lower + upper) / 2.0,
        Distribution::Gamma { shape, scale } => shape * scale,
        Distribution::Uniform { lower, upper } => (lower + upper) / 2.0,
    }
}

#[test]
fn each_distribution_built_from_its_variant_has_its_textbook_mean() {
    pin::<f64, StdRng>();
    for distribution in [
        Distribution::Normal { mean: 0.6_f64, sd: 0.2_f64 },
        Distribution::Lognormal { log_median: -1.0_f64, log_sd: 0.3_f64 },
        Distribution::Beta { alpha: 2.0_f64, beta: 5.0_f64, lower: 0.2_f64, upper: 1.0_f64 },
        Distribution::SymmetricBeta { shape: 3.0_f64, lower: 0.2_f64, upper: 1.0_f64 },
        Distribution::Gamma { shape: 4.0_f64, scale: 0.1_f64 },
        Distribution::Uniform { lower: -2.0_f64, upper: 5.0_f64 },
    ] {
        assert_close(distribution.checked().unwrap().mean(), textbook_mean(distribution), 1e-14);
    }
}

#[test]
fn the_constant_bounds_keep_their_values() {
    assert_eq!(CONSTANTS[0], Bounds { lower: f64::NEG_INFINITY, upper: f64::INFINITY });
    assert_eq!(CONSTANTS[1], Bounds { lower: 0.2, upper: 1.0 });
}

#[test]
fn a_normal_kernel_lacks_only_the_constant_of_its_density() {
    for form in [Form::Density, Form::Kernel] {
        let constant = match form {
            Form::Density => 0.5 * std::f64::consts::TAU.ln(),
            Form::Kernel => 0.0,
        };
        assert_close(Distribution::normal(0.0, 1.0).unwrap().penalty(2.0, form), 2.0 + constant, 1e-14);
    }
    assert_eq!([Form::Density as u8, Form::Kernel as u8], [0, 1]);
}
