//! The fit to each kind of observation that a fleet can have.

use autodiff::Array;

use super::{composition, index, measured, size_frequency};
use crate::model::observations::composition::PredictedCompositions;
use crate::model::observations::index::PredictedIndex;
use crate::model::observations::measured::PredictedMeasurements;
use crate::model::observations::size_frequency::PredictedSizeFrequencies;
use crate::model::{History, RecordedModel};
use crate::stock::{Measurements, ObservationKind, Observed};

/// The weighted negative log likelihood of all fleets' observations of one kind.
pub fn total<'g>(model: &RecordedModel<'g>, history: &History<'g>, kind: ObservationKind) -> Array<'g> {
    let terms: Vec<Array> = by_fleet(model, history, kind).into_iter().map(|(_, term)| term).collect();
    model.graph.total(&terms)
}

/// Each fleet's part of that [`total`], after the fleet's place.
pub fn by_fleet<'g>(
    model: &RecordedModel<'g>,
    history: &History<'g>,
    kind: ObservationKind,
) -> Vec<(usize, Array<'g>)> {
    let mut terms = Vec::new();
    for (fleet_index, observed) in model.stock.observed(kind) {
        let weight = model.weight(observed.weight());
        if weight > 0.0 && observed.has_used_rows() {
            let measured = |data| measured::misfit(PredictedMeasurements { model, history, fleet_index, data });
            let misfit = match observed {
                Observed::Index(index) => index::misfit(&PredictedIndex { model, history, fleet_index, index }),
                Observed::Ages(settings) | Observed::Lengths(settings) => {
                    composition::misfit(&PredictedCompositions { model, history, fleet_index, kind, settings })
                }
                Observed::Discards(data) => measured(Measurements::Discards(data)),
                Observed::MeanWeights(data) => measured(Measurements::MeanWeights(data)),
                Observed::SizesAtAge(data) => measured(Measurements::SizesAtAge(data)),
                Observed::SizeFrequencies(data) => {
                    size_frequency::misfit(&PredictedSizeFrequencies { model, history, fleet_index, data })
                }
            };
            terms.push((fleet_index, misfit * weight));
        }
    }
    terms
}
