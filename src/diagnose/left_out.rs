//! The model without one fleet's data of one kind. What only those data informed is held at its estimate.

use std::collections::BTreeSet;

use super::edit;
use super::kind::with_subset;
use super::trial::Base;
use super::variants::Variant;
use crate::model::MorphSample;
use crate::stock::{
    CatchPart, Composition, Definition, Index, LikelihoodWeight, ObservationKind, Observed, ParameterId, Stock,
};

/// Each of a fleet's kinds of data in turn.
pub(super) fn each_kind(base: &Base, place: usize) -> Vec<Variant> {
    let fleet = &base.stock.fleets[place];
    let mut variants = Vec::new();
    for observed in fleet.observed.iter().filter(|observed| observed.is_fitted()) {
        let mut definition = base.definition();
        if let Some(edited) = definition.fleets[place].observed.like_mut(observed) {
            *edited.weight_mut() = LikelihoodWeight::of(0.0);
        }
        if let Observed::Index(index) = observed {
            hold_catchability(&mut definition, base, place, index);
        }
        edit::hold(&mut definition, &base.point(), informed_only_by(&base.stock, place, observed));
        variants.push((format!("no {} {}", fleet.name, data_name(observed)), Ok(definition)));
    }
    if fleet.catches.as_ref().is_some_and(|catches| catches.discards.is_some()) {
        let mut definition = base.definition();
        edit::silence_discards(&mut definition.fleets[place]);
        variants.push((format!("no {} discards", fleet.name), Ok(definition)));
    }
    variants
}

/// Absent if no tags are fitted.
pub(super) fn tags(base: &Base) -> Option<Variant> {
    base.stock.counted_tags().first()?;
    let mut definition = base.definition();
    definition.tags.as_mut()?.silence();
    edit::hold(&mut definition, &base.point(), in_section(&base.stock, "tags"));
    Some(("no tags".into(), Ok(definition)))
}

/// Absent if no morph composition is fitted.
pub(super) fn morphs(base: &Base) -> Option<Variant> {
    MorphSample::all(&base.stock).iter().find(|sample| sample.counts())?;
    let mut definition = base.definition();
    definition.morph_compositions.as_mut()?.weight = LikelihoodWeight::of(0.0);
    Some(("no morph compositions".into(), Ok(definition)))
}

/// The name of one fleet's observations of one kind.
pub fn data_name(observed: &Observed) -> String {
    let words = match observed.kind() {
        ObservationKind::Index => "index",
        ObservationKind::Ages => "ages",
        ObservationKind::Lengths => "lengths",
        ObservationKind::Discards => "discards",
        ObservationKind::MeanWeights => "mean weights",
        ObservationKind::SizesAtAge => "sizes at age",
        ObservationKind::SizeFrequencies => "size frequencies",
    };
    with_subset(words, observed.size_method().map_or("", |method| &method.name))
}

/// Catchability stays estimated if another index mirrors it.
fn hold_catchability(definition: &mut Definition, base: &Base, place: usize, index: &Index) {
    let point = base.point();
    edit::hold(definition, &point, index.parts().into_iter().filter_map(|(_, id)| id));
    let is_mirrored =
        base.stock.fleets.iter().filter_map(|other| other.index()).any(|other| other.mirror == Some(place));
    if !is_mirrored {
        edit::anchor(definition, place);
        edit::hold(definition, &point, index.catchability.parameters().into_iter().map(|(_, id)| id));
    }
}

/// The parameters that some data inform.
#[derive(Default)]
struct Informed {
    /// Those that compositions and sizes at age inform.
    by_samples: BTreeSet<ParameterId>,
    /// Those of retention, whose level only totals of discards inform.
    by_totals: BTreeSet<ParameterId>,
}

impl Informed {
    fn add(&mut self, stock: &Stock, fleet: usize, observed: &Observed) {
        match observed {
            Observed::Index(_) | Observed::MeanWeights(_) => {}
            Observed::Discards(_) => self.by_totals.extend(retention_of(stock, fleet)),
            Observed::SizesAtAge(_) => self.by_samples.extend(in_section(stock, "growth")),
            Observed::Ages(_) | Observed::Lengths(_) | Observed::SizeFrequencies(_) => {
                self.add_compositions(stock, fleet, observed);
            }
        }
    }

    /// Age at length says nothing of selectivity at length, and marginal ages say little of growth.
    fn add_compositions(&mut self, stock: &Stock, fleet: usize, observed: &Observed) {
        let Some(settings) = observed.compositions() else { return };
        let rows: Vec<&Composition> = settings.observations.iter().filter(|row| row.used).collect();
        let is_of_ages = observed.kind() == ObservationKind::Ages;
        let informed = &mut self.by_samples;
        informed.extend(selectivity_of(stock, fleet));
        informed.extend(rows.iter().filter_map(|row| stock.ln_theta(settings.of_part(row.part))));
        if rows.iter().any(|row| row.lengths.is_none()) {
            let sources = edit::length_selectivity_sources(stock, fleet);
            informed.extend(sources.flat_map(|source| edit::length_selectivity_parameters(&stock.fleets[source])));
        }
        if rows.iter().any(|row| row.lengths.is_none() && row.part == CatchPart::Discarded) {
            informed.extend(retention_of(stock, fleet));
        }
        if !is_of_ages || rows.iter().any(|row| row.lengths.is_some()) {
            informed.extend(in_section(stock, "growth"));
        }
        if is_of_ages {
            informed.extend(in_section(stock, "ageing_error"));
        }
    }
}

/// The parameters that one fleet's data of one kind inform, and that no other data inform in the same way.
fn informed_only_by(stock: &Stock, place: usize, left_out: &Observed) -> Vec<ParameterId> {
    let mut own = Informed::default();
    own.add(stock, place, left_out);
    let mut others = Informed::default();
    for (other, fleet) in stock.fleets.iter().enumerate() {
        for observed in fleet.observed.iter() {
            if observed.is_fitted() && !std::ptr::eq(observed, left_out) {
                others.add(stock, other, observed);
            }
        }
    }
    own.by_samples.difference(&others.by_samples).chain(own.by_totals.difference(&others.by_totals)).copied().collect()
}

/// Every parameter that a fleet's selectivity at age depends on: its own, and those of any fleet or blocks that it takes.
fn selectivity_of(stock: &Stock, fleet: usize) -> Vec<ParameterId> {
    let sources = edit::selectivity_sources(stock, fleet);
    let blocks: BTreeSet<usize> =
        stock.calendar.years().filter_map(|year| edit::selectivity_block(stock, fleet, year)).collect();
    let of_blocks = blocks.into_iter().flat_map(|block| edit::form_parameters(&stock.selectivity_blocks[block].form));
    sources.flat_map(|source| edit::selectivity_parameters(&stock.fleets[source])).chain(of_blocks).collect()
}

fn retention_of(stock: &Stock, fleet: usize) -> Vec<ParameterId> {
    let sources = edit::retention_sources(stock, fleet).into_iter();
    sources.flat_map(|source| edit::retention_parameters(&stock.fleets[source])).collect()
}

/// The estimated parameters in one section of a model file, for every growth pattern.
fn in_section(stock: &Stock, section: &str) -> Vec<ParameterId> {
    stock.estimated().filter(|(_, parameter)| parameter.process() == section).map(|(id, _)| id).collect()
}
