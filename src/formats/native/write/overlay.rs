//! Writes a small model file that changes some parameters of its `base`.

use super::layout::key;
use super::model::tree;
use crate::formats::native::tree::Node;
use crate::formats::table::number_text;
use crate::stock::{Restraint, Stock};

/// The lines that restrain each of some parameters, by name, over the model in the folder `base`.
pub fn overlay(stock: &Stock, base: &str, restraints: &[(String, Restraint)]) -> String {
    let root = tree(stock);
    let mut text = format!("base = {}\n\n", toml_edit::Value::from(base));
    for (name, restraint) in restraints {
        let key = dotted_key(&root, name).unwrap_or_else(|| name.clone());
        text += &match *restraint {
            Restraint::Fixed(value) => format!("{key}.fixed = {}\n", number_text(value)),
            Restraint::Normal { mean, sd } => {
                format!("{key}.prior = {{ normal = {{ mean = {}, sd = {} }} }}\n", number_text(mean), number_text(sd))
            }
        };
    }
    text
}

/// A parameter's name as a TOML key. Only the tree tells the dots between its parts from those in a fleet's name.
fn dotted_key(node: &Node, name: &str) -> Option<String> {
    node.entries().iter().find_map(|(part, below)| match name.strip_prefix(part.as_str())? {
        "" => Some(key(part)),
        rest => Some(format!("{}.{}", key(part), dotted_key(below, rest.strip_prefix('.')?)?)),
    })
}
