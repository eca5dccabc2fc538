//! The backward steps of operations on matrices: loops over rows, products, and sparse maps.

use std::sync::Arc;

use super::backward::Backward;
use super::rows::row_form;
use super::transposes::transposed_columns;
use crate::record::{Node, Operation, RowForm, Spread, View};
use crate::replay::{MatrixProduct, Span};

/// A shorter permutation may be a few shifted runs, for which a sparse matrix is as fast.
const LONG_PERMUTATION: usize = 256;

/// The transpose of a matrix with fewer rows would leave most lanes empty.
const FEWEST_FOR_TRANSPOSE: usize = 4;

impl Backward<'_> {
    pub fn rows(&mut self, node: &Node, adjoint: Span) {
        let (form, [a, b, c]) = row_form(node).expect("the node runs by rows");
        for (operand, other_factor, negate) in [(a, b, form.negate), (b, a, form.negate), (c, None, false)] {
            let Some((view, spread)) = operand.filter(|&(view, _)| self.varies(view)) else { continue };
            let is_plain_sum = spread == Spread::Single || spread == form.result;
            if other_factor.is_none() && !negate && is_plain_sum {
                self.add(view, adjoint);
                continue;
            }
            let (out, accumulate) = match spread {
                Spread::Whole | Spread::Column => self.space.target(self.assembler, view),
                Spread::Row | Spread::Single => (self.space.running_total(self.assembler, view), true),
            };
            let so_far = if accumulate { (out, spread) } else { (self.assembler.zero, Spread::Single) };
            let operands = [(adjoint, form.result), self.layout.cover(other_factor, self.assembler.one), so_far];
            self.assembler.by_rows(RowForm { negate, ..form }, (out, spread), operands);
        }
    }

    /// For `C = A B`, the adjoint of `A` is that of `C` times the transpose of `B`.
    pub fn left_factor(&mut self, index: usize, inner: usize, adjoint: Span) {
        let factors = &self.layout.recording.nodes[index].arguments;
        if !self.varies(factors[0]) {
            return;
        }
        // Dot products need no transpose, which is not worth making for one row of `A`, nor for a few rows of `B`.
        let by_dot_products = factors[0].len == inner || inner < FEWEST_FOR_TRANSPOSE;
        let right = match by_dot_products {
            true => self.layout.value(factors[1]),
            false => self.transposes.of(factors[1], inner, self.assembler),
        };
        let (result, accumulate) = self.space.target(self.assembler, factors[0]);
        self.assembler.product(MatrixProduct {
            left: adjoint,
            right,
            result,
            inner: factors[1].len / inner,
            is_left_transposed: false,
            is_right_transposed: by_dot_products,
            accumulate,
            is_guarded: self.layout.is_guarded[index],
        });
    }

    /// For `C = A B`, the adjoint of `B` is the transpose of `A` times that of `C`.
    pub fn right_factor(&mut self, index: usize, inner: usize, adjoint: Span) {
        let factors = &self.layout.recording.nodes[index].arguments;
        if !self.varies(factors[1]) {
            return;
        }
        if let Some(source) = self.untransposed(factors[1], inner) {
            let (result, accumulate) = self.space.target(self.assembler, source);
            return self.assembler.product(MatrixProduct {
                left: adjoint,
                right: self.layout.value(factors[0]),
                result,
                inner: factors[0].len / inner,
                is_left_transposed: true,
                is_right_transposed: false,
                accumulate,
                is_guarded: self.layout.is_guarded[index],
            });
        }
        // For a `B` of one column, the same numbers are a row times `A`, which fills the registers.
        let is_column = factors[1].len == inner;
        let values = self.layout.value(factors[0]);
        let (result, accumulate) = self.space.target(self.assembler, factors[1]);
        self.assembler.product(MatrixProduct {
            left: if is_column { adjoint } else { values },
            right: if is_column { values } else { adjoint },
            result,
            inner: factors[0].len / inner,
            is_left_transposed: !is_column,
            is_right_transposed: false,
            accumulate,
            is_guarded: self.layout.is_guarded[index],
        });
    }

    /// If a right factor of `inner` rows is a transpose, the matrix that it was made from. That can take its adjoint
    /// straight from the product, unless its rows would fill the registers much worse.
    fn untransposed(&self, factor: View, inner: usize) -> Option<View> {
        let node = &self.layout.recording.nodes[factor.node];
        let columns = factor.len / inner;
        let padded = |len: usize| len.next_multiple_of(self.assembler.lanes);
        let is_as_fast = 8 * columns * padded(inner) <= 9 * inner * padded(columns);
        (is_as_fast && factor.len == node.len && transposed_columns(node) == Some(inner)).then(|| node.arguments[0])
    }

    /// A long permutation is undone by another, which is faster than a sparse matrix.
    pub fn sparse(&mut self, node: &Node, adjoint: Span) {
        let operation = &node.operation;
        let source = node.arguments[0];
        if let Some(columns) = transposed_columns(node) {
            let (out, accumulate) = self.space.target(self.assembler, source);
            return self.assembler.transpose(adjoint, node.len / columns, out, accumulate);
        }
        if let Operation::Gather(indices) = operation
            && indices.len() == source.len
            && source.len >= LONG_PERMUTATION
            && let Some(inverse) = inverse_permutation(indices)
        {
            let (out, accumulate) = self.space.target(self.assembler, source);
            return self.assembler.gather(&inverse, adjoint, out, accumulate);
        }
        let total = self.space.running_total(self.assembler, source);
        self.assembler.add_sparse(operation, true, adjoint, total);
    }
}

fn inverse_permutation(indices: &[usize]) -> Option<Arc<[usize]>> {
    let mut inverse = vec![None; indices.len()];
    for (place, &index) in indices.iter().enumerate() {
        inverse[index] = Some(place);
    }
    inverse.into_iter().collect()
}
