//! Finds the nodes that a list holds already.

use std::hash::{BuildHasher, Hash};

use super::node::{Bits, have_same_bits};
use super::{Map, Node, Operation, View};

/// The places of nodes in one list, by their hashes. It holds no copy of a node, so a repeat costs no allocation.
#[derive(Default)]
pub(crate) struct KnownNodes(Map<u64, usize>);

impl KnownNodes {
    /// The whole of a node, which is appended to `nodes` unless it is there.
    pub fn intern(&mut self, nodes: &mut Vec<Node>, node: Node) -> View {
        let len = node.len;
        let hash = match &node.operation {
            Operation::Constant(values) => hash(Bits(values)),
            _ => hash(&node),
        };
        let index = self.find(hash, nodes, |known| *known == node).unwrap_or_else(|| append(nodes, node));
        View { node: index, start: 0, len }
    }

    pub fn constant(&mut self, nodes: &mut Vec<Node>, values: &[f64]) -> View {
        let is_same = |node: &Node| matches!(&node.operation, Operation::Constant(own) if have_same_bits(own, values));
        let known = self.find(hash(Bits(values)), nodes, is_same);
        View { node: known.unwrap_or_else(|| append(nodes, Node::constant(values))), start: 0, len: values.len() }
    }

    /// On `None`, the caller appends the node. Two that differ but have one hash are merely not shared.
    fn find(&mut self, hash: u64, nodes: &[Node], is_same: impl Fn(&Node) -> bool) -> Option<usize> {
        let index = *self.0.entry(hash).or_insert(nodes.len());
        nodes.get(index).is_some_and(is_same).then_some(index)
    }
}

/// The seed is fixed, so that a graph always gives the same program.
fn hash(value: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(value)
}

fn append(nodes: &mut Vec<Node>, node: Node) -> usize {
    nodes.push(node);
    nodes.len() - 1
}
