//! The sections of one run's report, in order.

use rayon::prelude::*;

use super::productivity::ProductivityCurves;
use super::{
    Page, advice, age_at_length, ages, areas, convergence, data, growth, lengths, parameters, population, productivity,
    projections, provenance, sampler, tags,
};
use crate::diagnose::{Checks, Diagnostics};
use crate::model::Predictions;
use crate::report::{Section, diagnostics};
use crate::run::Results;

/// What is worked out at age comes from about this many evenly spaced draws.
pub(super) const SHOWN_DRAWS: usize = 1000;

/// The parts of a report for which the model is replayed. They do not depend on the checks, so both can be worked out at
/// once.
pub struct Predicted {
    /// The 2.5%, 50% and 97.5% quantiles of the predictions.
    quantiles: [Predictions; 3],
    curves: ProductivityCurves,
}

impl Predicted {
    pub fn new(results: &Results) -> Self {
        let positions = results.thinned(SHOWN_DRAWS);
        let (curves, quantiles) = rayon::join(
            || ProductivityCurves::new(results, &positions),
            || results.predictor.quantiles(&positions, [0.025, 0.5, 0.975]),
        );
        Self { quantiles, curves }
    }
}

pub fn report(results: &Results, checks: &Checks, predicted: Predicted, diagnosed: &Diagnostics) -> Page {
    let stock = &results.stock;
    let Predicted { quantiles, curves } = predicted;
    let [_, median, _] = &quantiles;
    let parts: [&(dyn Fn() -> Section + Sync); 16] = [
        &|| convergence::section(results),
        &|| advice::section(results),
        &|| population::section(results),
        &|| areas::section(results, &quantiles),
        &|| productivity::section(results, &curves),
        &|| projections::section(results),
        &|| parameters::section(results),
        &|| growth::section(stock, &quantiles),
        &|| data::section(results, checks, &quantiles),
        &|| lengths::lengths(stock, median),
        &|| lengths::size_frequencies(stock, median),
        &|| age_at_length::section(stock, median),
        &|| ages::section(stock, checks, &quantiles),
        &|| tags::section(stock, median),
        &|| tags::morphs(stock, median),
        &|| sampler::section(results),
    ];
    let mut sections: Vec<Section> = parts.into_par_iter().with_max_len(1).map(|part| part()).collect();
    if results.draws.is_some() {
        sections.push(diagnostics::checks(checks, &stock.units));
    }
    sections.extend(diagnostics::sections(diagnosed, stock));
    let stored_comparison = results.run.record.source_comparison.clone();
    if let Some(comparison) = stored_comparison.and_then(|stored| serde_json::from_value(stored).ok()) {
        sections.push(diagnostics::against(&comparison));
    }
    sections.push(provenance::section(results));
    sections.retain(|section| !section.blocks.is_empty());
    let calendar = &stock.calendar;
    let kind = if results.draws.is_some() { "Posterior" } else { "Estimates at the mode" };
    Page {
        title: format!("Stock assessment: {}", stock.name),
        subtitle: format!("{kind}, from the data of {} to {}", calendar.first_year, calendar.last_year),
        sections,
    }
}
