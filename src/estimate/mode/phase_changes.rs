//! The phases of a fit in which the objective itself changes.

use std::collections::BTreeSet;

use crate::stock::{KeyValue, Stock};

/// The phases in which the objective is not that of the phase before: a weight or a likelihood changes, or an F that was
/// solved from its catch becomes a parameter.
pub fn changes_of_objective(stock: &Stock) -> BTreeSet<u32> {
    let general = &stock.objective.weights;
    let mut weights = vec![
        &general.recruitment,
        &general.late_recruitment,
        &general.initial_regime,
        &general.priors,
        &general.deviations,
        &general.ballpark,
        &general.crash,
        &stock.fishing.pull,
    ];
    weights.extend(stock.morph_compositions.iter().map(|morphs| &morphs.weight));
    for release in stock.tags.iter().flat_map(|tags| &tags.releases) {
        weights.extend([&release.weights.recaptures, &release.weights.composition]);
    }
    let mut phases = BTreeSet::new();
    let mut likelihoods = Vec::new();
    for fishery in stock.fisheries() {
        let catches = &fishery.catches;
        weights.extend([&catches.weight, &catches.equilibrium_weight]);
        weights.extend(catches.discards.iter().map(|discards| &discards.weight));
        phases.extend(catches.apical_f.values().filter_map(|&id| stock.parameters[id].phase));
    }
    for observed in stock.fleets.iter().flat_map(|fleet| fleet.observed.iter()) {
        weights.push(observed.weight());
        likelihoods.extend(observed.compositions().map(|compositions| &compositions.errors));
    }
    let settings = likelihoods.into_iter().flat_map(|errors| errors.settings());
    phases.extend(settings.filter(|(key, _)| matches!(key.value, KeyValue::Phase)).map(|(_, phase)| phase as u32));
    for weight in weights {
        let later = 2..=weight.earlier.len() as u32 + 1;
        phases.extend(later.filter(|&phase| weight.in_phase(phase) != weight.in_phase(phase - 1)));
    }
    phases
}
