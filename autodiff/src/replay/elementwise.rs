//! The loops of the compact instructions.
//!
//! Each function here requires an instruction that [fits](Instruction::fits) the buffer.

use pulp::{Scalar, Simd};

use super::memory::{first_lanes, last_register, registers_before, sum};
use super::{Address, Formula, Instruction};
use crate::lanes::{Lanes, vectorize};
use crate::record::Function;

/// An instruction with its offsets resolved.
#[derive(Clone, Copy)]
pub(super) struct Step<'a> {
    pub instruction: &'a Instruction,
    pub buffer: Address,
}

/// Where an instruction reads and writes, and how many elements.
struct Places {
    len: usize,
    out: Address,
    operands: [Address; 3],
}

impl Step<'_> {
    #[inline(always)]
    fn places(self) -> Places {
        let Instruction { len, out, operands: [a, b, c], .. } = *self.instruction;
        let buffer = self.buffer;
        let operands = [buffer.at(a as usize), buffer.at(b as usize), buffer.at(c as usize)];
        Places { len: len as usize, out: buffer.at(out as usize), operands }
    }

    /// -0.0 if the instruction is negated, and 0.0 if not.
    #[inline(always)]
    fn sign<S: Simd>(self, simd: S) -> Lanes<S> {
        static SIGNS: [f64; 2] = [0.0, -0.0];
        Lanes::splat(simd, SIGNS[usize::from(self.instruction.negate)])
    }

    #[inline(always)]
    pub unsafe fn scalar(self, formula: impl Fn(f64, f64, f64) -> f64) {
        let Places { out, operands: [a, b, c], .. } = self.places();
        // SAFETY: the instruction fits.
        unsafe { out.set(formula(a.get(), b.get(), c.get())) }
    }

    /// `c + a b`, where `A`, `B` and `C` say which operands are arrays.
    #[inline(always)]
    pub unsafe fn mul_add<S: Simd, const A: bool, const B: bool, const C: bool>(self, simd: S) {
        let Places { len, out, operands: [a, b, c] } = self.places();
        let sign = self.sign(simd);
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
        let Places { len, out, operands: [a, b, c] } = self.places();
        // SAFETY: as in `mul_add`.
        unsafe {
            let total = sum(
                simd,
                len,
                #[inline(always)]
                |index| if B { a.at(index).load(simd) * b.at(index).load(simd) } else { a.at(index).load(simd) },
            );
            let total = if B { total } else { total * b.get() };
            out.set(if self.instruction.negate { c.get() - total } else { c.get() + total });
        }
    }

    /// The ends are blended in registers: a scalar store would stall the next load of the whole register.
    #[inline(always)]
    pub unsafe fn shift_in<S: Simd>(self, simd: S) {
        let Places { len, out, operands: [a, first, _] } = self.places();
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
        let Places { len, out, operands: [a, ..] } = self.places();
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
    unsafe fn operand<S: Simd>(self, simd: S, operand: usize, index: usize) -> Lanes<S> {
        let place = self.places().operands[operand];
        // SAFETY: the instruction fits, and `index` is below its length.
        unsafe { if self.instruction.is_single(operand) { place.splat(simd) } else { place.at(index).load(simd) } }
    }

    /// Out of line, so that the constants of these formulas take no registers from the cheap instructions.
    #[inline(never)]
    pub unsafe fn formula<S: Simd, const SLOPE: bool>(self, simd: S) {
        let instruction = *self.instruction;
        let buffer = self.buffer;
        // SAFETY: the instruction fits.
        unsafe {
            if instruction.len == 1 {
                self.formula_with::<_, SLOPE>(Scalar::new());
            } else {
                vectorize(
                    simd,
                    #[inline(always)]
                    move || {
                        // A copy, which the compiler knows that no store to the buffer can change.
                        let instruction = instruction;
                        Step { instruction: &instruction, buffer }.formula_with::<_, SLOPE>(simd)
                    },
                );
            }
        }
    }

    #[inline(always)]
    unsafe fn formula_with<S: Simd, const SLOPE: bool>(self, simd: S) {
        // Runs a formula of the registers `a`, `b` and `c`.
        macro_rules! each {
            (|$a:pat_param, $b:pat_param, $c:pat_param| $formula:expr) => {
                self.places().out.fill_compactly(
                    self.places().len,
                    #[inline(always)]
                    |index| {
                        let $a = self.operand(simd, 0, index);
                        let $b = self.operand(simd, 1, index);
                        let $c = self.operand(simd, 2, index);
                        $formula
                    },
                )
            };
        }
        // SAFETY: the instruction fits.
        unsafe {
            match self.instruction.formula {
                Formula::Function(function) => self.function::<S, SLOPE>(simd, function),
                _ if SLOPE => unreachable!("only a function has a slope"),
                Formula::DivAdd => each!(|a, b, c| c + a / b),
                Formula::Min => each!(|a, b, _| b.equals(b).select(b.below(a).select(b, a), b)),
                Formula::Max => each!(|a, b, _| b.equals(b).select(a.below(b).select(b, a), b)),
                Formula::IfEqual => each!(|a, b, c| a.equals(b).select(c, c.all(0.0))),
                Formula::IfUnequal => each!(|a, b, c| a.equals(b).select(c.all(0.0), c)),
                Formula::Select => each!(|a, b, c| a.equals(a).select(a.all(0.0).below(a).select(b, c), a)),
                Formula::IfPositive => each!(|a, b, c| a.all(0.0).below(a).select(b, c)),
                Formula::GuardedMul => each!(|a, b, _| a.equals(a.all(0.0)).select(a, a * b)),
                Formula::GuardedDiv => each!(|a, b, _| a.equals(a.all(0.0)).select(a, a / b)),
                Formula::Pow => self.one_by_one(|a, b, _| if a.is_nan() || b.is_nan() { f64::NAN } else { a.powf(b) }),
                Formula::PowBaseSlope => self.one_by_one(pow_base_slope),
                Formula::PowExponentSlope => self.one_by_one(|a, _, c| if c == 0.0 { 0.0 } else { c * a.ln() }),
            }
        }
    }

    unsafe fn one_by_one(self, formula: fn(f64, f64, f64) -> f64) {
        let Places { len, out, .. } = self.places();
        for index in 0..len {
            // SAFETY: the instruction fits.
            unsafe {
                let operand = |operand: usize| self.operand(Scalar::new(), operand, index).raw;
                out.at(index).set(formula(operand(0), operand(1), operand(2)));
            }
        }
    }

    #[inline(always)]
    unsafe fn function<S: Simd, const SLOPE: bool>(self, simd: S, function: Function) {
        let Places { len, out, operands: [_, _, slopes] } = self.places();
        // Runs a formula for the value and the slope at the register `x`. An unwanted slope is dead code.
        macro_rules! each {
            (|$x:ident| $value_and_slope:expr) => {
                out.fill_compactly(
                    len,
                    #[inline(always)]
                    |index| {
                        let $x = self.operand(simd, 0, index);
                        let (value, slope) = $value_and_slope;
                        if SLOPE {
                            slopes.at(index).store_up_to(len - index, slope);
                        }
                        value
                    },
                )
            };
        }
        let zero = Lanes::splat(simd, 0.0);
        let one = Lanes::splat(simd, 1.0);
        // SAFETY: the instruction fits, and with a slope, `c` has `len` elements.
        unsafe {
            match function {
                Function::Exp => each!(|x| (x.exp(), x.exp())),
                Function::Decay => each!(|x| ((-x).exp(), -(-x).exp())),
                Function::Ln => each!(|x| (x.ln(), one / x)),
                Function::Sqrt => each!(|x| (x.sqrt(), x.all(0.5) / x.sqrt())),
                Function::Abs => each!(|x| (x.abs(), x.below(zero).select(-one, zero.below(x).select(one, x)))),
                Function::Logistic => each!(|x| x.logistic_and_slope()),
                Function::Softplus => each!(|x| x.softplus_and_slope()),
                Function::LnGamma => each!(|x| x.ln_gamma_and_digamma()),
                Function::Exprel => each!(|x| x.exprel_and_slope()),
                Function::Tan => each!(|x| x.tan_and_slope()),
                Function::NormalCdf => each!(|x| x.normal_cdf_and_density()),
                Function::AbramowitzStegunCdf => each!(|x| x.abramowitz_stegun_cdf_and_slope()),
            }
        }
    }
}

/// `d(a^b) / da = b a^(b - 1)`, taken from the power itself unless that is 0, subnormal or not finite.
fn pow_base_slope(base: f64, exponent: f64, power: f64) -> f64 {
    if exponent == 0.0 {
        0.0
    } else if power.is_normal() {
        exponent * power / base
    } else {
        exponent * base.powf(exponent - 1.0)
    }
}
