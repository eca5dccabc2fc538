//! The fit to morph compositions.

use autodiff::Array;

use crate::model::observations::morphs::expected_shares;
use crate::model::{History, RecordedModel};
use crate::stock::{MorphComposition, MorphCompositions};

/// The weighted negative log likelihood of all samples.
pub fn total<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let mut terms = Vec::new();
    for morphs in model.stock.morph_compositions.iter().filter(|morphs| model.weight(&morphs.weight) > 0.0) {
        for sample in morphs.observations.iter().filter(|sample| sample.used) {
            terms.push(misfit(model, morphs, sample, expected_shares(model, history, morphs, sample)));
        }
    }
    model.graph.total(&terms)
}

/// The weighted multinomial, less its value at a perfect fit: `N sum of o ln(o / p)`. It is 0 for an unused sample.
pub fn misfit<'g>(
    model: &RecordedModel<'g>,
    morphs: &MorphCompositions,
    sample: &MorphComposition,
    expected: Array<'g>,
) -> Array<'g> {
    if !sample.used {
        return model.graph.scalar(0.0);
    }
    let shares = morphs.shares(&sample.amounts);
    let seen: Vec<usize> = (0..shares.len()).filter(|&pattern| shares[pattern] > 0.0).collect();
    let observed = model.graph.constant(&shares).gather(&seen);
    observed.dot((observed / expected.gather(&seen)).ln()) * (sample.sample_size * model.weight(&morphs.weight))
}
