//! The order of the optimiser's passes, and those that need to know how often a node is used.

use super::rows::fuse_rows;
use super::simplify::simplify;
use super::stacking::stack_products;
use crate::record::{Binary, Function, INPUTS, Node, Operation, Recording, View};

pub(crate) fn optimise(recording: &Recording) -> Recording {
    let mut recording = stack_products(simplify(recording));
    fuse(&mut recording);
    fuse_rows(&mut recording);
    remove_dead_code(recording)
}

/// Merges each product or logarithm that is used only once into the node that uses it.
fn fuse(recording: &mut Recording) {
    let uses = recording.uses(recording.results());
    for (index, is_guarded) in recording.behind_selections().into_iter().enumerate() {
        if let Some(node) = fused(recording, &uses, &recording.nodes[index], is_guarded) {
            recording.nodes[index] = node;
        }
    }
}

fn fused(recording: &Recording, uses: &[usize], node: &Node, is_guarded: bool) -> Option<Node> {
    let factors = |view: View| {
        let product = &recording.nodes[view.node];
        (product.operation == Operation::Binary(Binary::Mul) && recording.is_whole(view))
            .then(|| (product.arguments[0], product.arguments[1]))
    };
    let mul_add = |product: View, term: View, negate| {
        let (a, b) = factors(product).filter(|_| uses[product.node] == 1 && product.len == node.len)?;
        Some(Node::new(Operation::MulAdd { negate }, &[a, b, term], node.len))
    };
    let ln_dot = |logarithms: View, weights: View| {
        let ln = &recording.nodes[logarithms.node];
        let is_alone = uses[logarithms.node] == 1 && recording.is_whole(logarithms);
        let is_constant = matches!(recording.nodes[weights.node].operation, Operation::Constant(_));
        (ln.operation == Operation::Function(Function::Ln) && is_alone && is_constant && !is_guarded)
            .then(|| Node::new(Operation::LnDot, &[ln.arguments[0], weights], 1))
    };
    match (&node.operation, &node.arguments[..]) {
        (Operation::Binary(Binary::Add), &[a, b]) => mul_add(b, a, false).or_else(|| mul_add(a, b, false)),
        (Operation::Binary(Binary::Sub), &[a, b]) => mul_add(b, a, true),
        (Operation::Sum, &[product]) => {
            let (a, b) = factors(product).filter(|(a, b)| uses[product.node] == 1 && a.len == b.len)?;
            Some(Node::new(Operation::Dot, &[a, b], 1))
        }
        (Operation::Dot, &[a, b]) => ln_dot(a, b).or_else(|| ln_dot(b, a)),
        (Operation::Function(Function::Exp), &[product]) => {
            let (a, _) = factors(product).filter(|(_, b)| recording.nodes[b.node] == Node::constant(&[-1.0]))?;
            Some(Node::new(Operation::Function(Function::Decay), &[a], node.len))
        }
        _ => None,
    }
}

fn remove_dead_code(recording: Recording) -> Recording {
    let uses = recording.uses(recording.results());
    let mut renumbered = vec![INPUTS; uses.len()];
    let mut nodes = Vec::with_capacity(uses.len());
    for (index, mut node) in recording.nodes.into_iter().enumerate() {
        if index == INPUTS || uses[index] > 0 {
            for view in &mut node.arguments {
                view.node = renumbered[view.node];
            }
            renumbered[index] = nodes.len();
            nodes.push(node);
        }
    }
    let renumber = |view: View| View { node: renumbered[view.node], ..view };
    let outputs = recording.outputs.into_iter().map(renumber).collect();
    Recording { nodes, objective: renumber(recording.objective), outputs }
}
