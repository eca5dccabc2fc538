//! One compact instruction, repeated for each row of a matrix.

use pulp::Simd;

use super::elementwise::{Placed, Places};
use super::{Address, Code, Instruction};
use crate::lanes::vectorize;

#[derive(Clone)]
pub(crate) struct Rows {
    /// A product or a sum over the first row.
    pub first: Instruction,
    pub count: usize,
    /// The distance from one row to the next in the result.
    pub out_stride: usize,
    /// That distance in each operand.
    pub strides: [usize; 3],
}

impl Rows {
    /// Whether this can run on a buffer of `len` elements.
    pub(super) fn fits(&self, len: usize) -> bool {
        let Some(last) = self.count.checked_sub(1) else { return false };
        let last = self.first.advanced(last * self.out_stride, self.strides.map(|stride| last * stride));
        self.first.fits(len) && last.fits(len)
    }

    /// # Safety
    /// This [fits](Self::fits) the buffer.
    #[inline(never)]
    pub(super) unsafe fn run<S: Simd>(&self, simd: S, buffer: Address) {
        macro_rules! each_row {
            ($method:ident, $($are_arrays:literal),*) => {
                self.each_row::<S>(
                    buffer,
                    #[inline(always)]
                    |row| row.$method::<S, $($are_arrays),*>(simd),
                )
            };
        }
        // SAFETY: the first row and the last fit, and so do those between. Each arm is the one in `Script::run`.
        unsafe {
            vectorize(
                simd,
                #[inline(always)]
                move || match self.first.code {
                    Code::MulAdd => each_row!(mul_add, true, true, true),
                    Code::MulOffset => each_row!(mul_add, true, true, false),
                    Code::ScaleAdd => each_row!(mul_add, true, false, true),
                    Code::ScaleOffset => each_row!(mul_add, true, false, false),
                    Code::Offset => each_row!(mul_add, false, false, true),
                    Code::Fill => each_row!(mul_add, false, false, false),
                    Code::Sum => each_row!(dot, false),
                    Code::Dot => each_row!(dot, true),
                    _ => unreachable!("only products and sums of arrays run by rows"),
                },
            );
        }
    }

    #[inline(always)]
    fn each_row<S: Simd>(&self, buffer: Address, run: impl Fn(Places)) {
        let Self { first, count, out_stride, strides } = self.clone();
        let places = Placed { instruction: &first, buffer }.places();
        // A load that straddled the last store of the row before would stall, so even rows then go before odd ones.
        let loads_its_start = first.out == first.operands[2] || places.len < 2 * S::F64_LANES;
        let step = if loads_its_start && out_stride > 1 && !out_stride.is_multiple_of(S::F64_LANES) { 2 } else { 1 };
        let moved = |places: Places, rows: usize| {
            let [a, b, c] = places.operands;
            let at = |place: Address, stride: usize| place.at(rows.wrapping_mul(stride));
            let operands = [at(a, strides[0]), at(b, strides[1]), at(c, strides[2])];
            Places { out: at(places.out, out_stride), operands, ..places }
        };
        for start in 0..step {
            let mut row = moved(places, start);
            let rows = (count - start).div_ceil(step);
            // A row of one whole register gets a loop of its own, which has no tail and no branch.
            if places.len == S::F64_LANES {
                for _ in 0..rows {
                    run(Places { len: S::F64_LANES, ..row });
                    row = moved(row, step);
                }
            } else {
                for _ in 0..rows {
                    run(row);
                    row = moved(row, step);
                }
            }
        }
    }
}
