//! The groups of the data that are measured on samples of fish, and of the settings that come and go with them.

use std::collections::BTreeMap;

use super::groups::{Group, Pair};
use crate::formats::native::keys::{length_tables, tables, top};
use crate::stock::{Fleet, ObservationKind, SizeMethod, Stock};

/// Each kind of sample, with its table and the section of its settings.
const KINDS: [(ObservationKind, &str, &str); 6] = [
    (ObservationKind::Ages, tables::COMPOSITIONS, top::COMPOSITION),
    (ObservationKind::Lengths, length_tables::LENGTH_COMPOSITIONS, top::LENGTH_COMPOSITION),
    (ObservationKind::Discards, length_tables::TOTAL_DISCARDS, top::TOTAL_DISCARDS),
    (ObservationKind::MeanWeights, length_tables::MEAN_WEIGHTS, top::MEAN_WEIGHT),
    (ObservationKind::SizesAtAge, length_tables::SIZES_AT_AGE, top::SIZE_AT_AGE),
    (ObservationKind::SizeFrequencies, length_tables::SIZE_COMPOSITIONS, top::SIZE_COMPOSITION),
];

pub(super) fn kind_of_table(table: &str) -> Option<ObservationKind> {
    KINDS.iter().find(|(_, known, _)| *known == table).map(|&(kind, _, _)| kind)
}

pub(super) fn kind_of_section(section: &str) -> Option<ObservationKind> {
    KINDS.iter().find(|(_, _, known)| *known == section).map(|&(kind, _, _)| kind)
}

/// A model without bins has no rows that the other's could clash with.
fn agree(old: &[f64], new: &[f64]) -> bool {
    old == new || old.is_empty() || new.is_empty()
}

fn size_methods(stock: &Stock) -> BTreeMap<&String, &SizeMethod> {
    stock.fleets.iter().flat_map(Fleet::size_frequencies).map(|sizes| (&sizes.method.name, &sizes.method)).collect()
}

impl Pair<'_> {
    /// Whether only the new model has length bins, so that nothing by length can come before its settings.
    pub fn gains_lengths(&self) -> bool {
        self.old.stock.dimensions.length_bins.is_empty() && !self.new.stock.dimensions.length_bins.is_empty()
    }

    /// The group of a fleet's observations of one kind.
    pub fn of_kind(&self, kind: ObservationKind, fleet: usize) -> Group {
        let old = self.old.stock;
        let new = self.new.stock;
        let same_age_bins = agree(&old.ageing.bins, &new.ageing.bins);
        match kind {
            ObservationKind::Index => Group::Index(fleet),
            ObservationKind::Ages | ObservationKind::SizesAtAge if self.ties_ages_to_settings() => Group::Settings,
            ObservationKind::Ages if same_age_bins => Group::Ages(fleet),
            ObservationKind::Ages => Group::AllAges,
            _ if self.gains_lengths() => Group::Settings,
            ObservationKind::Discards => Group::Discards(fleet),
            ObservationKind::Lengths if agree(&old.data_length_bins, &new.data_length_bins) => Group::Lengths(fleet),
            ObservationKind::Lengths => Group::AllLengths,
            ObservationKind::SizesAtAge if !same_age_bins => Group::AllAges,
            ObservationKind::SizeFrequencies if size_methods(old) != size_methods(new) => Group::Settings,
            ObservationKind::MeanWeights | ObservationKind::SizesAtAge | ObservationKind::SizeFrequencies => {
                Group::Sizes(fleet)
            }
        }
    }

    /// Whether all data by age have to change with the settings. Ages at length name the population's length bins.
    fn ties_ages_to_settings(&self) -> bool {
        let old = self.old.stock;
        let new = self.new.stock;
        let mut ages = old.fleets.iter().chain(&new.fleets).flat_map(Fleet::composition_rows);
        let same_bins = old.dimensions.length_bins == new.dimensions.length_bins;
        !self.same_ages || (!same_bins && ages.any(|row| row.lengths.is_some()))
    }
}
