//! Identities of arithmetic. In each, at least one operand is not constant.

use super::simplify::Simplifier;
use crate::record::{Binary, Function, Node, Numbers, Operation, View};

/// A matrix is sparse if no more than one element in so many differs from 0.
const SPARSE: usize = 8;

impl Simplifier {
    pub(super) fn binary(&mut self, binary: Binary, a: View, b: View, len: usize) -> Option<View> {
        // One order for a sum or product, constant last, so that `a b` and `b a` are found to be the same.
        let rank = |view| (self.values(view).is_some(), view);
        if matches!(binary, Binary::Add | Binary::Mul) && rank(a) > rank(b) {
            return Some(self.apply(binary, b, a));
        }
        if let Some(simpler) = self.with_short_operand(binary, a, b, len) {
            return Some(simpler);
        }
        if let Some(simpler) = self.binary_of_repeats(binary, a, b, len) {
            return Some(simpler);
        }
        match (binary, self.uniform(b)) {
            (Binary::Add | Binary::Sub, Some(0.0)) | (Binary::Mul | Binary::Div | Binary::Pow, Some(1.0)) => {
                Some(self.add(Operation::RepeatEach, &[a], len))
            }
            (Binary::Mul, Some(0.0)) => Some(self.constant(&vec![0.0; len])),
            (Binary::Mul, Some(factor)) if b.len == 1 => self.rescale(a, factor),
            (Binary::Pow, Some(2.0)) if a.len == len => Some(self.apply(Binary::Mul, a, a)),
            (Binary::Pow, _) => self.power_of_constant(a, b),
            (Binary::Sub, _) => self.subtract(a, b),
            (Binary::Div, _) => self.reciprocal(b, len).map(|reciprocal| self.apply(Binary::Mul, a, reciprocal)),
            _ => None,
        }
    }

    pub(super) fn dot(&mut self, a: View, b: View) -> Option<View> {
        if a.len == 1 {
            return Some(self.apply(Binary::Mul, a, b));
        }
        let Some((other, factor)) =
            self.uniform(b).map(|factor| (a, factor)).or(self.uniform(a).map(|factor| (b, factor)))
        else {
            return Some(self.intern(Node::new(Operation::Dot, &[a.min(b), a.max(b)], 1)));
        };
        let sum = self.add(Operation::Sum, &[other], 1);
        let factor = self.constant(&[factor]);
        Some(self.apply(Binary::Mul, sum, factor))
    }

    pub(super) fn matrix_product(&mut self, left: View, right: View, inner: usize, len: usize) -> Option<View> {
        if self.uniform(left) == Some(0.0) || self.uniform(right) == Some(0.0) {
            return Some(self.constant(&vec![0.0; len]));
        }
        if left.len == 1 {
            return Some(self.apply(Binary::Mul, left, right));
        }
        if inner == 1 && self.uniform(left) == Some(1.0) {
            return Some(self.add(Operation::Concat, &vec![right; left.len], len));
        }
        if len == 1 { self.dot(left, right) } else { self.times_sparse_matrix(left, right, inner, len) }
    }

    /// A sparse, constant right factor maps each row of the left, which skips the zeros outside its band.
    fn times_sparse_matrix(&mut self, left: View, right: View, inner: usize, len: usize) -> Option<View> {
        let matrix = self.values(right)?;
        let weights = matrix.iter().filter(|&&weight| weight != 0.0).count();
        if weights * SPARSE > matrix.len() || !matrix.iter().all(|weight| weight.is_finite()) {
            return None;
        }
        let matrices = [Numbers(matrix.into())].into();
        Some(self.add(Operation::MapRows { matrices, which: vec![0; left.len / inner].into() }, &[left], len))
    }

    /// The branch that a constant condition selects, if it selects the same one throughout.
    pub(super) fn select(&mut self, condition: View, if_positive: View, otherwise: View, len: usize) -> Option<View> {
        let conditions = self.values(condition)?;
        let branch = if conditions.iter().all(|&value| value > 0.0) {
            if_positive
        } else if conditions.iter().all(|&value| value <= 0.0) {
            otherwise
        } else {
            return None;
        };
        Some(self.add(Operation::RepeatEach, &[branch], len))
    }

    pub(super) fn apply(&mut self, binary: Binary, a: View, b: View) -> View {
        self.add(Operation::Binary(binary), &[a, b], a.len.max(b.len))
    }

    /// The one value of a constant whose elements are all equal.
    fn uniform(&self, view: View) -> Option<f64> {
        let (first, rest) = self.values(view)?.split_first()?;
        rest.iter().all(|value| value == first).then_some(*first)
    }

    /// Broadcasts an operand that repeats one element, where the other gives the length.
    fn with_short_operand(&mut self, binary: Binary, a: View, b: View, len: usize) -> Option<View> {
        if len == 1 || a.len != b.len {
            return None;
        }
        if let Some(b) = self.repeated_element(b) {
            return Some(self.apply(binary, a, b));
        }
        self.repeated_element(a).map(|a| self.apply(binary, a, b))
    }

    fn repeated_element(&mut self, view: View) -> Option<View> {
        match self.arguments_of(view, &Operation::RepeatEach) {
            Some(&[element]) if element.len == 1 => Some(element),
            _ => self.uniform(view).map(|value| self.constant(&[value])),
        }
    }

    /// `(x c) factor` as `x (c factor)`.
    fn rescale(&mut self, product: View, factor: f64) -> Option<View> {
        let &[x, constant] = self.arguments_of(product, &Operation::Binary(Binary::Mul))? else { return None };
        let scaled = self.map_constant(constant, |value| value * factor, f64::is_normal)?;
        Some(self.apply(Binary::Mul, x, scaled))
    }

    /// `c^x` as `exp(x ln c)`, which has a SIMD form.
    fn power_of_constant(&mut self, base: View, exponent: View) -> Option<View> {
        let ln_base = self.map_constant(base, f64::ln, f64::is_normal)?;
        let product = self.apply(Binary::Mul, exponent, ln_base);
        Some(self.add(Operation::Function(Function::Exp), &[product], product.len))
    }

    /// `x - c` as a sum and `0 - x` as a product, which fuse with more.
    fn subtract(&mut self, a: View, b: View) -> Option<View> {
        if self.uniform(a) == Some(0.0) && a.len == 1 {
            let minus_one = self.constant(&[-1.0]);
            return Some(self.apply(Binary::Mul, b, minus_one));
        }
        let negated = self.map_constant(b, |value| -value, |_| true)?;
        Some(self.apply(Binary::Add, a, negated))
    }

    /// `1 / divisor`, where that takes fewer than `len` divisions in the replay.
    fn reciprocal(&mut self, divisor: View, len: usize) -> Option<View> {
        if self.values(divisor).is_some() {
            return self.map_constant(divisor, f64::recip, f64::is_normal);
        }
        let distinct = self.arguments_of(divisor, &Operation::RepeatEach).map_or(divisor, |arguments| arguments[0]);
        (distinct.len < len).then(|| {
            let one = self.constant(&[1.0]);
            let reciprocal = self.apply(Binary::Div, one, distinct);
            self.add(Operation::RepeatEach, &[reciprocal], divisor.len)
        })
    }

    /// `function` of a constant, if each result is acceptable.
    fn map_constant(&mut self, view: View, function: impl Fn(f64) -> f64, accept: fn(f64) -> bool) -> Option<View> {
        let values: Vec<_> = self.values(view)?.iter().map(|&value| function(value)).collect();
        values.iter().all(|&value| accept(value)).then(|| self.constant(&values))
    }
}
