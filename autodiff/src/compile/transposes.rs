//! The transposes that the backward pass of matrix products reads. Each is made once.

use std::collections::HashMap;

use super::adjoints::AdjointSpace;
use super::{Assembler, Layout};
use crate::record::{Node, Operation, View};
use crate::replay::{Pattern, Span};

pub(super) struct Transposes<'a> {
    layout: &'a Layout<'a>,
    /// By matrix and count of rows.
    known: HashMap<(View, usize), Span>,
}

impl<'a> Transposes<'a> {
    /// Starts with those that the forward pass has made.
    pub fn new(layout: &'a Layout<'a>) -> Self {
        let mut known = HashMap::new();
        for (index, node) in layout.recording.nodes.iter().enumerate() {
            if let Some(columns) = transposed_columns(node).filter(|_| layout.is_differentiated(index)) {
                let source = node.arguments[0];
                let result = layout.whole(index);
                known.insert((source, node.len / columns), layout.value(result));
                known.insert((result, columns), layout.value(source));
            }
        }
        Self { layout, known }
    }

    /// The transpose of a matrix of `rows` rows, which lasts until the pass has left the matrix.
    pub fn of(&mut self, matrix: View, rows: usize, space: &mut AdjointSpace<'_>, assembler: &mut Assembler) -> Span {
        let layout = self.layout;
        let columns = matrix.len / rows;
        if rows == 1 || columns == 1 {
            return layout.value(matrix);
        }
        *self.known.entry((matrix, rows)).or_insert_with(|| {
            let sources = by_column(matrix.len, columns);
            if let Operation::Constant(values) = &layout.recording.nodes[matrix.node].operation {
                return assembler.constant(&sources.map(|source| values[matrix.start + source]).collect::<Vec<_>>());
            }
            let transpose = space.borrow(assembler, matrix.len, matrix.node).span;
            // An index is less than the buffer's length, which fits in 32 bits.
            let gather = Pattern::Gather(sources.map(|source| source as u32).collect());
            assembler.batch(gather, layout.value(matrix), transpose, false);
            transpose
        })
    }
}

/// If a node is a gather that transposes its argument, the columns of that argument.
pub(super) fn transposed_columns(node: &Node) -> Option<usize> {
    let Operation::Gather(indices) = &node.operation else { return None };
    let columns = *indices.get(1)?;
    let is_matrix = node.arguments[0].len == node.len && node.len.is_multiple_of(columns);
    (is_matrix && by_column(node.len, columns).eq(indices.iter().copied())).then_some(columns)
}

/// The places of a row-major matrix of `len` elements, column after column.
fn by_column(len: usize, columns: usize) -> impl Iterator<Item = usize> {
    (0..columns).flat_map(move |column| (column..len).step_by(columns))
}
