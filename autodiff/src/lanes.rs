//! One SIMD register of `f64`, with operators, so that formulas read as formulas.
//!
//! Everything here is inlined always: only code inlined into `pulp`'s dispatch is compiled for its instructions.

use std::ops::{Add, Div, Mul, Neg, Sub};

use pulp::{Simd, bytemuck};

/// The most lanes of any instruction set.
pub(crate) const MOST_LANES: usize = 8;

#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd> {
    pub simd: S,
    pub raw: S::f64s,
}

/// A truth value for each lane.
#[derive(Clone, Copy)]
pub(crate) struct Mask<S: Simd>(S::m64s);

impl<S: Simd> Mask<S> {
    #[inline(always)]
    pub fn select(self, if_true: Lanes<S>, if_false: Lanes<S>) -> Lanes<S> {
        if_true.with(if_true.simd.select_f64s(self.0, if_true.raw, if_false.raw))
    }
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self { simd, raw: simd.splat_f64s(value) }
    }

    #[inline(always)]
    fn with(self, raw: S::f64s) -> Self {
        Self { simd: self.simd, raw }
    }

    /// `value` in every lane of a register like this one.
    #[inline(always)]
    pub fn all(self, value: f64) -> Self {
        Self::splat(self.simd, value)
    }

    /// `self * factor + term`, fused wherever there is SIMD. Without it, fusing may cost a library call.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        if S::F64_LANES == 1 {
            self * factor + term
        } else {
            self.with(self.simd.mul_add_e_f64s(self.raw, factor.raw, term.raw))
        }
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self.with(self.simd.abs_f64s(self.raw))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        self.with(self.simd.sqrt_f64s(self.raw))
    }

    /// Negated in the lanes where `sign` is -0.0, and unchanged where it is 0.0.
    #[inline(always)]
    pub fn flip(self, sign: Self) -> Self {
        self.with(self.simd.xor_f64s(self.raw, sign.raw))
    }

    #[inline(always)]
    pub fn below(self, other: Self) -> Mask<S> {
        Mask(self.simd.less_than_f64s(self.raw, other.raw))
    }

    #[inline(always)]
    pub fn equals(self, other: Self) -> Mask<S> {
        Mask(self.simd.equal_f64s(self.raw, other.raw))
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        self.simd.reduce_sum_f64s(self.raw)
    }

    /// Applies `function` to each lane.
    #[inline(always)]
    pub fn map(mut self, function: impl Fn(f64) -> f64) -> Self {
        for lane in bytemuck::cast_slice_mut::<S::f64s, f64>(std::slice::from_mut(&mut self.raw)) {
            *lane = function(*lane);
        }
        self
    }

    /// Applies `function` to the bits of each lane. `pulp` has no portable 64-bit shift; the compiler finds it.
    #[inline(always)]
    pub fn map_bits(self, function: impl Fn(u64) -> u64) -> Self {
        self.map(|lane| f64::from_bits(function(lane.to_bits())))
    }

    /// The polynomial with these coefficients, lowest power first. Even and odd powers form two chains that overlap.
    #[inline(always)]
    pub fn polynomial<const PAIRS: usize>(self, coefficients: &[[f64; 2]; PAIRS]) -> Self {
        let square = self * self;
        let (mut even, mut odd) = (self.all(coefficients[PAIRS - 1][0]), self.all(coefficients[PAIRS - 1][1]));
        for pair in coefficients[..PAIRS - 1].iter().rev() {
            even = even.mul_add(square, self.all(pair[0]));
            odd = odd.mul_add(square, self.all(pair[1]));
        }
        odd.mul_add(self, even)
    }
}

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.flip(self.all(-0.0))
    }
}

macro_rules! operator {
    ($Trait:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> $Trait for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with(self.simd.$instruction(self.raw, other.raw))
            }
        }

        impl<S: Simd> $Trait<f64> for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.all(other))
            }
        }
    };
}

operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);
