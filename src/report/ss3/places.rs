//! Pairs each of SS3's parameters with the stock's, which an overlay may have rescaled, moved, added or removed.

use std::collections::{BTreeMap, BTreeSet};

use crate::formats::Sources;
use crate::formats::ss3::Slot;
use crate::stock::{ParameterId, Scale, Stock};

/// One number of a stock: a parameter, and a place among its values.
pub(super) type Cell = (ParameterId, usize);

pub(super) struct Place<'a> {
    pub slot: &'a Slot,
    /// On which SS3 holds the values.
    pub scale: Scale,
    /// For each of the slot's values, the stock's own, if it has one.
    pub cells: Vec<Option<Cell>>,
    /// Whether the stock has the parameter at all.
    pub is_kept: bool,
}

/// In the order of the par file.
pub(super) fn places<'a>(stock: &Stock, sources: &'a Sources) -> Vec<Place<'a>> {
    let own: BTreeMap<&str, ParameterId> =
        stock.ordered().filter_map(|(id, parameter)| Some((parameter.label.as_deref()?, id))).collect();
    let base = sources.base_parameters.as_ref().unwrap_or(&stock.parameters);
    let as_read: BTreeMap<&str, ParameterId> =
        base.ids().filter_map(|id| Some((base[id].label.as_deref()?, id))).collect();
    let place = |slot: &'a Slot| {
        let (Some(&id), Some(&base_id)) = (own.get(&*slot.label), as_read.get(&*slot.label)) else {
            return Place { slot, scale: Scale::Natural, cells: vec![None; slot.values.len()], is_kept: false };
        };
        let (present, wanted) = (stock.parameters[id].shape.cells(), base[base_id].shape.cells());
        let find = |place| Some((id, present.binary_search(wanted.get(place)?).ok()?));
        Place { slot, scale: base[base_id].scale, cells: (0..slot.values.len()).map(find).collect(), is_kept: true }
    };
    sources.ss3_parameters.iter().map(place).collect()
}

/// The estimated numbers that SS3 has no parameter for.
pub(super) fn unplaced(stock: &Stock, places: &[Place]) -> Vec<Cell> {
    let placed: BTreeSet<Cell> = places.iter().flat_map(|place| place.cells.iter().flatten().copied()).collect();
    let cells = stock.estimated().flat_map(|(id, parameter)| (0..parameter.values.len()).map(move |place| (id, place)));
    cells.filter(|cell| !placed.contains(cell)).collect()
}
