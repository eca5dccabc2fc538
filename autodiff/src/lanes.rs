//! One SIMD register of `f64`, with operators, so that formulas read as formulas.
//!
//! Everything here is inlined always: only code inlined into `pulp`'s dispatch is compiled for its instructions. That
//! rules out `pulp`'s bitwise operations and selection on `f64`, which are not always inlined, and its casts, which
//! debug assertions make slow. Their `u64` forms and a union serve instead.

use std::ops::{Add, Div, Mul, Neg, Sub};

use pulp::{Simd, WithSimd};

/// The most lanes of any instruction set.
pub(crate) const MOST_LANES: usize = 8;

/// Runs `body` compiled for `simd`. Given a bare closure, `pulp` may leave it out of line, and so without SIMD.
#[inline(always)]
pub(crate) fn vectorize<S: Simd>(simd: S, body: impl FnOnce()) {
    struct Inlined<Body>(Body);
    impl<Body: FnOnce()> WithSimd for Inlined<Body> {
        type Output = ();
        #[inline(always)]
        fn with_simd<S: Simd>(self, _: S) {
            self.0();
        }
    }
    simd.vectorize(Inlined(body));
}

#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd> {
    pub simd: S,
    pub raw: S::f64s,
}

/// One register seen as numbers, as bits, or lane by lane. The first two have one size, and any bits are valid in both.
#[repr(C)]
union Register<S: Simd> {
    numbers: S::f64s,
    bits: S::u64s,
    lanes: [f64; MOST_LANES],
}

/// A truth value for each lane.
#[derive(Clone, Copy)]
pub(crate) struct Mask<S: Simd>(S::m64s);

impl<S: Simd> Mask<S> {
    #[inline(always)]
    pub fn select(self, if_true: Lanes<S>, if_false: Lanes<S>) -> Lanes<S> {
        if_true.with_bits(if_true.simd.select_u64s(self.0, if_true.bits(), if_false.bits()))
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

    #[inline(always)]
    fn bits(self) -> S::u64s {
        const { assert!(size_of::<S::f64s>() == size_of::<S::u64s>()) };
        // SAFETY: see `Register`.
        unsafe { Register::<S> { numbers: self.raw }.bits }
    }

    #[inline(always)]
    fn with_bits(self, bits: S::u64s) -> Self {
        // SAFETY: see `Register`.
        self.with(unsafe { Register::<S> { bits }.numbers })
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
        self.with_bits(self.simd.and_u64s(self.bits(), self.simd.splat_u64s(u64::MAX >> 1)))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        self.with(self.simd.sqrt_f64s(self.raw))
    }

    /// Negated in the lanes where `sign` is -0.0, and unchanged where it is 0.0.
    #[inline(always)]
    pub fn flip(self, sign: Self) -> Self {
        self.with_bits(self.simd.xor_u64s(self.bits(), sign.bits()))
    }

    /// The bits of `other` where those of `mask` are set, and elsewhere its own.
    #[inline(always)]
    pub fn blend(self, other: Self, mask: Self) -> Self {
        let changes = self.simd.and_u64s(self.simd.xor_u64s(self.bits(), other.bits()), mask.bits());
        self.with_bits(self.simd.xor_u64s(self.bits(), changes))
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
    pub fn map(self, function: impl Fn(f64) -> f64) -> Self {
        let mut register = Register::<S> { numbers: self.raw };
        // SAFETY: the first `F64_LANES` lanes are those of `numbers`, and no other is read.
        unsafe {
            for lane in 0..S::F64_LANES {
                register.lanes[lane] = function(register.lanes[lane]);
            }
            self.with(register.numbers)
        }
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
        let mut even = self.all(coefficients[PAIRS - 1][0]);
        let mut odd = self.all(coefficients[PAIRS - 1][1]);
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
