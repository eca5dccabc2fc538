//! Pairs each of SS3's parameters with the stock's, which an overlay may have rescaled, moved, added or removed.

use std::collections::{BTreeMap, BTreeSet};

use crate::formats::Sources;
use crate::formats::ss3::Slot;
use crate::stock::{ParameterId, Scale, Stock};

/// One number of a stock: a parameter, and a place among its values.
pub(super) type Cell = (ParameterId, usize);

/// One of SS3's parameters, with the stock's numbers that fill it.
pub(super) struct Place<'a> {
    pub slot: &'a Slot,
    /// The scale on which SS3 holds the values.
    pub scale: Scale,
    /// For each of the slot's values, the stock's number, if it has one.
    pub cells: Vec<Option<Cell>>,
    /// Whether the stock has the parameter at all.
    pub is_kept: bool,
}

/// SS3's parameters, in the order of the par file.
pub(super) fn places<'a>(stock: &Stock, sources: &'a Sources) -> Vec<Place<'a>> {
    let in_stock: BTreeMap<&str, ParameterId> =
        stock.ordered().filter_map(|(id, parameter)| Some((parameter.label.as_deref()?, id))).collect();
    let base = sources.ss3.base_parameters.as_ref().unwrap_or(&stock.parameters);
    let in_base: BTreeMap<&str, ParameterId> =
        base.ids().filter_map(|id| Some((base[id].label.as_deref()?, id))).collect();
    let mut places = Vec::new();
    for slot in &sources.ss3.parameters {
        let Some((&id, &base_id)) = in_stock.get(&*slot.label).zip(in_base.get(&*slot.label)) else {
            places.push(Place { slot, scale: Scale::Natural, cells: vec![None; slot.values.len()], is_kept: false });
            continue;
        };
        // An overlay may have changed a series' years or ages, so each value is matched by those.
        let stock_cells = stock.parameters[id].shape.cells();
        let base_cells = base[base_id].shape.cells();
        let matching = |index| Some((id, stock_cells.binary_search(base_cells.get(index)?).ok()?));
        let cells = (0..slot.values.len()).map(matching).collect();
        places.push(Place { slot, scale: base[base_id].scale, cells, is_kept: true });
    }
    places
}

/// The estimated numbers that SS3 has no parameter for.
pub(super) fn unplaced(stock: &Stock, places: &[Place]) -> Vec<Cell> {
    let placed: BTreeSet<Cell> = places.iter().flat_map(|place| place.cells.iter().flatten().copied()).collect();
    let cells = stock.estimated().flat_map(|(id, parameter)| (0..parameter.values.len()).map(move |place| (id, place)));
    cells.filter(|cell| !placed.contains(cell)).collect()
}
