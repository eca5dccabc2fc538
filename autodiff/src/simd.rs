//! Elementary functions on SIMD registers, for use in a [`Kernel`](crate::Kernel).
//!
//! None branches on its argument, and all pass NaN and infinity through. With `pulp::Scalar`, `exp` and `ln` are those
//! of the standard library.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E, SQRT_2};

use pulp::Simd;

use crate::lanes::Lanes;
use crate::series::economised;

/// ln 2 cut to 32 bits, so that its product with any exponent is exact, and what that leaves out.
const LN_2_HEAD: f64 = 0.693_147_180_369_123_8;
const LN_2_TAIL: f64 = 1.908_214_929_270_587_7e-10;

const MANTISSA_BITS: u32 = 52;
const TWO_TO_52: f64 = (1_u64 << MANTISSA_BITS) as f64;
const EXPONENT_BIAS: f64 = 1023.0;

/// Adding this rounds to a whole number, and leaves that number in the lowest bits as a biased exponent.
const ROUNDER: f64 = 1.5 * TWO_TO_52 + EXPONENT_BIAS;

/// `(exp(x) - 1 - x) / x^2` from its Taylor series, good to 1e-16 for `|x| <= ln(2) / 2`.
const EXP_SERIES: [f64; 10] = {
    let mut taylor = [0.5; 14];
    let mut power = 1;
    while power < taylor.len() {
        taylor[power] = taylor[power - 1] / (power + 2) as f64;
        power += 1;
    }
    economised(taylor, -0.5 * LN_2, 0.5 * LN_2)
};

/// `(2 atanh(s) - 2 s) / s^3` from its Taylor series in `s^2`, good to 4e-16 for `|s| <= 3 - sqrt(8)`.
const LN_SERIES: [f64; 7] = {
    let mut taylor = [0.0; 12];
    let mut power = 0;
    while power < taylor.len() {
        taylor[power] = 2.0 / (2 * power + 3) as f64;
        power += 1;
    }
    let largest = 3.0 - 2.0 * SQRT_2;
    economised(taylor, 0.0, largest * largest)
};

/// From here up, Stirling's series below are good to 2e-16.
const STIRLING_FROM: f64 = 8.0;

/// `B(2k) / 2k` from `k = 1`, of the Bernoulli numbers `B`.
const BERNOULLI_TERMS: [f64; 8] = [
    1.0 / 12.0,
    -1.0 / 120.0,
    1.0 / 252.0,
    -1.0 / 240.0,
    1.0 / 132.0,
    -691.0 / 32_760.0,
    1.0 / 12.0,
    -3_617.0 / 8_160.0,
];

/// From the series of `B(2k) / (2k (2k - 1))` in `1 / x^2`.
const LN_GAMMA_SERIES: [f64; 6] = {
    let mut stirling = BERNOULLI_TERMS;
    let mut power = 0;
    while power < stirling.len() {
        stirling[power] /= (2 * power + 1) as f64;
        power += 1;
    }
    economised(stirling, 0.0, 1.0 / (STIRLING_FROM * STIRLING_FROM))
};

/// From the series of `B(2k) / 2k` in `1 / x^2`.
const DIGAMMA_SERIES: [f64; 6] = economised(BERNOULLI_TERMS, 0.0, 1.0 / (STIRLING_FROM * STIRLING_FROM));

/// `(ln(2 pi) - 1) / 2`.
const STIRLING_CONSTANT: f64 = 0.418_938_533_204_672_7;

/// The exponential, within 2 units in the last place.
#[inline(always)]
pub fn exp<S: Simd>(simd: S, x: S::f64s) -> S::f64s {
    Lanes::new(simd, x).exp().raw()
}

/// The natural logarithm, within 2 units in the last place.
#[inline(always)]
pub fn ln<S: Simd>(simd: S, x: S::f64s) -> S::f64s {
    Lanes::new(simd, x).ln().raw()
}

/// `(exp(x) - 1) / x`, which is 1 at 0.
#[inline(always)]
pub fn exprel<S: Simd>(simd: S, x: S::f64s) -> S::f64s {
    exprel_and_slope(simd, x).0
}

/// [`exprel`] and its derivative.
#[inline(always)]
pub fn exprel_and_slope<S: Simd>(simd: S, x: S::f64s) -> (S::f64s, S::f64s) {
    let (value, slope) = Lanes::new(simd, x).exprel_and_slope();
    (value.raw(), slope.raw())
}

/// The logarithm of the gamma function, within about 1e-14 (absolute or relative). NaN unless `x > 0`.
#[inline(always)]
pub fn ln_gamma<S: Simd>(simd: S, x: S::f64s) -> S::f64s {
    ln_gamma_and_digamma(simd, x).0
}

