//! The fit to age compositions. Each distribution's density is in `stock/data/distributions/compositions`.

use autodiff::Array;

use crate::model::observations::bins::Bins;
use crate::model::observations::composition::PredictedCompositions;
use crate::stock::{Composition, Samples};

/// The negative log likelihood of a fleet's used samples, of which there is at least one.
pub fn misfit<'g>(predicted: &PredictedCompositions<'_, 'g>) -> Array<'g> {
    let used: Vec<&Composition> = predicted.settings.observations.iter().filter(|sample| sample.used).collect();
    let samples = samples(predicted, &used, predicted.proportions(&used));
    predicted.settings.distribution().misfit(&samples)
}

/// The log density of each of a fleet's samples, as the posterior weighs it, given the proportions that are predicted
/// for each. It is 0 for a sample that is not used.
pub fn ln_likelihoods<'g>(predicted: &PredictedCompositions<'_, 'g>, proportions: &[Array<'g>]) -> Array<'g> {
    let graph = predicted.model.graph;
    let distribution = predicted.settings.distribution();
    let mut ln_densities = Vec::new();
    for (sample, &proportions) in predicted.settings.observations.iter().zip(proportions) {
        if sample.used {
            let alone = Samples { phase: u32::MAX, ..samples(predicted, &[sample], proportions) };
            ln_densities.push(distribution.ln_constant(&alone) - distribution.misfit(&alone));
        } else {
            ln_densities.push(graph.scalar(0.0));
        }
    }
    predicted.settings.weight.last * graph.concat(&ln_densities)
}

/// Sets some samples beside their predicted proportions.
fn samples<'g>(
    predicted: &PredictedCompositions<'_, 'g>,
    rows: &[&Composition],
    proportions: Array<'g>,
) -> Samples<'g> {
    let settings = predicted.settings;
    let mut observed = Vec::new();
    let mut sample_of_bin = Vec::new();
    for (place, sample) in rows.iter().enumerate() {
        observed.extend(Bins::new(settings, sample).observed_proportions(settings, sample));
        sample_of_bin.resize(observed.len(), place);
    }
    Samples {
        settings,
        sizes: rows.iter().map(|sample| settings.sample_size(sample)).collect(),
        sample_of_bin,
        observed,
        predicted: proportions,
        theta: predicted.theta(),
        age_bins: predicted.model.stock.ageing.bins.len(),
        phase: predicted.model.phase,
    }
}
