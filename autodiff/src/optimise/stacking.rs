//! Rows that multiply one matrix are stacked into one product, which reads the matrix and writes its adjoint once.

use std::collections::BTreeMap;

use super::simplify::simplify;
use crate::record::{Arguments, INPUTS, Node, Operation, Recording, View};

/// From so many rows, one product repays the transpose that its backward pass needs.
const FEWEST_ROWS: usize = 3;

/// What the products of a stack have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    matrix: View,
    inner: usize,
    /// The most products of a row on any path to this one. Products of one depth cannot depend on one another.
    depth: usize,
    /// A row that a selection discards may hold NaN, which only a guarded product keeps out of the gradient.
    is_guarded: bool,
}

/// Takes a simplified recording, and gives one.
pub(super) fn stack_products(mut recording: Recording) -> Recording {
    let stacks = stacks(&recording);
    if stacks.is_empty() {
        return recording;
    }
    let nodes = &mut recording.nodes;
    for (Likeness { matrix, inner, .. }, members) in stacks {
        let columns = matrix.len / inner;
        let rows: Vec<_> = members.iter().map(|&member| nodes[member].arguments[0]).collect();
        let stack = View { node: nodes.len(), start: 0, len: rows.len() * inner };
        nodes.push(Node::new(Operation::Concat, &rows, stack.len));
        let product = View { node: nodes.len(), start: 0, len: rows.len() * columns };
        nodes.push(Node::new(Operation::MatrixProduct { inner }, &[stack, matrix], product.len));
        for (row, member) in members.into_iter().enumerate() {
            nodes[member] = Node::new(Operation::Concat, &[product.part(row * columns, columns)], columns);
        }
    }
    simplify(&in_order_of_need(recording))
}

fn stacks(recording: &Recording) -> BTreeMap<Likeness, Vec<usize>> {
    let uses = recording.uses(recording.results());
    let is_guarded = recording.behind_selections();
    let mut depths: Vec<usize> = Vec::new();
    let mut stacks = BTreeMap::<_, Vec<usize>>::new();
    for (index, node) in recording.nodes.iter().enumerate() {
        let mut depth = node.arguments.iter().map(|view| depths[view.node]).max().unwrap_or(0);
        if let (&Operation::MatrixProduct { inner }, &[left, matrix]) = (&node.operation, &node.arguments[..])
            && left.len == inner
            && uses[index] > 0
        {
            depth += 1;
            stacks.entry(Likeness { matrix, inner, depth, is_guarded: is_guarded[index] }).or_default().push(index);
        }
        depths.push(depth);
    }
    stacks.retain(|_, members| members.len() >= FEWEST_ROWS);
    stacks
}

/// Moves each node that an earlier one reads to just before that one.
fn in_order_of_need(recording: Recording) -> Recording {
    let mut places = vec![None; recording.nodes.len()];
    let mut nodes = Vec::with_capacity(places.len());
    let mut pending: Vec<_> = (INPUTS..recording.nodes.len()).rev().collect();
    while let Some(index) = pending.pop() {
        if places[index].is_some() {
            continue;
        }
        let node = &recording.nodes[index];
        let arguments = node.arguments.iter().map(|&view| Some(View { node: places[view.node]?, ..view }));
        if let Some(arguments) = arguments.collect::<Option<Arguments>>() {
            places[index] = Some(nodes.len());
            nodes.push(Node::new(node.operation.clone(), &arguments, node.len));
        } else {
            pending.push(index);
            pending.extend(node.arguments.iter().rev().map(|view| view.node));
        }
    }
    let moved = |view: View| View { node: places[view.node].expect("every node has been placed"), ..view };
    Recording {
        nodes,
        objective: moved(recording.objective),
        outputs: recording.outputs.into_iter().map(moved).collect(),
    }
}