/// [`ln_gamma`] and its derivative.
#[inline(always)]
pub fn ln_gamma_and_digamma<S: Simd>(simd: S, x: S::f64s) -> (S::f64s, S::f64s) {
    let (value, slope) = Lanes::new(simd, x).ln_gamma_and_digamma();
    (value.raw(), slope.raw())
}

impl<S: Simd, const N: usize> Lanes<S, N> {
    #[inline(always)]
    pub(crate) fn exp(self) -> Self {
        if S::F64_LANES == 1 { self.map(f64::exp) } else { self.exp_and_series().0 }
    }

    /// `exp(x) = 2^k exp(r)` with `|r| <= ln(2) / 2`, and [`EXP_SERIES`] at `r`.
    #[inline(always)]
    fn exp_and_series(self) -> (Self, Self) {
        // Within this, 2^k and the result are normal numbers.
        if self.is_worth_a_shortcut_within(700.0) {
            let (rounded, growth, series) = self.exp_in_parts();
            let scale = rounded.two_to_power();
            return (growth.mul_add(scale, scale), series);
        }
        // Beyond these the result is 0 or infinity already. A NaN fails both comparisons, and stays.
        let least = self.all(-746.0);
        let most = self.all(710.0);
        let x = self.below(least).select(least, most.below(self).select(most, self));
        let (rounded, growth, series) = x.exp_in_parts();
        // 2^k is applied in two halves, each a normal number, so that the product overflows and underflows as it
        // should.
        let half = (rounded - ROUNDER).mul_add(x.all(0.5), x.all(ROUNDER));
        let rest = rounded - half + ROUNDER;
        let first = half.two_to_power();
        (growth.mul_add(first, first) * rest.two_to_power(), series)
    }

    /// `factor exp(x)`, for `x` from -830 to 0 and a factor near 1. It needs no clamp, and only one power of 2.
    #[inline(always)]
    pub(crate) fn scaled_exp_of_negative(self, factor: f64) -> Self {
        const RAISED_BY: u64 = 200;
        const LOWERING: f64 = f64::from_bits((EXPONENT_BIAS as u64 - RAISED_BY) << MANTISSA_BITS);
        if S::F64_LANES == 1 {
            return self.exp() * factor;
        }
        let (rounded, growth, _) = self.exp_in_parts();
        let scale = (rounded + RAISED_BY as f64).two_to_power();
        growth.mul_add(scale, scale) * (factor * LOWERING)
    }

    /// `k` plus [`ROUNDER`], `exp(r) - 1`, and [`EXP_SERIES`] at `r`, where `x = k ln(2) + r`.
    #[inline(always)]
    fn exp_in_parts(self) -> (Self, Self, Self) {
        let rounded = self.mul_add(self.all(LOG2_E), self.all(ROUNDER));
        let k = rounded - ROUNDER;
        let r = k.mul_add(self.all(-LN_2_TAIL), k.mul_add(self.all(-LN_2_HEAD), self));
        let series = r.polynomial(&EXP_SERIES);
        (rounded, (r * r).mul_add(series, r), series)
    }

    /// `2^k`, from `k` plus [`ROUNDER`].
    #[inline(always)]
    fn two_to_power(self) -> Self {
        self.map_bits(|bits| bits << MANTISSA_BITS)
    }

    /// Whether there are several registers to share the cost of asking, and all their lanes are well within `limit` of 0.
    /// A shortcut must give the same bits as the long way, since the lanes past an array's end take part in this choice.
    #[inline(always)]
    fn is_worth_a_shortcut_within(self, limit: f64) -> bool {
        N > 1 && (self * self).sum() < limit * limit
    }

    #[inline(always)]
    pub(crate) fn ln(self) -> Self {
        if S::F64_LANES == 1 {
            return self.map(f64::ln);
        }
        let zero = self.all(0.0);
        // Only a positive, finite, normal number has a power of 2 within this.
        if self.power_and_fraction(zero).0.is_worth_a_shortcut_within(1022.0) {
            return self.ln_of_normal(zero);
        }
        let subnormal = self.below(self.all(f64::MIN_POSITIVE));
        let normal = subnormal.select(self * TWO_TO_52, self);
        let value = normal.ln_of_normal(subnormal.select(self.all(f64::from(MANTISSA_BITS)), zero));
        let not_positive = self.equals(zero).select(self.all(f64::NEG_INFINITY), self.all(f64::NAN));
        zero.below(self).select(self.below(self.all(f64::INFINITY)).select(value, self), not_positive)
    }

    /// `k` and `f` in `self / 2^halvings = 2^k (1 + f)`, with `1 + f` between sqrt(1/2) and sqrt(2).
    #[inline(always)]
    fn power_and_fraction(self, halvings: Self) -> (Self, Self) {
        const LEAST: u64 = FRAC_1_SQRT_2.to_bits();
        let moved = self.map_bits(|bits| bits.wrapping_add(1.0_f64.to_bits() - LEAST));
        let biased = moved.map_bits(|bits| bits >> MANTISSA_BITS | TWO_TO_52.to_bits());
        let power = biased - (halvings + (TWO_TO_52 + EXPONENT_BIAS));
        (power, moved.map_bits(|bits| (bits & ((1 << MANTISSA_BITS) - 1)).wrapping_add(LEAST)) - 1.0)
    }

