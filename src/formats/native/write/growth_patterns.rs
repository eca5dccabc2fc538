//! The growth patterns after the first, and platoons.

use super::parameter::parameter;
use super::population::sexed;
use crate::formats::native::keys::{Setting, fecundity, maturity, platoons, top};
use crate::formats::native::tree::Node;
use crate::stock::{GrowthPattern, Maturity, Stock};

/// Adds to the root those of these sections that the stock has.
pub(super) fn sections(stock: &Stock, root: Node) -> Node {
    let biology = &stock.biology;
    let patterns = biology.other_patterns.iter().map(|pattern| growth_pattern(stock, pattern));
    let platoons = biology.platoons.as_ref().map(|given| {
        Node::table().put(platoons::SHARES, &given.shares).with(platoons::SD_RATIO, parameter(stock, given.sd_ratio))
    });
    root.with_filled(top::GROWTH_PATTERNS, (2..).zip(patterns).collect()).with_some(top::PLATOONS, platoons)
}

fn growth_pattern(stock: &Stock, pattern: &GrowthPattern) -> Node {
    let mut node = Node::table();
    for part in stock.biology.pattern_parts() {
        if let Some(own) = pattern.in_place_of(&part.first.female.parameter) {
            insert(&mut node, &part.key.split('.').collect::<Vec<_>>(), sexed(stock, own));
        }
    }
    if let Some(shares) = &pattern.maturity {
        let is_by_age = stock.biology.reproduction.iter().any(|first| matches!(first.maturity, Maturity::AtAge(_)));
        let key = if is_by_age { maturity::AT_AGE.name } else { maturity::AT_LENGTH.name };
        insert(&mut node, &[top::MATURITY, key], shares.write());
    }
    if let Some(eggs) = &pattern.fecundity {
        insert(&mut node, &[top::FECUNDITY, fecundity::VALUES.name], eggs.write());
    }
    node
}

/// Sets the key with these parts, and makes any tables on the way to it.
fn insert(table: &mut Node, path: &[&str], value: Node) {
    let [name, below @ ..] = path else { return };
    if below.is_empty() {
        return table.set(name, value);
    }
    let mut inner = table.get(name).cloned().unwrap_or_else(Node::table);
    insert(&mut inner, below, value);
    table.set(name, inner);
}
