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

    /// The tangent of an angle in radians. This has no SIMD form.
    pub fn tan(self) -> Self {
        self.function(Function::Tan)
    }

    /// The standard normal distribution function. Its relative error is under 2e-15, down to underflow near -37.5.
    pub fn normal_cdf(self) -> Self {
        self.function(Function::NormalCdf)
    }

    /// The approximation to [`normal_cdf`](Self::normal_cdf) in ADMB's `cumd_norm`, and so in Stock Synthesis: formula
    /// 26.2.17 of Abramowitz and Stegun (1964).
    ///
    /// Its error is under 7.5e-8, which is 0.16% of the value at -5. Its slope is that of the formula.
    pub fn normal_cdf_abramowitz_stegun(self) -> Self {
        self.function(Function::AbramowitzStegunCdf)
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

    /// `if_positive` where `self > 0`, and `otherwise` where `self <= 0`; NaN where `self` is. An array of length 1 is
    /// broadcast. No slope goes to `self`.
    ///
    /// Both branches are computed, but a NaN or an infinity in an element that is not selected reaches neither the
    /// value nor the gradient. That holds for every array that the objective reads through selections alone. A
    /// [`Kernel`](crate::Kernel) in a branch is shielded only where none of its output is selected.
    ///
    /// ```
    /// let graph = autodiff::Graph::new();
    /// let x = graph.input(2);
    /// let mut program = graph.compile(x.select(x.sqrt(), 3.0 * x).sum(), &[]);
    ///
    /// let mut gradient = [0.0; 2];
    /// assert_eq!(program.value_and_gradient(&[4.0, -1.0], &mut gradient), 2.0 - 3.0);
    /// assert_eq!(gradient, [0.25, 3.0]);
    /// ```
    #[track_caller]
    pub fn select(self, if_positive: Self, otherwise: Self) -> Self {
        let lens = [self.len(), if_positive.len(), otherwise.len()];
        let len = lens.into_iter().find(|&len| len != 1).unwrap_or(1);
        assert!(lens.iter().all(|&each| each == len || each == 1), "cannot select with arrays of lengths {lens:?}");
        self.graph.record(Operation::Select, &[self, if_positive, otherwise], len)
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
        let mut places = Vec::new();
        let mut weights = Vec::new();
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
        let rows = self.rows(columns);
        let count = matrices.len();
        assert!(which.len() == rows, "{} matrices are chosen for {rows} rows", which.len());
        assert!(which.iter().all(|&index| index < count), "a row chooses a matrix beyond the {count} that are given");
        let size = which.first().map_or(0, |&index| matrices[index].len());
        assert!(which.iter().all(|&index| matrices[index].len() == size), "the chosen matrices differ in size");
        assert!(size == 0 || size.is_multiple_of(columns), "a matrix of {size} elements cannot have {columns} rows");
        let matrices = matrices.iter().map(|matrix| Numbers(matrix[..].into())).collect();
        self.unary(Operation::MapRows { matrices, which: which.into() }, rows * size / columns.max(1))
    }

    /// The matrix `self`, of `inner` columns, times the matrix `right`, of `inner` rows. All are row-major.
    ///
    /// If `right` is a constant that is nearly all zeros, those outside its band cost nothing, and pass on no NaN.
    ///
    /// ```
    /// let graph = autodiff::Graph::new();
    /// // Two ages by three lengths, times selectivity at length.
    /// let at_age = graph.input(6).matrix_product(graph.input(3), 3);
    /// let mut program = graph.compile(at_age.sum(), &[at_age]);
    /// program.value(&[0.5, 0.5, 0.0, 0.0, 0.5, 0.5, 0.0, 0.5, 1.0]);
    /// assert_eq!(program.output(0), [0.25, 0.75]);
    /// ```
    #[track_caller]
    pub fn matrix_product(self, right: Self, inner: usize) -> Self {
        let rows = self.rows(inner);
        let right_len = right.len();
        assert!(right_len.is_multiple_of(inner), "an array of length {right_len} is no matrix of {inner} rows");
        let columns = right_len / inner.max(1);
        self.graph.record(Operation::MatrixProduct { inner }, &[self, right], rows * columns)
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
