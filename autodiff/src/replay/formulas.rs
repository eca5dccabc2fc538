//! The loops of the costlier compact instructions. They are out of line, so that their constants take no registers from
//! the cheap ones.
//!
//! Each function here requires an instruction that [fits](super::Instruction::fits) the buffer.

use pulp::{Scalar, Simd};

use super::elementwise::{Placed, Places};
use super::memory::{first_lanes, last_register};
use super::{Address, Formula};
use crate::lanes::{Lanes, MOST_LANES, vectorize};
use crate::record::Function;

/// How many registers go through an elementary function abreast.
const ABREAST: usize = 2;

/// An operand that is read in the same way whether it is an array or one element, so that a loop needs no branch.
#[derive(Clone, Copy)]
struct Operand {
    start: Address,
    /// All ones for an array, and 0 for a register that holds copies of one element.
    index_mask: usize,
}

impl Operand {
    #[inline(always)]
    unsafe fn load<S: Simd>(self, simd: S, index: usize) -> Lanes<S> {
        // SAFETY: the caller's index is within the array, and the copies fill the widest register.
        unsafe { self.start.at(index & self.index_mask).load(simd) }
    }
}

impl Placed<'_> {
    #[inline(never)]
    pub unsafe fn formula<S: Simd>(self, simd: S) {
        // SAFETY: the instruction fits.
        unsafe {
            if self.instruction.len == 1 {
                self.formula_with(Scalar::new());
            } else {
                vectorize(
                    simd,
                    #[inline(always)]
                    move || self.formula_with(simd),
                );
            }
        }
    }

    #[inline(always)]
    unsafe fn formula_with<S: Simd>(self, simd: S) {
        let Places { len, out, operands: places, .. } = self.places();
        let mut copies = [[0.0; MOST_LANES]; 3];
        let mut operands = places.map(|start| Operand { start, index_mask: usize::MAX });
        for (place, (operand, copies)) in operands.iter_mut().zip(&mut copies).enumerate() {
            if S::F64_LANES == 1 && self.instruction.is_single(place) {
                operand.index_mask = 0;
            } else if self.instruction.is_single(place) {
                let start = Address(copies.as_mut_ptr());
                // SAFETY: the instruction fits, and the copies have room for any register.
                unsafe { start.store(operand.start.splat(simd)) };
                *operand = Operand { start, index_mask: 0 };
            }
        }
        // Runs a formula of the registers `a`, `b` and `c`.
        macro_rules! each {
            (|$a:pat_param, $b:pat_param, $c:pat_param| $formula:expr) => {
                out.fill_by_loop(
                    len,
                    #[inline(always)]
                    |index| {
                        let $a = operands[0].load(simd, index);
                        let $b = operands[1].load(simd, index);
                        let $c = operands[2].load(simd, index);
                        $formula
                    },
                )
            };
        }
        // SAFETY: the instruction fits.
        unsafe {
            match self.instruction.formula {
                Formula::Function(_) => unreachable!("a function has its own code"),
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
                let operand = |operand: usize| self.operand(Scalar::new(), operand, index).raw();
                out.at(index).set(formula(operand(0), operand(1), operand(2)));
            }
        }
    }

    /// A weighted sum of logarithms, and its slopes too if `SLOPE`. The divisions then overlap with the series.
    #[inline(never)]
    pub unsafe fn ln_dot<S: Simd, const SLOPE: bool>(self, simd: S) {
        // SAFETY: the instruction fits.
        vectorize(
            simd,
            #[inline(always)]
            move || unsafe { self.ln_dot_with::<S, SLOPE>(simd) },
        );
    }

    #[inline(always)]
    unsafe fn ln_dot_with<S: Simd, const SLOPE: bool>(self, simd: S) {
        let Places { len, out, operands: [arguments, weights, slopes], negate } = self.places();
        let width = ABREAST * S::F64_LANES;
        let zero = Lanes::splat(simd, 0.0);
        let sign = if negate { -0.0 } else { 0.0 };
        let mut totals = Lanes { simd, registers: [zero.raw(); ABREAST] };
        let mut index = 0;
        // SAFETY: the instruction fits, and each register starts within its `len` elements.
        unsafe {
            while len.wrapping_sub(index) >= width {
                let x = load_abreast(simd, arguments.at(index), width);
                let weight = load_abreast(simd, weights.at(index), width);
                if SLOPE {
                    store_abreast(slopes.at(index), width, (weight / x).flip(x.all(sign)));
                }
                totals = weight.mul_add(x.ln(), totals);
                index = index.wrapping_add(width);
            }
            let mut rest = zero;
            while index < len {
                let x = arguments.at(index).load(simd);
                let weight = weights.at(index).load(simd);
                if SLOPE {
                    slopes.at(index).store_up_to(len - index, (weight / x).flip(x.all(sign)));
                }
                rest = rest + first_lanes(simd, len - index).select(weight * x.ln(), zero);
                index += S::F64_LANES;
            }
            out.set(totals.sum() + rest.sum());
        }
    }

    /// An elementary function, and its slope too if `SLOPE`.
    #[inline(never)]
    pub unsafe fn function<S: Simd, const SLOPE: bool>(self, simd: S) {
        // SAFETY: the instruction fits.
        unsafe {
            if S::F64_LANES == 1 || self.instruction.len == 1 {
                self.function_with::<_, 1, SLOPE>(Scalar::new());
            } else {
                vectorize(
                    simd,
                    #[inline(always)]
                    move || self.function_with::<_, ABREAST, SLOPE>(simd),
                );
            }
        }
    }

    #[inline(always)]
    unsafe fn function_with<S: Simd, const N: usize, const SLOPE: bool>(self, simd: S) {
        let Formula::Function(function) = self.instruction.formula else { unreachable!("the code is a function's") };
        let Places { len, out, operands: [arguments, _, slopes], .. } = self.places();
        // Runs a formula for the value and the slope at the registers `x`. An unwanted slope is dead code.
        macro_rules! each {
            (|$x:ident| $value_and_slope:expr) => {{
                let mut index = 0;
                while index < len {
                    let left = len.wrapping_sub(index);
                    let $x = load_abreast::<S, N>(simd, arguments.at(index), left);
                    let (value, slope) = $value_and_slope;
                    store_abreast(out.at(index), left, value);
                    if SLOPE {
                        store_abreast(slopes.at(index), left, slope);
                    }
                    index = index.wrapping_add(N * S::F64_LANES);
                }
            }};
        }
        // SAFETY: the instruction fits, and with a slope, `c` has `len` elements.
        unsafe {
            match function {
                Function::Exp | Function::Decay | Function::Ln if SLOPE => unreachable!("this saves no slope"),
                Function::Exp => each!(|x| (x.exp(), x)),
                Function::Decay => each!(|x| ((-x).exp(), x)),
                Function::Ln => each!(|x| (x.ln(), x)),
                Function::Sqrt => each!(|x| (x.sqrt(), x.all(0.5) / x.sqrt())),
                Function::Abs => each!(|x| (x.abs(), sign(x))),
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

/// `N` registers from `len > 0` elements. Where those run out, the last register is repeated.
#[inline(always)]
unsafe fn load_abreast<S: Simd, const N: usize>(simd: S, start: Address, len: usize) -> Lanes<S, N> {
    let last = last_register::<S>(len);
    let mut registers = [simd.splat_f64s(0.0); N];
    for (index, register) in registers.iter_mut().enumerate() {
        // SAFETY: the register starts within the caller's elements.
        *register = unsafe { start.at(last.min(index * S::F64_LANES)).load(simd).raw() };
    }
    Lanes { simd, registers }
}

/// Stores the first `len > 0` lanes, or all if there are no more.
#[inline(always)]
unsafe fn store_abreast<S: Simd, const N: usize>(start: Address, len: usize, values: Lanes<S, N>) {
    let is_whole = len >= N * S::F64_LANES;
    for (index, &register) in values.registers.iter().enumerate() {
        let offset = index * S::F64_LANES;
        let register = Lanes::new(values.simd, register);
        // SAFETY: the register starts within the caller's elements.
        unsafe {
            if is_whole {
                start.at(offset).store(register);
            } else if offset < len {
                start.at(offset).store_up_to(len - offset, register);
            }
        }
    }
}

/// -1, 1, or `x` itself if it is 0 or NaN.
#[inline(always)]
fn sign<S: Simd, const N: usize>(x: Lanes<S, N>) -> Lanes<S, N> {
    let zero = x.all(0.0);
    x.below(zero).select(x.all(-1.0), zero.below(x).select(x.all(1.0), x))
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
