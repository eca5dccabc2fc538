//! The adjoints that are known before any replay: the weights of the terms of an objective that is a weighted sum.

use crate::record::{Binary, Node, Operation, Recording, View};

/// For each node of one element that the objective reads through sums and constant factors alone, the objective's slope
/// by that node. `uses` counts how often each node is read on the way to the objective.
pub(super) fn seeds(recording: &Recording, uses: &[usize]) -> Vec<Option<f64>> {
    let mut slopes = vec![0.0; uses.len()];
    let mut linear_uses = vec![0; uses.len()];
    slopes[recording.objective.node] = 1.0;
    linear_uses[recording.objective.node] = 1;
    let mut seeds = vec![None; uses.len()];
    for (index, node) in recording.nodes.iter().enumerate().rev() {
        if node.len != 1 || node.arguments.is_empty() || uses[index] == 0 || linear_uses[index] != uses[index] {
            continue;
        }
        seeds[index] = Some(slopes[index]);
        for (argument, slope) in node.arguments.iter().zip(constant_slopes(recording, node)) {
            if let Some(slope) = slope {
                slopes[argument.node] += slopes[index] * slope;
                linear_uses[argument.node] += 1;
            }
        }
    }
    seeds
}

/// The slope of a node of one element by each of its arguments, where that is constant.
fn constant_slopes(recording: &Recording, node: &Node) -> [Option<f64>; 3] {
    let constant = |view: View| match &recording.nodes[view.node].operation {
        Operation::Constant(values) => Some(values[view.start]),
        _ => None,
    };
    match (&node.operation, &node.arguments[..]) {
        (Operation::Binary(Binary::Add), _) => [Some(1.0), Some(1.0), None],
        (Operation::Binary(Binary::Sub), _) => [Some(1.0), Some(-1.0), None],
        (Operation::Binary(Binary::Mul), &[a, b]) => [constant(b), constant(a), None],
        (&Operation::MulAdd { negate }, &[a, b, _]) => {
            let signed = |factor: f64| if negate { -factor } else { factor };
            [constant(b).map(signed), constant(a).map(signed), Some(1.0)]
        }
        _ => [None; 3],
    }
}
