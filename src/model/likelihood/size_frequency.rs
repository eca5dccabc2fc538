//! The fit to size frequencies. Each distribution's density is in `stock/data/distributions/compositions`.

use autodiff::Array;

use super::composition::Scoring;
use crate::model::observations::size_frequency::PredictedSizeFrequencies;
use crate::stock::{Composition, Sexes};

/// The negative log likelihood of a fleet's used samples by one method, of which there is at least one.
pub fn misfit<'g>(predicted: &PredictedSizeFrequencies<'_, 'g>) -> Array<'g> {
    let model = predicted.model;
    let settings = &predicted.data.compositions;
    let used: Vec<usize> = (0..settings.observations.len()).filter(|&row| settings.observations[row].used).collect();
    let rows: Vec<&Composition> = used.iter().map(|&row| &settings.observations[row]).collect();
    let mut samples = Scoring { model, settings }.samples(&rows, model.graph.concat(&predicted.proportions(&used)));
    if model.stock.compatibility.constant_in_unseen_sex && model.stock.dimensions.sexes == 2 {
        let added = settings.added_constant * predicted.data.method.bins.len() as f64;
        for (observed, &sample) in samples.observed.iter_mut().zip(&samples.sample_of_bin) {
            if rows[sample].sexes != Sexes::Joint {
                *observed *= (1.0 + added) / (1.0 + 2.0 * added);
            }
        }
    }
    settings.distribution().misfit(&samples)
}
