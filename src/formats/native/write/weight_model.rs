//! The model of a fishery's weight at age, and its samples.

use super::parameter::parameter;
use crate::formats::native::tree::Node;
use crate::formats::table::{Table, text_cell};
use crate::stock::{Stock, WeightModel};

pub(super) fn section(stock: &Stock, model: &WeightModel) -> Node {
    let mut node = Node::table()
        .with("fleet", stock.fleets[model.fleet].name.as_str())
        .with("first_year", model.first_year)
        .with("ages", &model.ages)
        .with("old_age", model.old_age)
        .unless("curve_weight", model.curve_weight, 0.0)
        .with_some("held_year", model.held_year);
    for (key, id) in WeightModel::CURVE.into_iter().zip(model.curve) {
        node.set(key, parameter(stock, id));
    }
    for (key, own) in WeightModel::EFFECTS.into_iter().zip(model.effects) {
        node.set(key, parameter(stock, own.values).with("sd", parameter(stock, own.sd)));
    }
    let scaled = model.sources.iter().filter(|own| !own.scales.is_empty());
    let scales = scaled
        .map(|own| (&own.name, model.ages.clone().zip(own.scales.iter().map(|&id| parameter(stock, id))).collect()));
    node.with_filled("scales", scales.collect())
}

pub(super) fn samples(model: &WeightModel) -> Table {
    let mut table = Table::new(&["name", "year", "quantity"], model.ages.clone());
    for source in &model.sources {
        for own in &source.samples {
            for (quantity, values) in [("mean", &own.means), ("se", &own.errors)] {
                table.push(&own.origin, [text_cell(&source.name), own.year.to_string(), quantity.into()], values);
            }
        }
    }
    table
}
