//! The product of two matrices in the buffer, a tile of registers at a time.

use pulp::Simd;

use super::memory::sum;
use super::tile::{TALL_TILE, Tile};
use super::{Address, Span};
use crate::lanes::vectorize;

/// The rows of a tile of three registers.
const WIDE_TILE: usize = 3;

/// `result[i, j] = sum over k of left[i, k] right[k, j]`. The result is row-major.
#[derive(Clone)]
pub(crate) struct MatrixProduct {
    pub left: Span,
    pub right: Span,
    pub result: Span,
    /// The columns of the left factor, which are the rows of the right.
    pub inner: usize,
    /// Whether the left factor is stored column after column.
    pub is_left_transposed: bool,
    /// Whether the right factor is. Each element of the result is then a dot product, and the left must be row-major.
    pub is_right_transposed: bool,
    /// Whether to add to the result and not overwrite it.
    pub accumulate: bool,
    /// Whether 0 times NaN or infinity counts as 0, as it must on the way back from a selection.
    pub is_guarded: bool,
}

/// A product with its places and strides worked out.
#[derive(Clone, Copy)]
struct Operands {
    left: Address,
    right: Address,
    result: Address,
    rows: usize,
    inner: usize,
    columns: usize,
    /// The distance in the left factor from one row to the next.
    row_stride: usize,
    /// The distance in the left factor from one column to the next.
    inner_stride: usize,
    is_right_transposed: bool,
    accumulate: bool,
}

impl MatrixProduct {
    /// Whether this can run on a buffer of `len` elements.
    pub(super) fn fits(&self, len: usize) -> bool {
        let is_factor = |span: Span| {
            span.len > 0 && span.len.is_multiple_of(self.inner) && span.fits(len) && span.is_apart_from(self.result)
        };
        is_factor(self.left)
            && is_factor(self.right)
            && !(self.is_left_transposed && self.is_right_transposed)
            && self.result.fits(len)
            && (self.left.len / self.inner).checked_mul(self.right.len / self.inner) == Some(self.result.len)
    }

    /// # Safety
    /// This [fits](Self::fits) the buffer.
    #[inline(never)]
    pub(super) unsafe fn run<S: Simd>(&self, simd: S, buffer: Address) {
        let operands = self.operands(buffer);
        // SAFETY: the spans lie in the buffer and have the operands' shape, and the result is apart from the factors.
        unsafe {
            let is_finite = |span: Span| buffer.slice(span).iter().all(|value| value.is_finite());
            if self.is_guarded && !(is_finite(self.left) && is_finite(self.right)) {
                return operands.without_zero_terms();
            }
            vectorize(
                simd,
                #[inline(always)]
                move || {
                    if operands.is_right_transposed || (operands.columns == 1 && operands.inner_stride == 1) {
                        operands.by_dot_products(simd);
                    } else {
                        operands.by_tiles(simd);
                    }
                },
            );
        }
    }

    fn operands(&self, buffer: Address) -> Operands {
        // A program has fewer than 2^32 numbers, and a small product would feel a wider division.
        let over_inner = |span: Span| (span.len as u32 / self.inner as u32) as usize;
        let rows = over_inner(self.left);
        Operands {
            left: buffer.at(self.left.start),
            right: buffer.at(self.right.start),
            result: buffer.at(self.result.start),
            rows,
            inner: self.inner,
            columns: over_inner(self.right),
            row_stride: if self.is_left_transposed { 1 } else { self.inner },
            inner_stride: if self.is_left_transposed { rows } else { 1 },
            is_right_transposed: self.is_right_transposed,
            accumulate: self.accumulate,
        }
    }
}

/// Each unsafe method requires the operands of a product that [fits](MatrixProduct::fits) the buffer.
impl Operands {
    /// For a left factor whose rows, and a right whose columns, are consecutive elements.
    #[inline(always)]
    unsafe fn by_dot_products<S: Simd>(self, simd: S) {
        for column in 0..self.columns {
            let right = self.right.at(column.wrapping_mul(self.inner));
            for row in 0..self.rows {
                let left = self.left.at(row.wrapping_mul(self.row_stride));
                // SAFETY: the row and the column each have `inner` consecutive elements.
                unsafe {
                    let total = sum(
                        simd,
                        self.inner,
                        #[inline(always)]
                        |index| left.at(index).load(simd) * right.at(index).load(simd),
                    );
                    self.set(row, column, total);
                }
            }
        }
    }