    /// `ln(self / 2^halvings)` for a positive, finite, normal `self`.
    #[inline(always)]
    fn ln_of_normal(self, halvings: Self) -> Self {
        let (k, f) = self.power_and_fraction(halvings);
        // ln(1 + f) = 2 atanh(s), and 2 s = f - s f, which keeps the rounding of s out of the leading term.
        let s = f / (f + 2.0);
        let square = s * s;
        let correction = s.mul_add(square.mul_add(square.polynomial(&LN_SERIES), -f), k * LN_2_TAIL);
        k.mul_add(self.all(LN_2_HEAD), f + correction)
    }

    /// `f = (exp(x) - 1) / x`, and `(exp(x) - f) / x`.
    #[inline(always)]
    pub(crate) fn exprel_and_slope(self) -> (Self, Self) {
        let (exp, series) =
            if S::F64_LANES == 1 { (self.exp(), self.polynomial(&EXP_SERIES)) } else { self.exp_and_series() };
        // Just under ln(2) / 2, within which the series is taken at the argument itself.
        let small = self.abs().below(self.all(0.346));
        let overflowed = exp.equals(self.all(f64::INFINITY));
        let reciprocal = overflowed.select(exp, self.all(1.0) / self);
        let value = small.select(self.mul_add(series, self.all(1.0)), (exp - 1.0) * reciprocal);
        (value, small.select(value - series, overflowed.select(exp, (exp - value) * reciprocal)))
    }

    /// `p = 1 / (1 + exp(-x))`, and `p (1 - p)`.
    #[inline(always)]
    pub(crate) fn logistic_and_slope(self) -> (Self, Self) {
        let odds = (-self.abs()).exp();
        let larger = self.all(1.0) / (odds + 1.0);
        let smaller = odds * larger;
        (self.below(self.all(0.0)).select(smaller, larger), smaller * larger)
    }

    /// `max(x, 0) + ln(1 + exp(-|x|))`, and the logistic of `x`.
    #[inline(always)]
    pub(crate) fn softplus_and_slope(self) -> (Self, Self) {
        let zero = self.all(0.0);
        let odds = (-self.abs()).exp();
        let total = odds + 1.0;
        let larger = self.all(1.0) / total;
        // The first term restores what rounding took from `total`.
        let ln_total = (odds - (total - 1.0)).mul_add(larger, total.ln());
        let negative = self.below(zero);
        (negative.select(zero, self) + ln_total, negative.select(odds * larger, larger))
    }

    /// `tan(x)`, lane by lane, and `1 + tan(x)^2`.
    #[inline(always)]
    pub(crate) fn tan_and_slope(self) -> (Self, Self) {
        let tan = self.map(f64::tan);
        (tan, tan.mul_add(tan, self.all(1.0)))
    }

    /// By Stirling's series, formulas 6.1.40 and 6.3.18 of Abramowitz and Stegun (1964).
    #[inline(always)]
    pub(crate) fn ln_gamma_and_digamma(self) -> (Self, Self) {
        let zero = self.all(0.0);
        let one = self.all(1.0);
        // A small x steps up by gamma(x + 8) = gamma(x) x (x + 1) .. (x + 7), whose factors pair off as u + constant.
        let small = self.below(self.all(STIRLING_FROM));
        let u = self * (self + 7.0);
        let outer = u * (u + 6.0);
        let inner = (u + 10.0) * (u + 12.0);
        let product = small.select(outer * inner, one);
        let product_slope = (u + 3.0).mul_add(inner, (u + 11.0) * outer) * self.mul_add(self.all(4.0), self.all(14.0));
        let z = small.select(self + STIRLING_FROM, self);

        // Both are positive and normal for any x from 1e-300 to infinity, which is passed through below.
        let ln_z = if S::F64_LANES == 1 { z.ln() } else { z.ln_of_normal(zero) };
        let ln_product = if S::F64_LANES == 1 { product.ln() } else { product.ln_of_normal(zero) };
        let reciprocal = one / z;
        let square = reciprocal * reciprocal;
        let series = reciprocal.mul_add(square.polynomial(&LN_GAMMA_SERIES), self.all(STIRLING_CONSTANT));
        let value = (z - 0.5).mul_add(ln_z - 1.0, series - ln_product);
        let slope_series = square.mul_add(square.polynomial(&DIGAMMA_SERIES), reciprocal * 0.5);
        let slope = ln_z - slope_series - small.select(product_slope / product, zero);
        let positive = zero.below(self);
        let nan = self.all(f64::NAN);
        (positive.select(value, nan), positive.select(slope, nan))
    }
}
