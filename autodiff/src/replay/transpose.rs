//! The transpose of a matrix, by squares as wide as a register.

use pulp::Simd;

use super::Address;
use crate::lanes::{Lanes, MOST_LANES};

/// The last square of each row and column overlaps the one before, so that none is ragged.
///
/// # Safety
/// `from` and `to` each start `rows * columns` elements of the buffer, and those are apart.
#[inline(always)]
pub(super) unsafe fn transpose<S: Simd>(simd: S, from: Address, to: Address, rows: usize, columns: usize) {
    let side = S::F64_LANES;
    assert!(rows >= side && columns >= side, "a narrower matrix is transposed by a gather");
    let starts = |len: usize| (0..len).step_by(side).map(move |start| start.min(len.wrapping_sub(side)));
    for column in starts(columns) {
        for row in starts(rows) {
            let from = from.at(row.wrapping_mul(columns)).at(column);
            let to = to.at(column.wrapping_mul(rows)).at(row);
            let mut square = [Lanes::splat(simd, 0.0); MOST_LANES];
            // SAFETY: the square lies within both matrices.
            unsafe {
                for (index, line) in square[..side].iter_mut().enumerate() {
                    *line = from.at(index.wrapping_mul(columns)).load(simd);
                }
                for index in 0..side {
                    to.at(index.wrapping_mul(rows)).store(Lanes::lane_of_each(&square, index));
                }
            }
        }
    }
}
