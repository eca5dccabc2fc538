//! Changes to a stock that several steps make.

use super::trial::Refit;
use crate::model::ParameterValues;
use crate::stock::{
    Definition, DiscardMortality, Fleet, LengthForm, LikelihoodWeight, Origin, Parameter, ParameterId, RetentionForm,
    SelectivityDeviations, SelectivityForm, Stock, Varying, Year,
};

/// The stock with each value that `fit` also has as its start, and everything estimated at once.
pub(super) fn started_from(stock: &Stock, fit: &Refit) -> Definition {
    let mut started = stock.clone().into_definition();
    let point = fit.point();
    for (id, original) in stock.estimated() {
        let range = original.range();
        let parameter = &mut started.parameters[id];
        parameter.phase = Some(1);
        let Some((theirs, known)) = fit.stock.estimated().find(|(_, known)| known.name == original.name) else {
            continue;
        };
        let cells = known.shape.cells();
        for (value, cell) in parameter.values.iter_mut().zip(original.shape.cells()) {
            if let Some(place) = cells.iter().position(|known| *known == cell) {
                *value = point.values(theirs)[place].clamp(range.lower, range.upper);
            }
        }
    }
    started
}

/// Fixes each of `ids` that is estimated at its value in `point`.
pub(super) fn hold(definition: &mut Definition, point: &ParameterValues, ids: impl IntoIterator<Item = ParameterId>) {
    for id in ids {
        let parameter = &mut definition.parameters[id];
        if parameter.phase.take().is_some() {
            parameter.values = point.values(id).to_vec();
        }
    }
}

/// A new parameter, in the last phase of the fit.
pub(super) fn estimated(definition: &mut Definition, start: f64, [lower, upper]: [f64; 2]) -> ParameterId {
    let phase = definition.parameters.ids().filter_map(|id| definition.parameters[id].phase).max().or(Some(1));
    let bounds = priors::Bounds { lower, upper };
    definition.parameters.add(Parameter { bounds, phase, ..Parameter::fixed(start, Origin::default()) })
}

/// The parameters of a fleet's own selectivity at age, apart from shared blocks.
pub(super) fn selectivity_parameters(fleet: &Fleet) -> Vec<ParameterId> {
    curve_parameters(fleet.selectivity.parts(), fleet.selectivity.deviations.as_ref())
}

/// The parameters of a fleet's own selectivity at length.
pub(super) fn length_selectivity_parameters(fleet: &Fleet) -> Vec<ParameterId> {
    let Some(selectivity) = &fleet.length_selectivity else { return Vec::new() };
    curve_parameters(selectivity.parts(), selectivity.deviations.as_ref())
}

/// The parameters of a fleet's own retention and discard mortality.
pub(super) fn retention_parameters(fleet: &Fleet) -> Vec<ParameterId> {
    let parts = fleet.retention.iter().flat_map(|retention| retention.parts());
    curve_parameters(parts.map(|(_, key, part)| (key, part)).collect(), None)
}

pub(super) fn form_parameters(form: &SelectivityForm) -> Vec<ParameterId> {
    curve_parameters(form.parts(), None)
}

fn curve_parameters(parts: Vec<(String, &Varying)>, deviations: Option<&SelectivityDeviations>) -> Vec<ParameterId> {
    let mut ids: Vec<ParameterId> =
        parts.into_iter().flat_map(|(_, part)| part.parameters()).map(|(_, id)| id).collect();
    if let Some(process) = deviations {
        ids.extend([process.values, process.sd]);
        ids.extend(&process.older_sd);
        ids.extend(process.correlations.into_iter().flatten());
    }
    ids
}

/// A fleet, the one whose selectivity at length it mirrors, the one that that mirrors, and so on.
pub(super) fn length_selectivity_sources(stock: &Stock, fleet: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(fleet), |&fleet| match stock.fleets[fleet].length_selectivity.as_ref()?.form {
        LengthForm::Mirror { fleet: other, .. } => Some(other),
        _ => None,
    })
}

/// A fleet, and any whose retention or discard mortality it mirrors.
pub(super) fn retention_sources(stock: &Stock, fleet: usize) -> Vec<usize> {
    let mut sources = vec![fleet];
    if let Some(retention) = &stock.fleets[fleet].retention {
        if let RetentionForm::Mirror(other) = retention.form {
            sources.push(other);
        }
        if let DiscardMortality::Mirror(other) = retention.mortality {
            sources.push(other);
        }
    }
    sources
}

/// A fleet, the one whose selectivity it mirrors, the one that that mirrors, and so on.
pub(super) fn selectivity_sources(stock: &Stock, fleet: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(fleet), |&fleet| match stock.fleets[fleet].selectivity.form {
        SelectivityForm::Mirror(other) => Some(other),
        _ => None,
    })
}

/// The shared block that gives a fleet's selectivity in a year, if one does.
pub(super) fn selectivity_block(stock: &Stock, fleet: usize, year: Year) -> Option<usize> {
    let source = selectivity_sources(stock, fleet).last()?;
    let SelectivityForm::Blocks(blocks) = &stock.fleets[source].selectivity.form else { return None };
    blocks.range(..=year).next_back().map(|(_, &block)| block)
}

/// Takes a fleet's discards out of the likelihood.
pub(super) fn silence_discards(fleet: &mut Fleet) {
    if let Some(discards) = fleet.catches.as_mut().and_then(|catches| catches.discards.as_mut()) {
        discards.weight = LikelihoodWeight::of(0.0);
        for record in &mut discards.records {
            record.sample_size = 0.0;
        }
    }
}

/// Ends the floating of an index that has nothing left to float on.
pub(super) fn anchor(definition: &mut Definition, fleet: usize) {
    if let Some(index) = definition.fleets[fleet].index_mut().filter(|index| index.floating) {
        index.floating = false;
        index.floats_to_mean = false;
        index.also_floats_on.clear();
        definition.parameters[index.catchability.base].prior = None;
    }
}
