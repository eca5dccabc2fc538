//! Arithmetic on repeated elements is done once for each, and the result is repeated.

use super::simplify::Simplifier;
use crate::record::{Binary, Function, Operation, View};

impl Simplifier {
    pub(super) fn function_of_repeats(&mut self, function: Function, argument: View) -> Option<View> {
        let node = &self.nodes[argument.node];
        let &[source] = &node.arguments[..] else { return None };
        let repeats = match &node.operation {
            Operation::RepeatEach => true,
            // The function may have no finite slope at an element that the gather leaves out.
            Operation::Gather(indices) => 2 * source.len <= indices.len() && takes_all(indices, source.len),
            _ => false,
        };
        if !repeats || argument.len < node.len {
            return None;
        }
        let repetition = node.operation.clone();
        let distinct = self.add(Operation::Function(function), &[source], source.len);
        Some(self.add(repetition, &[distinct], argument.len))
    }

    pub(super) fn binary_of_repeats(&mut self, binary: Binary, a: View, b: View, len: usize) -> Option<View> {
        let distinct = |view: View| match self.arguments_of(view, &Operation::RepeatEach) {
            Some(&[source]) => Some(source),
            _ => (view.len == 1).then_some(view),
        };
        let a = distinct(a)?;
        let b = distinct(b)?;
        let are_alike = a.len == b.len || a.len == 1 || b.len == 1;
        (are_alike && len > 1).then(|| {
            let result = self.apply(binary, a, b);
            self.add(Operation::RepeatEach, &[result], len)
        })
    }
}

fn takes_all(indices: &[usize], len: usize) -> bool {
    let mut is_taken = vec![false; len];
    for &index in indices {
        is_taken[index] = true;
    }
    !is_taken.contains(&false)
}
