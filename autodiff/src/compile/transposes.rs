//! The transposes that the backward pass of matrix products reads. Each is made once.

use super::{Assembler, Layout};
use crate::record::{Map, Node, Operation, View};
use crate::replay::{Pattern, Span};

pub(super) struct Transposes<'a> {
    layout: &'a Layout<'a>,
    /// By matrix and count of rows.
    known: Map<(View, usize), Span>,
}

impl<'a> Transposes<'a> {
    pub fn new(layout: &'a Layout<'a>) -> Self {
        Self { layout, known: Map::default() }
    }

    /// If a node whose value has just been emitted transposes a matrix, each can serve as the other's transpose.
    pub fn note_value(&mut self, index: usize) {
        let layout = self.layout;
        let node = &layout.recording.nodes[index];
        if let Some(columns) = transposed_columns(node) {
            let source = node.arguments[0];
            let result = layout.whole(index);
            self.known.insert((source, node.len / columns), layout.value(result));
            self.known.insert((result, columns), layout.value(source));
        }
    }

    /// The transpose of a matrix of `rows` rows.
    pub fn of(&mut self, matrix: View, rows: usize, assembler: &mut Assembler) -> Span {
        let layout = self.layout;
        let columns = matrix.len / rows;
        if rows == 1 || columns == 1 {
            return layout.value(matrix);
        }
        *self.known.entry((matrix, rows)).or_insert_with(|| {
            if let Operation::Constant(values) = &layout.recording.nodes[matrix.node].operation {
                let sources = by_column(matrix.len, columns);
                return assembler.constant(&sources.map(|source| values[matrix.start + source]).collect::<Vec<_>>());
            }
            let transpose = assembler.passing(matrix.len);
            assembler.transpose(layout.value(matrix), columns, transpose, false);
            transpose
        })
    }
}

impl Assembler {
    /// Writes or adds to `to` the transpose of `from`, which has `columns` columns.
    pub fn transpose(&mut self, from: Span, columns: usize, to: Span, accumulate: bool) {
        let rows = from.len / columns;
        if rows.min(columns) < self.lanes {
            return self.gather(&by_column(from.len, columns).collect(), from, to, accumulate);
        }
        let transpose = if accumulate { self.passing(to.len) } else { to };
        self.batch(Pattern::Transpose { rows, columns }, from, transpose, false);
        if accumulate {
            self.mul_add(to, [transpose, self.one, to], false);
        }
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