    /// Strip by strip, so that the columns of the right factor stay in the cache while the rows of the left pass.
    #[inline(always)]
    unsafe fn by_tiles<S: Simd>(self, simd: S) {
        let mut column = 0;
        while column < self.columns {
            // SAFETY: each strip's last register starts within the columns.
            column = unsafe {
                match (self.columns - column).div_ceil(S::F64_LANES) {
                    1 => self.strip::<S, TALL_TILE, 1>(simd, column),
                    // A strip of one register has too few sums to hide their latency, so none is left over.
                    2 | 4 => self.strip::<S, TALL_TILE, 2>(simd, column),
                    5.. if self.rows > WIDE_TILE => self.strip::<S, TALL_TILE, 2>(simd, column),
                    _ => self.strip::<S, WIDE_TILE, 3>(simd, column),
                }
            };
        }
    }

    /// Every row of the result, for `REGISTERS` registers from `column`. Gives the column after them.
    #[inline(always)]
    unsafe fn strip<S: Simd, const ROWS: usize, const REGISTERS: usize>(self, simd: S, column: usize) -> usize {
        const { assert!(ROWS <= TALL_TILE) };
        let mut row = 0;
        // SAFETY: each tile's rows are within the result, and the caller vouches for its columns.
        unsafe {
            while row + ROWS <= self.rows {
                self.tile::<S, ROWS, REGISTERS>(simd, row, column);
                row += ROWS;
            }
            match self.rows % ROWS {
                1 => self.tile::<S, 1, REGISTERS>(simd, row, column),
                2 => self.tile::<S, 2, REGISTERS>(simd, row, column),
                3 => self.tile::<S, 3, REGISTERS>(simd, row, column),
                4 => self.tile::<S, 4, REGISTERS>(simd, row, column),
                5 => self.tile::<S, 5, REGISTERS>(simd, row, column),
                _ => {}
            }
        }
        column + REGISTERS * S::F64_LANES
    }

    #[inline(always)]
    unsafe fn tile<S: Simd, const ROWS: usize, const REGISTERS: usize>(self, simd: S, row: usize, column: usize) {
        let mut tile = Tile {
            left: [self.left; ROWS],
            left_stride: self.inner_stride,
            right: self.right.at(column),
            right_stride: self.columns,
            inner: self.inner,
            result: [self.result.at(column); ROWS],
            columns: self.columns.wrapping_sub(column),
            accumulate: self.accumulate,
        };
        for (place, (left, result)) in tile.left.iter_mut().zip(&mut tile.result).enumerate() {
            *left = left.at(row.wrapping_add(place).wrapping_mul(self.row_stride));
            *result = result.at(row.wrapping_add(place).wrapping_mul(self.columns));
        }
        // SAFETY: the caller's rows and registers start within the result.
        unsafe { tile.run::<S, REGISTERS>(simd) }
    }

    /// One term at a time, leaving out those in which a factor is 0.
    #[cold]
    unsafe fn without_zero_terms(self) {
        for row in 0..self.rows {
            for column in 0..self.columns {
                let mut total = 0.0;
                // SAFETY: every index is within its dimension.
                unsafe {
                    for index in 0..self.inner {
                        let left = self.left.at(row * self.row_stride + index * self.inner_stride).get();
                        let place = if self.is_right_transposed {
                            column * self.inner + index
                        } else {
                            index * self.columns + column
                        };
                        let right = self.right.at(place).get();
                        if left != 0.0 && right != 0.0 {
                            total += left * right;
                        }
                    }
                    self.set(row, column, total);
                }
            }
        }
    }

    #[inline(always)]
    unsafe fn set(self, row: usize, column: usize, total: f64) {
        let place = self.result.at(row * self.columns + column);
        // SAFETY: the caller's row and column are within the result.
        unsafe { place.set(if self.accumulate { place.get() + total } else { total }) }
    }
}
