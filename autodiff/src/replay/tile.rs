//! The innermost loop of every matrix product.

use pulp::Simd;

use super::Address;
use crate::lanes::Lanes;

/// The most rows of a tile of one or two registers. Its sums, a row of the right factor and two elements of the left
/// fill the 16 registers of AVX2. With any more, the compiler keeps a sum in memory, which halves the speed.
pub(super) const TALL_TILE: usize = 6;

/// A few rows and columns of a product, whose sums stay in registers over the whole inner dimension.
pub(super) struct Tile<const ROWS: usize> {
    /// The first element of each row of the left factor.
    pub left: [Address; ROWS],
    /// The distance in the left factor from one column to the next.
    pub left_stride: usize,
    /// The first element of the tile's columns in the right factor.
    pub right: Address,
    /// The distance in the right factor from one row to the next.
    pub right_stride: usize,
    pub inner: usize,
    /// The first element of each row of the result.
    pub result: [Address; ROWS],
    /// The columns from the tile's first to the end of the result.
    pub columns: usize,
    /// Whether to add to the result and not overwrite it.
    pub accumulate: bool,
}

impl<const ROWS: usize> Tile<ROWS> {
    /// The offsets wrap, because a check for overflow would cost as much as a multiply-add.
    ///
    /// # Safety
    /// The rows lie in their buffers, and each of the `REGISTERS` starts within the columns. Lanes past the end of a row
    /// are read, and never stored.
    #[inline(always)]
    pub unsafe fn run<S: Simd, const REGISTERS: usize>(self, simd: S) {
        let zero = Lanes::splat(simd, 0.0);
        let mut totals = [[zero; REGISTERS]; ROWS];
        let mut offset = 0;
        let mut right = self.right;
        // SAFETY: the caller's condition.
        unsafe {
            // The result so far is loaded first: a load that straddled the store of the row before would stall.
            if self.accumulate {
                for (row_totals, result) in totals.iter_mut().zip(&self.result) {
                    for (register, total) in row_totals.iter_mut().enumerate() {
                        *total = result.at(register * S::F64_LANES).load(simd);
                    }
                }
            }
            for _ in 0..self.inner {
                let mut right_row = [zero; REGISTERS];
                for (register, values) in right_row.iter_mut().enumerate() {
                    *values = right.at(register * S::F64_LANES).load(simd);
                }
                for (row_totals, left) in totals.iter_mut().zip(&self.left) {
                    let factor = left.at(offset).splat(simd);
                    for (total, &values) in row_totals.iter_mut().zip(&right_row) {
                        *total = factor.mul_add(values, *total);
                    }
                }
                offset = offset.wrapping_add(self.left_stride);
                right = right.at(self.right_stride);
            }
            let last = (REGISTERS - 1) * S::F64_LANES;
            for (row_totals, result) in totals.iter().zip(&self.result) {
                for (register, &total) in row_totals[..REGISTERS - 1].iter().enumerate() {
                    result.at(register * S::F64_LANES).store(total);
                }
                result.at(last).store_up_to(self.columns.wrapping_sub(last), row_totals[REGISTERS - 1]);
            }
        }
    }
}
