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

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::formats::{Sources, load};
    use crate::model::{Objective, ObjectiveKind, ParameterMap, ParameterValues, Space};

    /// The phases in which the recorded objective takes another value at the starting values.
    fn changes_of_value(stock: &Stock) -> BTreeSet<u32> {
        let start = ParameterValues::start(stock);
        let value_in = |phase: u32| {
            let coordinates = ParameterMap::for_phase(stock, Space::Bounded, phase, start.clone());
            Objective::new(stock, &coordinates, ObjectiveKind::Mode).program().value(&coordinates.locate(stock, &start))
        };
        let values: Vec<f64> = (1..=7).map(value_in).collect();
        (2..)
            .zip(values.windows(2))
            .filter(|(_, pair)| (pair[1] - pair[0]).abs() > 1e-6)
            .map(|(phase, _)| phase)
            .collect()
    }

    fn stock(model: &str, overrides: &[&str]) -> Stock {
        let overrides: Vec<String> = overrides.iter().map(|&setting| setting.into()).collect();
        load(&Path::new(env!("CARGO_MANIFEST_DIR")).join(model), &overrides, &mut Sources::default()).unwrap()
    }

    #[test]
    fn a_weight_or_a_likelihood_that_changes_begins_another_objective() {
        let overrides = ["index.survey.weight=[2,2,1]", "composition.trawl={errors='robust',robust_from=5}"];
        let stock = stock("examples/simulated", &overrides);
        assert_eq!(changes_of_value(&stock), BTreeSet::from([3, 5]));
        assert_eq!(changes_of_objective(&stock), BTreeSet::from([3, 5]));
    }

    #[test]
    fn the_models_of_other_programs_change_in_no_other_phase() {
        for model in ["tests/data/ss3-small", "tests/data/ss3-two-sex", "tests/data/asap-small/small.dat"] {
            let stock = stock(model, &[]);
            assert!(changes_of_value(&stock).is_subset(&changes_of_objective(&stock)), "{model}");
        }
    }
}
