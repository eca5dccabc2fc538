//! What a distribution of an index's errors gives.

use autodiff::{Array, Value};
use rand::Rng;

use crate::stock::{Allowed, Distribution, Errors, Scale};

pub type IndexErrors = Errors<dyn IndexDistribution>;

/// The distribution of the [standardised residuals](IndexErrors::residual) `r`.
pub trait IndexDistribution: Distribution {
    /// The residuals' term in the objective: their negative log density, plus [`ln_constant`](Self::ln_constant) for
    /// each.
    fn misfit<'g>(&self, errors: &IndexErrors, residuals: Array<'g>) -> Array<'g>;

    /// The part of one residual's log density that the objective leaves out.
    fn ln_constant(&self, errors: &IndexErrors) -> f64;

    /// A new residual.
    fn draw(&self, errors: &IndexErrors, random: &mut dyn Rng) -> f64;

    /// The scale on which the errors add. The observations' `log_se` is a standard error on this scale.
    fn scale(&self) -> Scale {
        Scale::Log
    }

    /// The values that can be observed.
    fn allowed(&self) -> Allowed {
        if self.scale() == Scale::Log { Allowed::Positive } else { Allowed::Any }
    }

    /// For a distribution that is cut off, the share of it that is left about each prediction. It divides the density.
    fn share_allowed<'g>(&self, _predicted: Array<'g>, _standard_errors: Array<'g>) -> Option<Array<'g>> {
        None
    }

    /// A new residual about one prediction, which matters only to a distribution that is cut off.
    fn draw_about(&self, errors: &IndexErrors, _predicted: f64, _standard_error: f64, random: &mut dyn Rng) -> f64 {
        self.draw(errors, random)
    }

    /// Whether the prediction is the mean of a lognormal, and not its median.
    fn predicts_mean(&self) -> bool {
        false
    }

    /// Whether the residuals may be correlated between years.
    fn allows_covariance(&self) -> bool {
        false
    }
}

impl IndexErrors {
    /// The scale on which the errors add.
    pub fn scale(&self) -> Scale {
        self.distribution.scale()
    }

    /// Whether the errors add to the index itself, which may then be 0 or less.
    pub fn are_additive(&self) -> bool {
        self.scale() == Scale::Natural
    }

    /// `r = (observed - predicted) / s`, plus `s / 2` about a mean. All three are on the errors' scale.
    pub fn residual<V: Value>(&self, observed: V, predicted: V, standard_error: V) -> V {
        let residual = (observed - predicted) / standard_error;
        if self.distribution.predicts_mean() { residual + standard_error * 0.5 } else { residual }
    }

    /// The inverse of [`residual`](Self::residual): the observation, on the errors' scale, that has this residual.
    pub fn observation(&self, residual: f64, predicted: f64, standard_error: f64) -> f64 {
        let to_median = if self.distribution.predicts_mean() { 0.5 * standard_error.powi(2) } else { 0.0 };
        predicted - to_median + residual * standard_error
    }
}
