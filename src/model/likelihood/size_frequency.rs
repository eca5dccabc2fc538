//! The fit to size frequencies. Each distribution's density is in `stock/data/distributions/compositions`.

use autodiff::Array;

use super::composition::Scoring;
use crate::model::observations::composition::order_of_prediction;
use crate::model::observations::size_frequency::PredictedSizeFrequencies;
use crate::stock::Composition;

/// The negative log likelihood of a fleet's used samples by one method, of which there is at least one.
pub fn misfit<'g>(predicted: &PredictedSizeFrequencies<'_, 'g>) -> Array<'g> {
    let model = predicted.model;
    let settings = &predicted.data.compositions;
    let mut used: Vec<usize> =
        (0..settings.observations.len()).filter(|&row| settings.observations[row].used).collect();
    used.sort_by_key(|&row| order_of_prediction(&settings.observations[row]));
    let rows: Vec<&Composition> = used.iter().map(|&row| &settings.observations[row]).collect();
    let scoring = Scoring { model, settings, is_of_sizes: true };
    scoring.misfit(&rows, model.graph.concat(&predicted.proportions(&used)))
}
