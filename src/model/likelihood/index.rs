//! The fit to indices of abundance. Each distribution's density is in `stock/data/distributions/indices`.

use autodiff::Array;

use crate::model::observations::index::PredictedIndex;
use crate::stock::{Index, Stock};

/// The negative log likelihood of an index's used observations, of which there is at least one. With standard errors
/// `s` (Methot and Wetzel 2013):
///
/// `the misfit of the residuals + sum of ln s`
pub fn misfit<'g>(predicted: &PredictedIndex<'_, 'g>) -> Array<'g> {
    let errors = &predicted.index.errors;
    let used = predicted.index.used();
    let standard_errors = predicted.standard_errors(&used);
    let misfit = errors.distribution.misfit(errors, predicted.whitened(predicted.residuals(&used)));
    with_ln_sd_terms(predicted.model.stock, misfit, standard_errors)
}

/// `misfit + weight sum of ln s`, unless the objective leaves those logarithms out.
pub(super) fn with_ln_sd_terms<'g>(stock: &Stock, misfit: Array<'g>, standard_errors: Array<'g>) -> Array<'g> {
    let compatibility = &stock.compatibility;
    if compatibility.log_sd_terms { misfit + standard_errors.ln().sum() * compatibility.log_sd_weight } else { misfit }
}

/// The log density of each of an index's observations, as the posterior weighs it. It is 0 for one that is not used.
/// Given the other residuals, a residual `r` has a mean `m` and an SD `d`, which are 0 and 1 without a covariance:
///
/// `ln density((r - m) / d) - ln(s d) - ln observed`
///
/// The last term is the Jacobian of errors on the log scale.
pub fn ln_likelihoods<'g>(predicted: &PredictedIndex<'_, 'g>) -> Array<'g> {
    let &PredictedIndex { model, index, .. } = predicted;
    let errors = &index.errors;
    let mut ln_densities = vec![model.graph.scalar(0.0); index.observations.len()];
    let used = index.used();
    if used.is_empty() {
        return model.graph.concat(&ln_densities);
    }
    let (residuals, conditional_sds) = given_the_others(index, predicted.residuals(&used));
    let standard_errors = predicted.standard_errors(&used);
    let ln_constant = errors.distribution.ln_constant(errors);
    let used_rows = index.observations.iter().zip(&mut ln_densities).filter(|(observation, _)| observation.used);
    for (place, (observation, ln_density)) in used_rows.enumerate() {
        // An objective that leaves out the logarithm of the standard error has no part that varies with an extra SD.
        let standard_error = if model.stock.compatibility.log_sd_terms {
            standard_errors.at(place)
        } else {
            model.graph.scalar(index.standard_error(observation))
        };
        let ln_jacobian = if errors.are_additive() { 0.0 } else { observation.value.ln() };
        let misfit = errors.distribution.misfit(errors, residuals.at(place));
        *ln_density = ln_constant - misfit - (standard_error * conditional_sds[place]).ln() - ln_jacobian;
    }
    index.weight.last * model.graph.concat(&ln_densities)
}

/// `(r - m) / d` and `d` for each used observation. With `Q` the inverse of the residuals' correlation matrix:
///
/// `m(i) = -sum over j other than i of Q(i, j) r(j) / Q(i, i)` and `d(i) = 1 / sqrt(Q(i, i))`
fn given_the_others<'g>(index: &Index, residuals: Array<'g>) -> (Array<'g>, Vec<f64>) {
    let count = residuals.len();
    let Some(precision) = index.correlation_root().and_then(|root| (&root * root.transpose()).try_inverse()) else {
        return (residuals, vec![1.0; count]);
    };
    let mut slopes = Vec::new();
    let mut sds = Vec::new();
    for row in 0..count {
        let others = (0..count).filter(|&column| column != row);
        slopes.push(others.map(|column| (column, -precision[(row, column)] / precision[(row, row)])).collect());
        sds.push(precision[(row, row)].powf(-0.5));
    }
    ((residuals - residuals.linear(&slopes)) / residuals.graph().constant(&sds), sds)
}
