//! The penalty on the first year's numbers at age, where they are parameters.

use autodiff::Array;

use crate::model::{History, ObjectiveKind, RecordedModel, Tensor, per_recruit};
use crate::stock::Dimension::Age;
use crate::stock::InitialNumbers;

/// With medians `m(a)`, as in ASAP (Legault and Restrepo 1998):
///
/// `weight sum over a of [(ln(N(a) / m(a)) / log_sd)^2 / 2 + ln m(a)]`
///
/// The term `ln m(a)` is left out under a common median, and in the posterior, whose parameters are logarithms.
pub fn penalty<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let stock = model.stock;
    let Some(penalty) = stock.initial_numbers.as_ref().and_then(|initial| initial.penalty.as_ref()) else {
        return model.graph.scalar(0.0);
    };
    let first_year = &history.years[0];
    let numbers = first_year.numbers_at_start();
    if let Some(median) = penalty.common_median {
        let estimated = numbers.range(Age, InitialNumbers::FIRST_AGE..stock.dimensions.ages());
        let residuals = (estimated / model.values.natural(median)).ln() / penalty.log_sd;
        return 0.5 * penalty.weight * residuals.dot(residuals);
    }

    let ages = 1..stock.dimensions.ages();
    let medians = match &penalty.medians {
        Some(medians) => Tensor::along(Age, model.graph.constant(medians)),
        None => {
            let apical_f = |fishery: usize, season: usize| first_year.apical_f(fishery, season);
            let equilibrium = per_recruit(stock, first_year.conditions.clone(), apical_f);
            equilibrium.numbers_at_start().range(Age, ages.clone()) * history.initial_recruits
        }
    };
    let residuals = (numbers.range(Age, ages).ln() - medians.ln()) / penalty.log_sd;
    let misfit = 0.5 * residuals.dot(residuals);
    penalty.weight * if model.purpose == ObjectiveKind::Posterior { misfit } else { misfit + medians.ln().sum() }
}
