//! A whole stock as a tree, in the order in which its file is read.

use super::parameter::varying;
use super::{fleet, population, projection, settings, tables, tags, weight_model};
use crate::formats::native::keys::{Setting, morph_composition, top};
use crate::formats::native::tree::{Node, Value, join};
use crate::formats::native::vocabulary::FORMAT_VERSION;
use crate::stock::{Origin, Stock};

/// The tree keeps the origins that the stock has.
pub(in crate::formats::native) fn tree(stock: &Stock) -> Node {
    let unused = stock.unused.iter().map(|idle| {
        let name = &stock.parameters[idle.base].name;
        (name.strip_prefix("unused.").unwrap_or(name), varying(stock, idle))
    });
    let root = Node::table()
        .with(top::FORMAT_VERSION, FORMAT_VERSION.write())
        .put(top::NAME, &stock.name)
        .with_filled(top::UNITS, settings::units(&stock.units))
        .with(top::CALENDAR, settings::calendar(stock))
        .with(top::TABLES, tables::all(stock))
        .with(top::FLEETS, fleet::settings(stock));
    let mut root = fleet::sections(stock, population::sections(stock, root))
        .with_some(top::WEIGHT_MODEL, stock.weight_model.as_ref().map(|model| weight_model::section(stock, model)))
        .with_some(top::TAGS, stock.tags.as_ref().map(|given| tags::section(stock, given)))
        .with_some(top::MORPH_COMPOSITION, stock.morph_compositions.as_ref().map(morph_composition::write_fields))
        .with(top::FISHING, settings::fishing(stock))
        .with_filled(top::OBJECTIVE, settings::objective(stock))
        .with(top::REFERENCE_POINTS, projection::reference(stock))
        .with(top::PROJECTION, projection::projection(stock))
        .with_filled(top::MANAGEMENT, settings::management(&stock.management))
        .with_filled(top::UNUSED, unused.collect());
    locate(stock, &mut root, String::new(), None);
    root
}

/// Gives each node its key, and the origin of the parameter that holds it or else that of its setting.
fn locate(stock: &Stock, node: &mut Node, key: String, parameter: Option<&Origin>) {
    let given = Some(node.origin.clone()).filter(|origin| *origin != Origin::default());
    let parameter = given.as_ref().or(parameter);
    node.origin = parameter.cloned().unwrap_or_else(|| stock.locate(&key));
    for (name, child) in node.entries_mut() {
        locate(stock, child, join(&key, name), parameter);
    }
    if let Value::List(items) = &mut node.value {
        for item in items {
            locate(stock, item, key.clone(), parameter);
        }
    }
    node.key = key;
}
