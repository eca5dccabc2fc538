//! Sums and products over the rows of a matrix, in which an operand or the result may be one row or one column.

use super::Assembler;
use super::assembler::mul_add_instruction;
use crate::record::{Node, Operation, RowForm, Spread, View};
use crate::replay::{Rows, Span, Step};

/// An array, and how it covers the matrix.
pub(super) type Cover = (Span, Spread);

/// An argument and how it covers the matrix, unless it is absent.
pub(super) type Operand = Option<(View, Spread)>;

/// The form of a node that runs by rows, if it does, with its operands `a`, `b` and `c`.
pub(super) fn row_form(node: &Node) -> Option<(RowForm, [Operand; 3])> {
    let source = node.arguments.first()?;
    let copy = |rows: usize, len: usize, spread, result| RowForm {
        rows,
        columns: len / rows,
        operands: [Some(spread), None, None],
        result,
        negate: false,
    };
    let form = match node.operation {
        Operation::ByRows(form) => form,
        Operation::RowSums => copy(node.len, source.len, Spread::Whole, Spread::Column),
        Operation::RepeatEach => copy(source.len, node.len, Spread::Column, Spread::Whole),
        _ => return None,
    };
    let mut arguments = node.arguments.iter().copied();
    Some((form, form.operands.map(|spread| spread.and_then(|spread| Some((arguments.next()?, spread))))))
}

impl Assembler {
    /// `out = c + a b` for each row in turn, or `c - a b` if the form is negated. Where `out` has one element for a row,
    /// the product is summed. Where it serves all rows, `c` should be `out`.
    pub fn by_rows(&mut self, form: RowForm, out: Cover, [a, b, c]: [Cover; 3]) {
        let RowForm { rows, columns, negate, .. } = form;
        let first_row = |(span, spread): Cover| match spread {
            Spread::Whole | Spread::Row => span.part(0, columns),
            Spread::Column | Spread::Single => span.part(0, 1),
        };
        let stride = |(_, spread): Cover| match spread {
            Spread::Whole => columns,
            Spread::Column => 1,
            Spread::Row | Spread::Single => 0,
        };
        // One instruction serves for one row, and for rows of one element, which only a plain copy has.
        if rows == 1 || columns == 1 {
            return self.mul_add(out.0, [a.0, b.0, c.0], negate);
        }
        let operands = if first_row(a).len < first_row(b).len { [b, a, c] } else { [a, b, c] };
        let first = mul_add_instruction(first_row(out), operands.map(first_row), negate);
        let rows = Rows { first, count: rows, out_stride: stride(out), strides: operands.map(stride) };
        self.steps.push(Step::Rows(Box::new(rows)));
    }
}
