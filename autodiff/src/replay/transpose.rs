//! The transpose of a matrix, a square at a time.

use super::Address;

/// The side of a square. The compiler transposes one in registers.
pub(crate) const SQUARE: usize = 4;

/// The last square of each row and column overlaps the one before, so that none is ragged.
///
/// # Safety
/// `from` and `to` start `rows * columns` elements that are apart, and neither count is less than [`SQUARE`].
#[inline(always)]
pub(super) unsafe fn transpose(from: Address, to: Address, rows: usize, columns: usize) {
    let starts = |len: usize| (0..len).step_by(SQUARE).map(move |start| start.min(len.wrapping_sub(SQUARE)));
    for column in starts(columns) {
        for row in starts(rows) {
            let from = from.at(row.wrapping_mul(columns)).at(column);
            let to = to.at(column.wrapping_mul(rows)).at(row);
            let mut square = [[0.0; SQUARE]; SQUARE];
            // SAFETY: the square lies within both matrices.
            unsafe {
                for (index, line) in square.iter_mut().enumerate() {
                    *line = from.at(index.wrapping_mul(columns)).0.cast::<[f64; SQUARE]>().read();
                }
                for index in 0..SQUARE {
                    let line = [square[0][index], square[1][index], square[2][index], square[3][index]];
                    to.at(index.wrapping_mul(rows)).0.cast::<[f64; SQUARE]>().write(line);
                }
            }
        }
    }
}
