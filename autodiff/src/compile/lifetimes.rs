//! How long each value is needed.

use super::Layout;
use super::transposes::transposed_columns;
use crate::record::{Binary, Function, Operation, View};

/// The nodes between which a value is needed, if only the forward pass reads it.
#[derive(Clone, Copy)]
pub(super) struct Lifetime {
    pub first: usize,
    pub last: usize,
}

/// One for each node that has space of its own, and needs it for only a part of the forward pass. A concatenation's
/// lifetime covers those of its guests.
pub(super) fn lifetimes(layout: &Layout<'_>) -> Vec<Option<Lifetime>> {
    let nodes = &layout.recording.nodes;
    let mut lifetimes: Vec<_> = (0..nodes.len()).map(|index| Some(Lifetime { first: index, last: index })).collect();
    for view in layout.recording.results() {
        lifetimes[view.node] = None;
    }
    for (index, node) in nodes.iter().enumerate() {
        for view in &node.arguments {
            if let Some(lifetime) = &mut lifetimes[view.node] {
                lifetime.last = index;
            }
        }
        if is_preloaded(layout, index) {
            lifetimes[index] = None;
        }
        for view in read_backward(layout, index) {
            lifetimes[view.node] = None;
        }
    }
    // A host comes after its guests, and may be a guest itself.
    for (guest, place) in layout.hosts.iter().enumerate() {
        if let Some(place) = place {
            let both = lifetimes[guest].take().zip(lifetimes[place.node]);
            lifetimes[place.node] =
                both.map(|(a, b)| Lifetime { first: a.first.min(b.first), last: a.last.max(b.last) });
        }
    }
    lifetimes
}

/// Whether any of a node is written before the forward pass starts, or, as a kernel may leave it, not at all.
fn is_preloaded(layout: &Layout<'_>, index: usize) -> bool {
    let nodes = &layout.recording.nodes;
    let is_constant = |view: &View| matches!(nodes[view.node].operation, Operation::Constant(_));
    match nodes[index].operation {
        Operation::Inputs | Operation::Constant(_) | Operation::Kernel(_) => true,
        Operation::Concat => nodes[index].arguments.iter().any(is_constant),
        _ => false,
    }
}

/// The values that the backward pass reads at a node.
fn read_backward(layout: &Layout<'_>, index: usize) -> Vec<View> {
    if !layout.is_differentiated(index) {
        return Vec::new();
    }
    let node = &layout.recording.nodes[index];
    let arguments = &node.arguments[..];
    let result = layout.whole(index);
    match node.operation {
        Operation::Function(Function::Exp | Function::Decay) => vec![result],
        Operation::Function(Function::Ln) | Operation::Select | Operation::RowMax => vec![arguments[0]],
        Operation::Binary(Binary::Mul)
        | Operation::MulAdd { .. }
        | Operation::Dot
        | Operation::MatrixProduct { .. } => {
            let pairs = [(arguments[0], arguments[1]), (arguments[1], arguments[0])].into_iter();
            pairs.filter(|(_, other)| layout.is_differentiated(other.node)).map(|(factor, _)| factor).collect()
        }
        Operation::Binary(Binary::Div | Binary::Pow | Binary::Min | Binary::Max) | Operation::Kernel(_) => {
            [arguments, &[result]].concat()
        }
        Operation::Gather(_) if transposed_columns(node).is_some() => vec![arguments[0], result],
        Operation::Inputs
        | Operation::Constant(_)
        | Operation::Function(_)
        | Operation::Binary(Binary::Add | Binary::Sub)
        | Operation::Sum
        | Operation::Concat
        | Operation::Gather(_)
        | Operation::Linear { .. }
        | Operation::RowSums
        | Operation::RowCumsum { .. }
        | Operation::RepeatEach
        | Operation::MapRows { .. }
        | Operation::ShiftIn => Vec::new(),
    }
}
