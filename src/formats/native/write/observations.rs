//! The settings and parameters of a fleet's index and age compositions.

use super::parameter::{parameter, varying};
use crate::formats::native::keys::parameter::{FIXED, VALUE};
use crate::formats::native::keys::{ERRORS_KEY, Setting, catchability, composition, index};
use crate::formats::native::tree::Node;
use crate::stock::{CompositionErrors, Compositions, Distribution, Errors, Index, IndexErrors, Stock};

/// The order of the keys that follow an index's units and distribution.
const INDEX_ORDER: [&str; 10] = [
    index::MIRROR,
    index::FLOATS_TO_MEAN.name,
    index::ADDED_SD.name,
    index::CV_MULTIPLIER.name,
    index::ALSO_FLOATS_ON.name,
    index::WEIGHT.name,
    index::EXPONENT,
    index::POWER,
    index::OFFSET,
    index::EXTRA_SD,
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
        .with_some(index::EXTRA_SD, index.extra_sd.map(|id| parameter(stock, id)));
    Node::table()
        .put(index::UNITS, &index.units)
        .followed_by(errors(&index.errors, IndexErrors::CHOICES))
        .followed_by(settings.in_order(&INDEX_ORDER))
}

pub(super) fn compositions(stock: &Stock, compositions: &Compositions) -> Node {
    let settings = composition::write_fields(compositions)
        .with_some(composition::THETA_FROM, compositions.theta_from.map(|other| stock.fleets[other.fleet].name.write()))
        .with_some(composition::LN_THETA, compositions.ln_theta.map(|id| parameter(stock, id)));
    errors(&compositions.errors, CompositionErrors::CHOICES).followed_by(settings.in_order(&COMPOSITION_ORDER))
}

/// The distribution's word, unless it is the first of `choices`, and the keys that it declares.
fn errors<D: Distribution + ?Sized>(errors: &Errors<D>, choices: &[&D]) -> Node {
    let mut node = Node::table();
    if errors.distribution.word() != choices[0].word() {
        node.set(ERRORS_KEY, errors.distribution.word());
    }
    for (key, value) in errors.settings() {
        node.set(key.name, value.write());
    }
    node
}
