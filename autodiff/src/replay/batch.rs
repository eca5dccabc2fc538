//! Operations on whole matrices, and those that need a table.

use std::sync::Arc;

use pulp::Simd;

use super::transpose::transpose;
use super::{Address, Blocks, Span};
use crate::lanes::vectorize;

/// A map from one span to another, apart from it.
#[derive(Clone)]
pub(crate) struct Batch {
    pub pattern: Pattern,
    pub from: Span,
    pub to: Span,
    /// Whether to add to `to` and not overwrite it. `ToRowMax` and `Terms` always add; `RowMax` and
    /// `Transpose` never do.
    pub accumulate: bool,
}

#[derive(Clone)]
pub(crate) enum Pattern {
    Blocks(Arc<Blocks>),
    RowCumsum {
        columns: usize,
        reverse: bool,
    },
    RowMax,
    Gather(Arc<[u32]>),
    /// Of a matrix with so many rows and columns.
    Transpose {
        rows: usize,
        columns: usize,
    },
    /// Each element goes to the place of the largest of its row of `values`.
    ToRowMax {
        values: Span,
    },
    Terms(Arc<[Term]>),
}

/// One entry of a sparse matrix.
#[derive(Clone, Copy)]
pub(crate) struct Term {
    pub to: u32,
    pub from: u32,
    pub weight: f64,
}

impl Batch {
    pub(super) fn name(&self) -> &'static str {
        match self.pattern {
            Pattern::Blocks(_) => "MapRows",
            Pattern::RowCumsum { .. } => "RowCumsum",
            Pattern::RowMax | Pattern::ToRowMax { .. } => "RowMax",
            Pattern::Gather(_) => "Gather",
            Pattern::Transpose { .. } => "Transpose",
            Pattern::Terms(_) => "Sparse",
        }
    }

    /// Whether this can run on a buffer of `len` elements.
    pub(super) fn fits(&self, len: usize) -> bool {
        let Self { from, to, .. } = *self;
        let is_source = |span: Span| span.len > 0 && span.fits(len) && span.is_apart_from(to);
        let has_its_shape = match &self.pattern {
            Pattern::Blocks(blocks) => blocks.fits(from.len, to.len),
            &Pattern::Transpose { rows, columns } => rows.checked_mul(columns) == Some(from.len) && to.len == from.len,
            Pattern::ToRowMax { values } => is_source(*values),
            Pattern::Gather(indices) => indices.iter().all(|&index| (index as usize) < from.len),
            Pattern::Terms(terms) => {
                terms.iter().all(|term| (term.from as usize) < from.len && (term.to as usize) < to.len)
            }
            Pattern::RowCumsum { .. } | Pattern::RowMax => true,
        };
        to.len > 0 && to.fits(len) && is_source(from) && has_its_shape
    }

    /// # Safety
    /// This [fits](Self::fits) the buffer.
    #[inline(never)]
    pub(super) unsafe fn run<S: Simd>(&self, simd: S, buffer: Address) {
        let from = buffer.at(self.from.start);
        let to = buffer.at(self.to.start);
        // SAFETY: the spans lie in the buffer and have the pattern's shape, and `to` is apart from what is read.
        unsafe {
            let slices = || (buffer.slice(self.from), buffer.slice_mut(self.to));
            vectorize(
                simd,
                #[inline(always)]
                || match &self.pattern {
                    Pattern::Blocks(blocks) => blocks.run(simd, from, to, self.accumulate),
                    &Pattern::RowCumsum { columns, reverse } => row_cumsum(slices(), columns, reverse, self.accumulate),
                    &Pattern::Transpose { rows, columns } => transpose(simd, from, to, rows, columns),
                    Pattern::RowMax => row_max(slices()),
                    Pattern::Gather(indices) => gather(slices(), indices, self.accumulate),
                    Pattern::ToRowMax { values } => to_row_max(slices(), buffer.slice(*values)),
                    Pattern::Terms(terms) => add_terms(slices(), terms),
                },
            );
        }
    }
}

type Slices<'a> = (&'a [f64], &'a mut [f64]);

fn row_cumsum((from, to): Slices<'_>, columns: usize, reverse: bool, accumulate: bool) {
    for (from, to) in from.chunks_exact(columns).zip(to.chunks_exact_mut(columns)) {
        let mut total = 0.0;
        for step in 0..columns {
            let column = if reverse { columns - 1 - step } else { step };
            total += from[column];
            to[column] = if accumulate { to[column] + total } else { total };
        }
    }
}

/// The place of the first largest element, or of a NaN if there is one.
fn place_of_max(row: &[f64]) -> usize {
    let mut place = 0;
    let mut largest = f64::NEG_INFINITY;
    for (index, &value) in row.iter().enumerate() {
        if value > largest || value.is_nan() {
            place = index;
            largest = value;
        }
    }
    place
}

fn row_max((from, to): Slices<'_>) {
    for (row, to) in from.chunks_exact(from.len() / to.len()).zip(to) {
        *to = row[place_of_max(row)];
    }
}

fn to_row_max((from, to): Slices<'_>, values: &[f64]) {
    let columns = to.len() / from.len();
    for ((from, to), row) in from.iter().zip(to.chunks_exact_mut(columns)).zip(values.chunks_exact(columns)) {
        to[place_of_max(row)] += from;
    }
}

/// # Safety
/// Every index is within `from`. A check of each here would double the time.
unsafe fn gather((from, to): Slices<'_>, indices: &[u32], accumulate: bool) {
    // SAFETY: the caller's condition.
    let pairs = to.iter_mut().zip(indices.iter().map(|&index| unsafe { *from.get_unchecked(index as usize) }));
    if accumulate {
        pairs.for_each(|(to, value)| *to += value);
    } else {
        pairs.for_each(|(to, value)| *to = value);
    }
}

/// # Safety
/// Every term is within `from` and `to`. As in a gather, a check of each would cost as much as its work.
unsafe fn add_terms((from, to): Slices<'_>, terms: &[Term]) {
    for term in terms {
        // SAFETY: the caller's condition.
        unsafe { *to.get_unchecked_mut(term.to as usize) += term.weight * from.get_unchecked(term.from as usize) };
    }
}
