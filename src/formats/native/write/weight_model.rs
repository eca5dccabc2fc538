//! The model of a fishery's weight at age, and its samples.

use super::parameter::parameter;
use crate::formats::native::keys::{Setting, weight_effects, weight_model};
use crate::formats::native::tree::Node;
use crate::formats::table::{Table, text_cell};
use crate::stock::{Stock, WeightModel};

pub(super) fn section(stock: &Stock, model: &WeightModel) -> Node {
    let mut node = Node::table()
        .with(weight_model::FLEET, stock.fleets[model.fleet].name.write())
        .put(weight_model::FIRST_YEAR, &model.first_year)
        .put(weight_model::AGES, &model.ages)
        .put(weight_model::OLD_AGE, &model.old_age)
        .put(weight_model::CURVE_WEIGHT, &model.curve_weight)
        .put(weight_model::HELD_YEAR, &model.held_year);
    for (key, id) in WeightModel::CURVE.into_iter().zip(model.curve) {
        node.set(key, parameter(stock, id));
    }
    for (key, effects) in WeightModel::EFFECTS.into_iter().zip(model.effects) {
        node.set(key, parameter(stock, effects.values).with(weight_effects::SD, parameter(stock, effects.sd)));
    }
    let mut scales = Node::table();
    for source in &model.sources {
        let by_age = model.ages.clone().zip(source.scales.iter().map(|&id| parameter(stock, id)));
        scales = scales.with_filled(&source.name, by_age.collect());
    }
    node.with_filled(weight_model::SCALES, scales)
}

pub(super) fn samples(model: &WeightModel) -> Table {
    let mut table = Table::new(&["name", "year", "quantity"], model.ages.clone());
    for source in &model.sources {
        for sample in &source.samples {
            for (quantity, values) in [("mean", &sample.means), ("se", &sample.errors)] {
                table.push(&sample.origin, [text_cell(&source.name), sample.year.to_string(), quantity.into()], values);
            }
        }
    }
    table
}
