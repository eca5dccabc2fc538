//! A SIMD register with the ordinary operators.

use std::ops::{Add, AddAssign, Div, Mul, Sub};

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

use super::WIDEST;

/// The values at some neighbouring ages.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Block<S: Simd> {
    pub raw: S::f64s,
    pub simd: S,
}

macro_rules! operator {
    ($name:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> $name for Block<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with(self.simd.$instruction(self.raw, other.raw))
            }
        }

        impl<S: Simd> $name<f64> for Block<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::all(self.simd, other))
            }
        }

        impl<S: Simd> $name<Block<S>> for f64 {
            type Output = Block<S>;

            #[inline(always)]
            fn $method(self, other: Block<S>) -> Block<S> {
                Block::all(other.simd, self).$method(other)
            }
        }
    };
}

operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);

impl<S: Simd> AddAssign for Block<S> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<S: Simd> Block<S> {
    /// The same value at every age.
    #[inline(always)]
    pub fn all(simd: S, value: f64) -> Self {
        Self { raw: simd.splat_f64s(value), simd }
    }

    #[inline(always)]
    pub fn with(self, raw: S::f64s) -> Self {
        Self { raw, simd: self.simd }
    }

    /// `self + left right`
    #[inline(always)]
    pub fn plus(self, left: Self, right: Self) -> Self {
        self.with(self.simd.mul_add_e_f64s(left.raw, right.raw, self.raw))
    }

    /// `self - left right`
    #[inline(always)]
    pub fn minus(self, left: Self, right: Self) -> Self {
        self.with(self.simd.negate_mul_add_e_f64s(left.raw, right.raw, self.raw))
    }

    /// `self + factor other`
    #[inline(always)]
    pub fn plus_scaled(self, factor: f64, other: Self) -> Self {
        self.plus(Self::all(self.simd, factor), other)
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.with(self.simd.max_f64s(self.raw, other.raw))
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.with(self.simd.min_f64s(self.raw, other.raw))
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        self.simd.reduce_sum_f64s(self.raw)
    }

    #[inline(always)]
    pub fn largest(self) -> f64 {
        self.simd.reduce_max_f64s(self.raw)
    }

    #[inline(always)]
    pub fn least(self) -> f64 {
        self.simd.reduce_min_f64s(self.raw)
    }

    /// The sum of each block.
    #[inline(always)]
    pub fn sums<const COUNT: usize>(blocks: [Self; COUNT]) -> [f64; COUNT] {
        let mut sums = [0.0; COUNT];
        for (sum, block) in sums.iter_mut().zip(blocks) {
            *sum = block.sum();
        }
        sums
    }

    /// The logarithms of a few values, taken together.
    #[inline(always)]
    pub fn logarithms<const COUNT: usize>(simd: S, mut values: [f64; COUNT]) -> [f64; COUNT] {
        let mut registers = [simd.splat_f64s(1.0); WIDEST];
        cast_slice_mut(&mut registers)[..COUNT].copy_from_slice(&values);
        for register in &mut registers[..COUNT.div_ceil(S::F64_LANES)] {
            *register = autodiff::simd::ln(simd, *register);
        }
        values.copy_from_slice(&cast_slice(&registers)[..COUNT]);
        values
    }
}

/// `sum over f of weights(f) blocks(f)`
#[inline(always)]
pub fn weighted_sum<S: Simd, const COUNT: usize>(weights: &[f64; COUNT], blocks: &[Block<S>; COUNT]) -> Block<S> {
    let mut sum = weights[0] * blocks[0];
    for place in 1..COUNT {
        sum = sum.plus_scaled(weights[place], blocks[place]);
    }
    sum
}
