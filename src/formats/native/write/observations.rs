//! The settings and parameters of a fleet's index and compositions.

use super::parameter::{parameter, varying};
use crate::formats::native::keys::parameter::{FIXED, VALUE};
use crate::formats::native::keys::{ERRORS_KEY, Setting, catchability, composition, index};
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::{Word, theta_section};
use crate::stock::{
    CatchPart, CompositionErrors, Compositions, Distribution, Errors, Index, IndexErrors, ObservationKind, Stock,
    ThetaSource,
};

/// The order of the keys that follow an index's units and distribution.
const INDEX_ORDER: [&str; 13] = [
    index::PARAMETER.name,
    index::MIRROR,
    index::MIRROR_ADDS.name,
    index::FLOATS_TO_MEAN.name,
    index::ADDED_SD.name,
    index::CV_MULTIPLIER.name,
    index::ALSO_FLOATS_ON.name,
    index::WEIGHT.name,
    index::EXPONENT,
    index::POWER,
    index::OFFSET,
    index::EXTRA_SD,
    index::MIRRORED,
];

/// The order of the keys that follow the distribution of compositions.
const COMPOSITION_ORDER: [&str; 13] = [
    composition::OMITTED_BINS.name,
    composition::PADDING.name,
    composition::SHARES_BEFORE_AGEING_ERROR.name,
    composition::COMBINED_BINS.name,
    composition::MERGED_BINS.name,
    composition::TAIL_COMPRESSION.name,
    composition::ADDED_CONSTANT.name,
    composition::SAMPLE_SIZE_MULTIPLIER.name,
    composition::MINIMUM_SAMPLE_SIZE.name,
    composition::WEIGHT.name,
    composition::SATURATING.name,
    composition::THETA_FROM,
    composition::LN_THETA,
];

pub(super) fn catchability(stock: &Stock, index: &Index) -> Node {
    let mut node = varying(stock, &index.catchability).put(catchability::FLOATING, &index.floating);
    // A floating value reads as fixed without saying so, unless it has a prior.
    if index.floating
        && stock.parameters[index.catchability.base].prior.is_none()
        && let Some(value) = node.remove(FIXED.name)
    {
        node.set(VALUE.name, value);
    }
    node
}

pub(super) fn index(stock: &Stock, index: &Index) -> Node {
    let settings = index::write_fields(index)
        .with_some(index::MIRROR, index.mirror.map(|other| stock.fleets[other].name.write()))
        .with_some(index::EXPONENT, index.exponent.map(|id| parameter(stock, id)))
        .with_some(index::POWER, index.power.map(|id| parameter(stock, id)))
        .with_some(index::OFFSET, index.offset.map(|id| parameter(stock, id)))
        .with_some(index::MIRRORED, index.mirrored.map(|id| parameter(stock, id)))
        .with_some(index::EXTRA_SD, index.extra_sd.map(|id| parameter(stock, id)));
    Node::table()
        .put(index::UNITS, &index.units)
        .followed_by(errors(&index.errors, IndexErrors::CHOICES))
        .followed_by(settings.in_order(&INDEX_ORDER))
}

pub(super) fn compositions(stock: &Stock, given: &Compositions, kind: ObservationKind) -> Node {
    let settings = composition::write_fields(given)
        .with_some(composition::THETA_FROM, given.theta_from.map(|source| theta_source(stock, source, kind).write()))
        .with_some(composition::LN_THETA, given.ln_theta.map(|id| parameter(stock, id)));
    let by_part = given.by_part.iter().map(|(part, of_part)| (part.word(), compositions(stock, of_part, kind)));
    errors(&given.errors, CompositionErrors::CHOICES)
        .followed_by(settings.in_order(&COMPOSITION_ORDER))
        .followed_by(by_part.collect())
}

/// A fleet's name is enough for its whole catch's ages or lengths, if the compositions that share them are of that kind.
fn theta_source(stock: &Stock, source: ThetaSource, kind: ObservationKind) -> String {
    let fleet = &stock.fleets[source.fleet];
    if source.kind == kind && source.part == CatchPart::All && kind != ObservationKind::SizeFrequencies {
        return fleet.name.clone();
    }
    let method = fleet.size_frequencies().nth(source.method).map_or("", |sizes| &sizes.method.name);
    theta_section(source, &fleet.name, method)
}

/// The distribution's word, unless it is the first of `choices`, and the keys that it declares.
pub(super) fn errors<D: Distribution + ?Sized>(errors: &Errors<D>, choices: &[&D]) -> Node {
    let mut node = Node::table();
    if errors.distribution.word() != choices[0].word() {
        node.set(ERRORS_KEY, errors.distribution.word());
    }
    for (key, value) in errors.settings() {
        node.set(key.name, value.write());
    }
    node
}
