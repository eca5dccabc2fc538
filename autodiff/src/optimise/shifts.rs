//! Identities of shifts. With them, a shift whose first element is replaced later is made only once.

use super::simplify::Simplifier;
use crate::record::{Operation, View};

impl Simplifier {
    /// The parts of a concatenation, where one element followed by the rest of a shift is a shift of that element.
    pub(super) fn with_shifts_joined(&mut self, parts: &[View]) -> Vec<View> {
        let mut joined: Vec<View> = Vec::with_capacity(parts.len());
        for &part in parts {
            let node = &self.nodes[part.node];
            let is_rest = node.operation == Operation::ShiftIn && part.start == 1 && part.len + 1 == node.len;
            match joined.last_mut() {
                Some(first) if is_rest && first.len == 1 => {
                    let shifted = node.arguments[0];
                    *first = self.add(Operation::ShiftIn, &[shifted, *first], shifted.len);
                }
                _ => joined.push(part),
            }
        }
        joined
    }

    /// The dot product of `weights` with shifts of 0, end to end, from the arrays as they were before those shifts.
    pub(super) fn dot_before_shifts(&mut self, shifts: View, weights: View) -> Option<View> {
        let whole = [shifts];
        let parts = self.arguments_of(shifts, &Operation::Concat).unwrap_or(&whole);
        let before_shift = |&part: &View| {
            let &[shifted, first] = self.arguments_of(part, &Operation::ShiftIn)? else { return None };
            (self.values(first)? == [0.0]).then_some(shifted)
        };
        let unshifted: Vec<View> = parts.iter().map(before_shift).collect::<Option<_>>()?;

        let mut moved_down = Vec::new();
        let mut start = 0;
        for part in &unshifted {
            moved_down.push(self.narrow(weights.part(start + 1, part.len - 1)));
            moved_down.push(self.narrow(weights.part(start + part.len - 1, 1)));
            start += part.len;
        }
        let factors = [unshifted, moved_down].map(|parts| self.add(Operation::Concat, &parts, shifts.len));
        Some(self.add(Operation::Dot, &factors, 1))
    }
}
