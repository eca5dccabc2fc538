//! Normal errors, on the logarithm of an index or on the index itself.

use std::f64::consts::TAU;

use autodiff::Array;
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use super::{IndexDistribution, IndexErrors};
use crate::stock::{Distribution, Scale};

pub struct Normal {
    word: &'static str,
    scale: Scale,
    predicts_mean: bool,
}

/// About a predicted median.
pub const LOGNORMAL: Normal = Normal { word: "lognormal", scale: Scale::Log, predicts_mean: false };
/// About a predicted mean.
pub const LOGNORMAL_MEAN: Normal = Normal { word: "lognormal_mean", scale: Scale::Log, predicts_mean: true };
pub const NORMAL: Normal = Normal { word: "normal", scale: Scale::Natural, predicts_mean: false };

impl IndexErrors {
    pub const LOGNORMAL: Self = Self::new(&LOGNORMAL, Vec::new());
    pub const LOGNORMAL_MEAN: Self = Self::new(&LOGNORMAL_MEAN, Vec::new());
    pub const NORMAL: Self = Self::new(&NORMAL, Vec::new());
}

impl Distribution for Normal {
    fn word(&self) -> &'static str {
        self.word
    }
}

impl IndexDistribution for Normal {
    /// `sum of r^2 / 2`
    fn misfit<'g>(&self, _: &IndexErrors, residuals: Array<'g>) -> Array<'g> {
        0.5 * residuals.dot(residuals)
    }

    fn ln_constant(&self, _: &IndexErrors) -> f64 {
        -0.5 * TAU.ln()
    }

    fn draw(&self, _: &IndexErrors, random: &mut dyn Rng) -> f64 {
        random.sample(StandardNormal)
    }

    fn scale(&self) -> Scale {
        self.scale
    }

    fn predicts_mean(&self) -> bool {
        self.predicts_mean
    }

    fn allows_covariance(&self) -> bool {
        true
    }
}
