//! The fit to discards, mean weights and mean sizes at age. Each distribution's density is in
//! `stock/data/distributions/indices`.

use autodiff::Array;

use super::index::with_ln_sd_terms;
use crate::model::observations::measured::{Expected, PredictedMeasurements};
use crate::model::parameters::recorded::convert;
use crate::stock::{IndexErrors, Measurement, Scale};

/// The negative log likelihood of a fleet's used measurements, of which there is at least one. With standard errors
/// `s` (Methot and Wetzel 2013):
///
/// `the misfit of the residuals + sum of ln s`
///
/// A distribution that is cut off has the logarithm of the share that is left in place of `ln s`, which is then data.
pub fn misfit<'g>(predicted: PredictedMeasurements<'_, 'g>) -> Array<'g> {
    let errors = predicted.data.errors();
    let used = predicted.data.used();
    let expected = predicted.expected(&used);
    let misfit = errors.distribution.misfit(errors, residuals(errors, &used, &expected));
    match truncation(predicted, &expected) {
        Some(divisors) => misfit + divisors.ln().sum(),
        None => with_ln_sd_terms(predicted.model.stock, misfit, expected.standard_errors),
    }
}

/// The log density of each of `all` of a fleet's measurements, as the posterior weighs it. It is 0 for one that is not
/// used. With a residual `r`, and the share `m` of the distribution that is not cut off:
///
/// `ln density(r) - ln(s m) - ln observed`
///
/// The last term is the Jacobian of errors on the log scale.
pub fn ln_likelihoods<'g>(
    predicted: PredictedMeasurements<'_, 'g>,
    all: &[Measurement<'_>],
    expected: &Expected<'g>,
) -> Array<'g> {
    let graph = predicted.model.graph;
    let errors = predicted.data.errors();
    let residuals = residuals(errors, all, expected);
    let shares = truncation(predicted, expected);
    let ln_divisors = shares.map_or(expected.standard_errors, |shares| shares * expected.standard_errors).ln();
    let mut ln_densities = Vec::new();
    for (place, measurement) in all.iter().enumerate() {
        if !measurement.used {
            ln_densities.push(graph.scalar(0.0));
            continue;
        }
        let ln_jacobian = if errors.are_additive() { 0.0 } else { measurement.value.ln() };
        let misfit = errors.distribution.misfit(errors, residuals.at(place));
        ln_densities.push(errors.distribution.ln_constant(errors) - ln_jacobian - misfit - ln_divisors.at(place));
    }
    predicted.data.weight().last * graph.concat(&ln_densities)
}

/// What divides each density of a distribution that is cut off.
fn truncation<'g>(predicted: PredictedMeasurements<'_, 'g>, expected: &Expected<'g>) -> Option<Array<'g>> {
    let shares = predicted.data.errors().distribution.share_allowed(expected.values, expected.standard_errors)?;
    Some(if predicted.model.stock.compatibility.truncation_multiplies { 1.0 / shares } else { shares })
}

/// In standard errors.
fn residuals<'g>(errors: &IndexErrors, measurements: &[Measurement<'_>], expected: &Expected<'g>) -> Array<'g> {
    let scale = errors.scale();
    let observed: Vec<f64> = measurements.iter().map(|measurement| scale.apply(measurement.value)).collect();
    let predicted = convert(expected.values, Scale::Natural, scale);
    errors.residual(predicted.graph().constant(&observed), predicted, expected.standard_errors)
}
