//! The loops of the cheapest compact instructions: products, sums and shifts.
//!
//! Each function here requires an instruction that [fits](Instruction::fits) the buffer.

use pulp::Simd;

use super::memory::{first_lanes, last_register, registers_before, sum};
use super::{Address, Instruction};
use crate::lanes::Lanes;

/// An instruction with its offsets resolved.
#[derive(Clone, Copy)]
pub(super) struct Placed<'a> {
    pub instruction: &'a Instruction,
    pub buffer: Address,
}

/// Where an instruction reads and writes, and how many elements.
#[derive(Clone, Copy)]
pub(super) struct Places {
    pub len: usize,
    pub out: Address,
    pub operands: [Address; 3],
    pub negate: bool,
}

impl Places {
    /// `c + a b`, where `A`, `B` and `C` say which operands are arrays.
    #[inline(always)]
    pub unsafe fn mul_add<S: Simd, const A: bool, const B: bool, const C: bool>(self, simd: S) {
        let Self { len, out, operands: [a, b, c], negate } = self;
        static SIGNS: [f64; 2] = [0.0, -0.0];
        let sign = Lanes::splat(simd, SIGNS[usize::from(negate)]);
        // SAFETY: the instruction fits, and its code says which operands have `len` elements.
        unsafe {
            let one_a = a.splat(simd);
            let one_b = b.splat(simd).flip(sign);
            let one_c = c.splat(simd);
            out.fill(
                len,
                #[inline(always)]
                |index| {
                    let a = if A { a.at(index).load(simd) } else { one_a };
                    let b = if B { b.at(index).load(simd).flip(sign) } else { one_b };
                    a.mul_add(b, if C { c.at(index).load(simd) } else { one_c })
                },
            );
        }
    }

    /// `c + sum(a b)`, where `B` says whether `b` is an array.
    #[inline(always)]
    pub unsafe fn dot<S: Simd, const B: bool>(self, simd: S) {
        let Self { len, out, operands: [a, b, c], negate } = self;
        // SAFETY: as in `mul_add`.
        unsafe {
            let total = sum(
                simd,
                len,
                #[inline(always)]
                |index| if B { a.at(index).load(simd) * b.at(index).load(simd) } else { a.at(index).load(simd) },
            );
            let total = if B { total } else { total * b.get() };
            out.set(if negate { c.get() - total } else { c.get() + total });
        }
    }
}

impl Placed<'_> {
    #[inline(always)]
    pub fn places(self) -> Places {
        let Instruction { len, out, operands: [a, b, c], negate, .. } = *self.instruction;
        let buffer = self.buffer;
        let operands = [buffer.at(a as usize), buffer.at(b as usize), buffer.at(c as usize)];
        Places { len: len as usize, out: buffer.at(out as usize), operands, negate }
    }

    #[inline(always)]
    pub unsafe fn scalar(self, formula: impl Fn(f64, f64, f64) -> f64) {
        let Places { out, operands: [a, b, c], .. } = self.places();
        // SAFETY: the instruction fits.
        unsafe { out.set(formula(a.get(), b.get(), c.get())) }
    }

    /// The ends are blended in registers: a scalar store would stall the next load of the whole register.
    #[inline(always)]
    pub unsafe fn shift_in<S: Simd>(self, simd: S) {
        let Places { len, out, operands: [a, first, _], .. } = self.places();
        let last = last_register::<S>(len);
        // SAFETY: the instruction fits, and the element before `a` is at worst in the margin.
        unsafe {
            let before = Address(a.0.wrapping_sub(1));
            let mut values = first_lanes(simd, 1).select(first.splat(simd), before.load(simd));
            registers_before::<S>(
                last,
                #[inline(always)]
                |index| {
                    out.at(index).store(values);
                    values = before.at(index + S::F64_LANES).load(simd);
                },
            );
            let accumulated = values + a.at(len - 1).splat(simd);
            out.at(last).store_first(len - last, first_lanes(simd, len - last - 1).select(values, accumulated));
        }
    }

    #[inline(always)]
    pub unsafe fn shift_out<S: Simd>(self, simd: S) {
        let Places { len, out, operands: [a, ..], .. } = self.places();
        let last = last_register::<S>(len);
        // SAFETY: the instruction fits, and the element after `a` is at worst in the margin.
        unsafe {
            let tail = first_lanes(simd, len - last - 1).select(a.at(last + 1).load(simd), a.at(len - 1).splat(simd));
            out.fill(
                len,
                #[inline(always)]
                |index| self.operand(simd, 2, index) + if index < last { a.at(index + 1).load(simd) } else { tail },
            );
        }
    }

    /// The register of an operand that starts at `index`, or its one element in every lane.
    #[inline(always)]
    pub unsafe fn operand<S: Simd>(self, simd: S, operand: usize, index: usize) -> Lanes<S> {
        let place = self.places().operands[operand];
        // SAFETY: the instruction fits, and `index` is below its length.
        unsafe { if self.instruction.is_single(operand) { place.splat(simd) } else { place.at(index).load(simd) } }
    }
}
