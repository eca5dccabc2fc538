//! Sums and products read a repeated row or column where it lies, so that the repetition is never written out.

use crate::record::{Arguments, Binary, Node, Operation, Recording, RowForm, Spread, View};

/// With rows so long and a matrix so large, a loop over rows is as fast as one that reads a repetition from the cache.
/// Otherwise it pays only where it spares writing the repetition.
const LONG_ROW: usize = 8;
const LARGE_MATRIX: usize = 1024;
/// From so many copies of a row, one instruction is faster than one for each.
const FEWEST_COPIES: usize = 3;

pub(super) fn fuse_rows(recording: &mut Recording) {
    let uses = recording.uses(recording.results());
    let is_guarded = recording.behind_selections();
    let is_differentiated = recording.uses([recording.objective]);
    // The backward pass of these forms has no guard against a NaN that a selection has discarded.
    let needs_guard = |index: usize| is_guarded[index] && is_differentiated[index] > 0;
    for index in (0..uses.len()).filter(|&index| uses[index] > 0 && !needs_guard(index)) {
        let node = &recording.nodes[index];
        if let Some(fused) = with_repeats(recording, &uses, node).or_else(|| summed_product(recording, &uses, node)) {
            recording.nodes[index] = fused;
        }
    }
    for node in &mut recording.nodes {
        if let Some(Repetition { source, spread: Spread::Row, columns }) = repetition(node) {
            let operands = [Some(Spread::Row), None, None];
            let form = RowForm { rows: node.len / columns, columns, operands, result: Spread::Whole, negate: false };
            *node = Node::new(Operation::ByRows(form), &[source], node.len);
        }
    }
}

/// A matrix of `columns` columns that repeats `source`.
#[derive(Clone, Copy)]
struct Repetition {
    source: View,
    spread: Spread,
    columns: usize,
}

fn repetition(node: &Node) -> Option<Repetition> {
    let &source = node.arguments.first().filter(|source| source.len > 1)?;
    let is_tiled = || node.arguments.len() >= FEWEST_COPIES && node.arguments.iter().all(|&part| part == source);
    match node.operation {
        Operation::RepeatEach => Some(Repetition { source, spread: Spread::Column, columns: node.len / source.len }),
        Operation::Concat if is_tiled() => Some(Repetition { source, spread: Spread::Row, columns: source.len }),
        _ => None,
    }
}

/// `a`, `b` and `c` of a node that is `c + a b`, and whether it is `c - a b` instead.
fn as_mul_add(node: &Node) -> Option<([Option<View>; 3], bool)> {
    match (&node.operation, &node.arguments[..]) {
        (Operation::Binary(Binary::Add), &[c, a]) => Some(([Some(a), None, Some(c)], false)),
        (Operation::Binary(Binary::Sub), &[c, a]) => Some(([Some(a), None, Some(c)], true)),
        (Operation::Binary(Binary::Mul), &[a, b]) => Some(([Some(a), Some(b), None], false)),
        (&Operation::MulAdd { negate }, &[a, b, c]) => Some(([Some(a), Some(b), Some(c)], negate)),
        _ => None,
    }
}

fn with_repeats(recording: &Recording, uses: &[usize], node: &Node) -> Option<Node> {
    let (views, negate) = as_mul_add(node)?;
    let repetition_of = |view: View| repetition(&recording.nodes[view.node]).filter(|_| recording.is_whole(view));
    let is_large = |found: &Repetition| found.columns >= LONG_ROW && node.len >= LARGE_MATRIX;
    let paying = |&view: &View| repetition_of(view).filter(|found| uses[view.node] == 1 || is_large(found));
    let columns = node.arguments.iter().find_map(paying)?.columns;
    let operand = |view: View| match repetition_of(view) {
        Some(found) if found.columns == columns => (found.source, found.spread),
        _ => (view, if view.len == 1 { Spread::Single } else { Spread::Whole }),
    };
    let arguments: Arguments = views.into_iter().flatten().map(|view| operand(view).0).collect();
    let operands = views.map(|view| view.map(|view| operand(view).1));
    let form = RowForm { rows: node.len / columns, columns, operands, result: Spread::Whole, negate };
    Some(Node::new(Operation::ByRows(form), &arguments, node.len))
}

/// The row sums of a product that nothing else reads.
fn summed_product(recording: &Recording, uses: &[usize], node: &Node) -> Option<Node> {
    let (Operation::RowSums, &[view]) = (&node.operation, &node.arguments[..]) else { return None };
    let product = &recording.nodes[view.node];
    let columns = view.len / node.len;
    let is_row = |spread| matches!(spread, Some(Spread::Whole | Spread::Row));
    let operands = match product.operation {
        Operation::Binary(Binary::Mul) if product.arguments.iter().all(|factor| factor.len == view.len) => {
            [Some(Spread::Whole), Some(Spread::Whole), None]
        }
        Operation::ByRows(form) if form.columns == columns && form.result == Spread::Whole => form.operands,
        _ => return None,
    };
    let is_product_of_rows = is_row(operands[0]) && is_row(operands[1]) && operands[2].is_none();
    let form = RowForm { rows: node.len, columns, operands, result: Spread::Column, negate: false };
    (is_product_of_rows && uses[view.node] == 1 && recording.is_whole(view))
        .then(|| Node::new(Operation::ByRows(form), &product.arguments, node.len))
}
