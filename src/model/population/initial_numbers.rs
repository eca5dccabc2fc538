//! A first year whose numbers at age are parameters.

use autodiff::Array;

use super::equilibrium::per_recruit;
use crate::model::recruitment::annual::Recruits;
use crate::model::{History, ObjectiveKind, RecordedModel, Removal, State, step};
use crate::stock::InitialNumbers;

/// The state at the start of the first year, and its expected recruits. No earlier spawning is known, so they come from
/// that of the same year without them.
pub fn state<'g>(
    model: &RecordedModel<'g>,
    initial: &InitialNumbers,
    recruits: &Recruits<'g>,
    removal: impl Fn(usize, usize) -> Removal<'g>,
) -> (State<'g>, Array<'g>) {
    let (graph, year) = (model.graph, model.stock.calendar.first_year);
    let older = initial.numbers.iter().map(|&id| model.values.natural(id));
    let numbers =
        graph.concat(&[graph.constant(&[0.0; InitialNumbers::FIRST_AGE])].into_iter().chain(older).collect::<Vec<_>>());
    let with = |recruits| State { numbers, recruits, settlers: recruits };
    let (without, _) = step(model, with(graph.scalar(0.0)), model.conditions(year), removal, |spawners| spawners);
    let spawners = without.spawning_biomass;
    (with(recruits.actual(&[], year - 1, spawners)), recruits.expected(&[], year - 1, spawners))
}

/// Outside the posterior it also has the logarithms of the medians, which a density on the numbers themselves has.
pub fn penalty<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let (stock, graph, first) = (model.stock, model.graph, &history.years[0]);
    let Some(penalty) = stock.initial_numbers.as_ref().and_then(|initial| initial.penalty.as_ref()) else {
        return graph.scalar(0.0);
    };
    if let Some(median) = penalty.common_median {
        let older = first.seasons[0].numbers.slice(InitialNumbers::FIRST_AGE..stock.calendar.ages());
        return 0.5 * penalty.weight * ((older / model.values.natural(median)).ln() / penalty.log_sd).square().sum();
    }
    let ages = 1..stock.calendar.ages();
    let ln_medians = match &penalty.medians {
        Some(medians) => graph.constant(medians).ln(),
        None => {
            let steady = per_recruit(stock, first.conditions.clone(), |fishery, _| first.seasons[0].rates[fishery]);
            (steady.seasons[0].numbers.slice(ages.clone()) * history.initial_recruits).ln()
        }
    };
    let residuals = (first.seasons[0].numbers.slice(ages).ln() - ln_medians) / penalty.log_sd;
    let misfit = 0.5 * residuals.dot(residuals);
    penalty.weight * if model.purpose == ObjectiveKind::Posterior { misfit } else { misfit + ln_medians.sum() }
}
