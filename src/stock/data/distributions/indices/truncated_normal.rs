//! The normal distribution cut off at 0 and at 1, for a fraction.

use autodiff::Array;
use rand::{Rng, RngExt};
use statrs::distribution::{ContinuousCDF, Normal};

use super::normal::NORMAL;
use super::{IndexDistribution, IndexErrors};
use crate::stock::{Allowed, Distribution, Scale};

pub struct TruncatedNormal;

impl IndexErrors {
    pub const TRUNCATED_NORMAL: Self = Self::new(&TruncatedNormal, Vec::new());
}

impl Distribution for TruncatedNormal {
    fn word(&self) -> &'static str {
        "truncated_normal"
    }

    fn name(&self) -> &'static str {
        "truncated normal"
    }
}

impl IndexDistribution for TruncatedNormal {
    fn misfit<'g>(&self, errors: &IndexErrors, residuals: Array<'g>) -> Array<'g> {
        NORMAL.misfit(errors, residuals)
    }

    fn ln_constant(&self, errors: &IndexErrors) -> f64 {
        NORMAL.ln_constant(errors)
    }

    fn draw(&self, errors: &IndexErrors, random: &mut dyn Rng) -> f64 {
        NORMAL.draw(errors, random)
    }

    fn scale(&self) -> Scale {
        Scale::Natural
    }

    fn allowed(&self) -> Allowed {
        Allowed::Between(0.0, 1.0)
    }

    /// `Phi((1 - predicted) / s) - Phi(-predicted / s)`
    fn share_allowed<'g>(&self, predicted: Array<'g>, standard_errors: Array<'g>) -> Option<Array<'g>> {
        Some(((1.0 - predicted) / standard_errors).normal_cdf() - (-predicted / standard_errors).normal_cdf())
    }

    /// The normal's quantile at a uniform draw between the chances of the two limits.
    fn draw_about(&self, _: &IndexErrors, predicted: f64, standard_error: f64, random: &mut dyn Rng) -> f64 {
        let normal = Normal::standard();
        let lowest = -predicted / standard_error;
        let highest = (1.0 - predicted) / standard_error;
        let chance = normal.cdf(lowest) + random.random::<f64>() * (normal.cdf(highest) - normal.cdf(lowest));
        if chance.is_nan() {
            return f64::NAN;
        }
        normal.inverse_cdf(chance.clamp(0.0, 1.0)).max(lowest).min(highest)
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::rngs::ChaCha8Rng;

    use super::*;

    /// About a prediction of 0 with a small standard error, the residuals are half-normal, with the mean `sqrt(2 / pi)`.
    #[test]
    fn draws_stay_within_the_limits() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let draw = |_| TruncatedNormal.draw_about(&IndexErrors::TRUNCATED_NORMAL, 0.0, 0.1, &mut random);
        let residuals: Vec<f64> = (0..10_000).map(draw).collect();
        assert!(residuals.iter().all(|residual| (0.0..=10.0).contains(residual)));
        assert!((residuals.iter().sum::<f64>() / 10_000.0 - 0.7979).abs() < 0.02);
    }
}
