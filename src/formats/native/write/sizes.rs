//! The settings of total discards, mean weights and size compositions, the size methods, and modelled ageing error.

use super::observations::{compositions, errors};
use super::parameter::varying;
use crate::formats::native::keys::{mean_weight, size_method, total_discards};
use crate::formats::native::tree::Node;
use crate::stock::{Fleet, IndexErrors, MeanWeights, ObservationKind, Stock, TotalDiscards};

pub(super) fn total_discards(discards: &TotalDiscards) -> Node {
    errors(&discards.errors, IndexErrors::FOR_MEASUREMENTS).followed_by(total_discards::write_fields(discards))
}

pub(super) fn mean_weights(weights: &MeanWeights) -> Node {
    errors(&weights.errors, IndexErrors::FOR_MEASUREMENTS).followed_by(mean_weight::write_fields(weights))
}

/// A fleet's settings for each of its methods. Absent if it has none.
pub(super) fn size_compositions(stock: &Stock, fleet: &Fleet) -> Option<Node> {
    let kind = ObservationKind::SizeFrequencies;
    let by_method =
        fleet.size_frequencies().map(|sizes| (&sizes.method.name, compositions(stock, &sizes.compositions, kind)));
    Some(Node::from_iter(by_method)).filter(|node| !node.entries().is_empty())
}

pub(super) fn size_methods(stock: &Stock) -> Node {
    let mut section = Node::table();
    for method in stock.fleets.iter().flat_map(Fleet::size_frequencies).map(|sizes| &sizes.method) {
        let node = Node::table()
            .put(size_method::UNIT, &method.unit)
            .put(size_method::BINS, &method.bins)
            .put(size_method::INCLUDES_SMALLER, &method.includes_smaller)
            .put(size_method::IN_BIOMASS, &method.in_biomass);
        section.set(&method.name, node);
    }
    section
}

pub(super) fn modelled_ageing_errors(stock: &Stock) -> Node {
    let mut section = Node::table();
    for error in &stock.ageing.errors {
        if let Some(curves) = &error.curves {
            let parts = curves.parts().into_iter().map(|(key, part)| (key, varying(stock, part)));
            section.set(&error.name, Node::from_iter(parts));
        }
    }
    section
}
