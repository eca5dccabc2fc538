//! The sets of compositions that each have one weight: a fleet's ages, its lengths, or its sizes by one method.

use crate::model::CompositionSample;
use crate::stock::{CatchPart, Compositions, Definition, ObservationKind, Observed, Stock};

pub(super) struct CompositionSet<'a> {
    /// The fleet's place in the stock.
    pub fleet: usize,
    pub fleet_name: &'a str,
    pub observed: &'a Observed,
    pub settings: &'a Compositions,
    /// Those that have a part in the likelihood. There is at least one.
    pub samples: Vec<CompositionSample<'a>>,
}

impl<'a> CompositionSet<'a> {
    /// Kind by kind, and within each, fleet by fleet.
    pub fn fitted(stock: &'a Stock) -> Vec<Self> {
        let mut sets = Vec::new();
        for (fleet, observed) in ObservationKind::ALL.into_iter().flat_map(|kind| stock.observed(kind)) {
            let Some(settings) = observed.compositions() else { continue };
            let mut samples = CompositionSample::of_observed(stock, fleet, observed);
            samples.retain(CompositionSample::counts);
            if !samples.is_empty() {
                sets.push(Self { fleet, fleet_name: &stock.fleets[fleet].name, observed, settings, samples });
            }
        }
        sets
    }

    /// Its name among the weights.
    pub fn key(&self) -> String {
        weight_key(self.fleet_name, self.observed)
    }

    /// For messages, what one of its rows is called.
    pub fn noun(&self) -> &'static str {
        match self.observed.kind() {
            ObservationKind::Lengths => "length composition",
            ObservationKind::SizeFrequencies => "size frequency",
            _ => "composition",
        }
    }

    /// For messages, what its bins are of.
    pub fn quantity(&self) -> &'static str {
        match self.observed.kind() {
            ObservationKind::Lengths => "length",
            ObservationKind::SizeFrequencies => "size",
            _ => "age",
        }
    }

    /// The same set's settings and rows in an edited copy of the stock.
    pub fn edited_in<'d>(&self, definition: &'d mut Definition) -> Option<&'d mut Compositions> {
        definition.fleets[self.fleet].observed.like_mut(self.observed)?.compositions_mut()
    }
}

/// The name of some compositions among the weights: the fleet's for ages, and otherwise their table in a model file.
pub fn weight_key(fleet: &str, observed: &Observed) -> String {
    if observed.kind() == ObservationKind::Ages {
        return fleet.to_owned();
    }
    observed.composition_section(fleet, CatchPart::All)
}

/// Edits the settings of some compositions, and those of each part of the catch that has its own.
pub(super) fn edit_each_part(compositions: &mut Compositions, mut edit: impl FnMut(&mut Compositions)) {
    edit(compositions);
    compositions.by_part.values_mut().for_each(edit);
}
