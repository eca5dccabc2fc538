//! A whole stock as a tree, in the order in which its file is read.

use super::parameter::varying;
use super::{fleet, population, projection, settings, tables, weight_model};
use crate::formats::native::tree::{Node, Value, join};
use crate::formats::native::vocabulary::FORMAT_VERSION;
use crate::stock::{Origin, Stock, Units};

/// The tree keeps the origins that the stock has.
pub(in crate::formats::native) fn tree(stock: &Stock) -> Node {
    let unused = stock.unused.iter().map(|idle| {
        let name = &stock.parameters[idle.base].name;
        (name.strip_prefix("unused.").unwrap_or(name), varying(stock, idle))
    });
    let (own, usual) = (&stock.units, Units::default());
    let units = Node::table()
        .unless("mass", &*own.mass, &usual.mass)
        .unless("numbers", &*own.numbers, &usual.numbers)
        .unless("spawning", &*own.spawning, &own.mass);
    let root = Node::table()
        .with("format_version", FORMAT_VERSION)
        .with("name", stock.name.as_str())
        .with_filled("units", units)
        .with("calendar", settings::calendar(stock))
        .with("tables", tables::all(stock))
        .with("fleets", fleet::kinds(stock));
    let mut root = fleet::sections(stock, population::sections(stock, root))
        .with_some("weight_model", stock.weight_model.as_ref().map(|own| weight_model::section(stock, own)))
        .with("fishing", settings::fishing(stock))
        .with_filled("objective", settings::objective(stock))
        .with("reference_points", projection::reference(stock))
        .with("projection", projection::projection(stock))
        .with_filled("management", settings::management(&stock.management))
        .with_filled("unused", unused.collect());
    place(stock, &mut root, String::new(), None);
    root
}

/// Gives each node its key, and the origin of the parameter that holds it or else that of its setting.
fn place(stock: &Stock, node: &mut Node, key: String, parameter: Option<&Origin>) {
    let own = Some(node.origin.clone()).filter(|origin| *origin != Origin::default());
    let parameter = own.as_ref().or(parameter);
    node.origin = parameter.cloned().unwrap_or_else(|| stock.locate(&key));
    for (name, child) in node.entries_mut() {
        place(stock, child, join(&key, name), parameter);
    }
    if let Value::List(items) = &mut node.value {
        items.iter_mut().for_each(|item| place(stock, item, key.clone(), parameter));
    }
    node.key = key;
}
