//! The operations that can be recorded.

use std::fmt;
use std::ops::Range;

use super::{Binary, Function, Graph, Numbers, Operation, View};

/// A recorded array of `f64` of fixed length, which may be 0.
///
/// In `+`, `-`, `*`, `/` and the other operations on two arrays, the lengths are equal, or one is 1 and is broadcast.
#[derive(Clone, Copy)]
pub struct Array<'g> {
    pub(super) graph: &'g Graph,
    pub(super) view: View,
}

impl fmt::Debug for Array<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Array of length {}", self.len())
    }
}

impl<'g> Array<'g> {
    /// The graph that records this array.
    pub fn graph(self) -> &'g Graph {
        self.graph
    }

    /// The count of elements.
    pub fn len(self) -> usize {
        self.view.len
    }

    /// Whether there are no elements.
    pub fn is_empty(self) -> bool {
        self.view.len == 0
    }

    /// The exponential.
    pub fn exp(self) -> Self {
        self.function(Function::Exp)
    }

    /// The natural logarithm.
    pub fn ln(self) -> Self {
        self.function(Function::Ln)
    }

    /// The square root.
    pub fn sqrt(self) -> Self {
        self.function(Function::Sqrt)
    }

    /// The square.
    pub fn square(self) -> Self {
        self * self
    }

    /// The absolute value. Its slope at 0 is 0.
    pub fn abs(self) -> Self {
        self.function(Function::Abs)
    }

    /// `1 / (1 + exp(-x))`, finite in value and slope for every finite `x`.
    pub fn logistic(self) -> Self {
        self.function(Function::Logistic)
    }

    /// `ln(1 + exp(x))`, with no overflow.
    pub fn softplus(self) -> Self {
        self.function(Function::Softplus)
    }

    /// The logarithm of the gamma function; NaN unless `x > 0`.
    pub fn ln_gamma(self) -> Self {
        self.function(Function::LnGamma)
    }

    /// `(exp(x) - 1) / x`, accurate in value and slope near and at 0.
    pub fn exprel(self) -> Self {
        self.function(Function::Exprel)
    }

    /// `self` to the power `exponent`. This has no SIMD form: for a long, positive base, `exp` and `ln` are faster.
    #[track_caller]
    pub fn powf(self, exponent: Self) -> Self {
        self.binary(Binary::Pow, exponent)
    }

    /// The smaller of each pair; NaN if either is. At a tie the slope goes to `self`.
    #[track_caller]
    pub fn min(self, other: Self) -> Self {
        self.binary(Binary::Min, other)
    }

    /// The larger of each pair; NaN if either is. At a tie the slope goes to `self`.
    #[track_caller]
    pub fn max(self, other: Self) -> Self {
        self.binary(Binary::Max, other)
    }

    /// The sum of the elements; 0 if there are none.
    pub fn sum(self) -> Self {
        if self.is_empty() { self.graph.scalar(0.0) } else { self.unary(Operation::Sum, 1) }
    }

    /// The sum of the products of the elements.
    #[track_caller]
    pub fn dot(self, other: Self) -> Self {
        if self.len() == other.len() && !self.is_empty() {
            self.graph.record(Operation::Dot, &[self, other], 1)
        } else {
            (self * other).sum()
        }
    }

    /// One element, at no cost in the replay.
    #[track_caller]
    pub fn at(self, index: usize) -> Self {
        self.check_index(index);
        self.slice(index..index + 1)
    }

    /// Consecutive elements, at no cost in the replay.
    #[track_caller]
    pub fn slice(self, range: Range<usize>) -> Self {
        let len = self.len();
        assert!(range.start <= range.end && range.end <= len, "cannot take {range:?} of an array of length {len}");
        Self { graph: self.graph, view: self.view.part(range.start, range.len()) }
    }

    /// The elements at `indices`, which may repeat.
    #[track_caller]
    pub fn gather(self, indices: &[usize]) -> Self {
        for &index in indices {
            self.check_index(index);
        }
        self.unary(Operation::Gather(indices.into()), indices.len())
    }

    /// A constant sparse matrix times `self`: element `i` is the sum of `weight * self[index]` over `rows[i]`.
    #[track_caller]
    pub fn linear(self, rows: &[Vec<(usize, f64)>]) -> Self {
        let (mut places, mut weights) = (Vec::new(), Vec::new());
        for (row, terms) in rows.iter().enumerate() {
            for &(index, weight) in terms {
                self.check_index(index);
                places.push((row, index));
                weights.push(weight);
            }
        }
        if places.is_empty() {
            return self.graph.constant(&vec![0.0; rows.len()]);
        }
        self.unary(Operation::Linear { places: places.into(), weights: Numbers(weights.into()) }, rows.len())
    }

    /// The sum of each row, with `self` as a row-major matrix.
    #[track_caller]
    pub fn row_sums(self, columns: usize) -> Self {
        self.unary(Operation::RowSums, self.rows(columns))
    }

    /// The largest of each row; NaN if any is. At a tie the slope goes to the first.
    #[track_caller]
    pub fn row_max(self, columns: usize) -> Self {
        self.unary(Operation::RowMax, self.rows(columns))
    }

    /// The running sum along each row.
    #[track_caller]
    pub fn row_cumsum(self, columns: usize) -> Self {
        self.unary(Operation::RowCumsum { columns }, self.rows(columns) * columns)
    }

    /// `[a, b]` becomes `[a, a, .., b, b, ..]`.
    pub fn repeat_each(self, times: usize) -> Self {
        self.unary(Operation::RepeatEach, self.len() * times)
    }

    /// `[a, b]` becomes `[a, b, a, b, ..]`.
    pub fn tile(self, times: usize) -> Self {
        if self.len() == 1 { self.repeat_each(times) } else { self.graph.concat(&vec![self; times]) }
    }

    /// Row `r` of the result is row `r` of `self` times the constant matrix `matrices[which[r]]`.
    ///
    /// All are row-major, and each matrix has `columns` rows. The zeros outside a matrix's band cost nothing.
    #[track_caller]
    pub fn map_rows(self, columns: usize, matrices: &[Vec<f64>], which: &[usize]) -> Self {
        let (rows, count) = (self.rows(columns), matrices.len());
        assert!(which.len() == rows, "{} matrices are chosen for {rows} rows", which.len());
        assert!(which.iter().all(|&index| index < count), "a row chooses a matrix beyond the {count} that are given");
        let size = which.first().map_or(0, |&index| matrices[index].len());
        assert!(which.iter().all(|&index| matrices[index].len() == size), "the chosen matrices differ in size");
        assert!(size == 0 || size.is_multiple_of(columns), "a matrix of {size} elements cannot have {columns} rows");
        let matrices = matrices.iter().map(|matrix| Numbers(matrix[..].into())).collect();
        self.unary(Operation::MapRows { matrices, which: which.into() }, rows * size / columns.max(1))
    }

    /// `[first, x[0], .., x[n - 3], x[n - 2] + x[n - 1]]`: each element moves up one place, and the last accumulates.
    #[track_caller]
    pub fn shift_in(self, first: Self) -> Self {
        assert!(self.len() >= 2, "cannot shift an array of length {}: it takes 2 or more", self.len());
        assert!(first.len() == 1, "cannot shift in an array of length {}: it must have length 1", first.len());
        self.graph.record(Operation::ShiftIn, &[self, first], self.len())
    }

    #[track_caller]
    pub(super) fn binary(self, binary: Binary, other: Self) -> Self {
        let len = match (self.len(), other.len()) {
            (1, len) | (len, 1) => len,
            (left, right) => {
                assert!(left == right, "cannot combine arrays of lengths {left} and {right} by {binary:?}");
                left
            }
        };
        self.graph.record(Operation::Binary(binary), &[self, other], len)
    }

    fn unary(self, operation: Operation, len: usize) -> Self {
        self.graph.record(operation, &[self], len)
    }

    fn function(self, function: Function) -> Self {
        self.unary(Operation::Function(function), self.len())
    }

    #[track_caller]
    fn check_index(self, index: usize) {
        assert!(index < self.len(), "index {index} is beyond an array of length {}", self.len());
    }

    #[track_caller]
    fn rows(self, columns: usize) -> usize {
        let len = self.len();
        assert!(len.is_multiple_of(columns), "an array of length {len} is no matrix of {columns} columns");
        len / columns.max(1)
    }
}
