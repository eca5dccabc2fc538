//! The fit to dead discards, as in ASAP (Legault and Restrepo 1998).

use autodiff::Array;

use super::catch::lognormal_with_offset;
use crate::model::observations::catch::PredictedCatch;
use crate::model::observations::composition::LEAST_PROPORTION;
use crate::model::{History, RecordedModel};
use crate::stock::Discarded;

/// The weight of each record's discards is lognormal.
pub fn totals<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let mut terms = Vec::new();
    for predicted in PredictedCatch::all(model, history) {
        let Some(discards) = &predicted.fishery.catches.discards else { continue };
        let weight = model.weight(&discards.weight);
        let records: Vec<&Discarded> = discards.records.iter().collect();
        if weight > 0.0 && !records.is_empty() {
            let observed: Vec<_> = records.iter().map(|record| (record.amount, record.log_se)).collect();
            terms.push(lognormal_with_offset(&observed, predicted.discards(&records), weight));
        }
    }
    model.graph.total(&terms)
}

/// The multinomial's kernel, over the ages that are released, with observed shares `o` and predicted shares `p`:
///
/// `-n sum over a of o(a) ln(p(a) + 1e-15)`
pub fn compositions<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let mut terms = Vec::new();
    for predicted in PredictedCatch::all(model, history) {
        let Some(discards) = &predicted.fishery.catches.discards else { continue };
        let records: Vec<&Discarded> = discards.records.iter().filter(|record| record.sample_size > 0.0).collect();
        if records.is_empty() {
            continue;
        }
        let mut counts = Vec::new();
        for record in &records {
            let scale = record.sample_size / record.ages.iter().sum::<f64>();
            for (age, amount) in record.ages.iter().enumerate() {
                counts.push(if discards.releases_age(model.stock, record, age) { amount * scale } else { 0.0 });
            }
        }
        let ln_proportions = (predicted.discard_proportions(&records) + LEAST_PROPORTION).ln();
        terms.push(-ln_proportions.values().dot(model.graph.constant(&counts)));
    }
    model.graph.total(&terms)
}
