//! SIMD registers of `f64`, with operators, so that formulas read as formulas.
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

/// `N` registers that go through each operation abreast.
///
/// A long formula is a chain in which each step waits for the last, and the processor cannot look far enough ahead to
/// start on the next register. Several registers abreast fill the waits.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd, const N: usize = 1> {
    pub simd: S,
    pub registers: [S::f64s; N],
}

/// One register seen as numbers, as bits, or lane by lane. The first two have one size, and any bits are valid in both.
#[repr(C)]
union Register<S: Simd> {
    numbers: S::f64s,
    bits: S::u64s,
    lanes: [f64; MOST_LANES],
}

/// Lanes like `$like`, with `$register` as the register at each `$index`.
macro_rules! each_register {
    ($like:expr, |$index:ident| $register:expr) => {{
        let mut result = $like;
        let mut $index = 0;
        while $index < N {
            result.registers[$index] = $register;
            $index += 1;
        }
        result
    }};
}

/// A truth value for each lane.
#[derive(Clone, Copy)]
pub(crate) struct Mask<S: Simd, const N: usize = 1> {
    registers: [S::m64s; N],
}

impl<S: Simd, const N: usize> Mask<S, N> {
    #[inline(always)]
    pub fn select(self, if_true: Lanes<S, N>, if_false: Lanes<S, N>) -> Lanes<S, N> {
        let simd = if_true.simd;
        each_register!(if_true, |index| {
            numbers::<S>(simd.select_u64s(self.registers[index], if_true.bits(index), if_false.bits(index)))
        })
    }
}

#[inline(always)]
fn numbers<S: Simd>(bits: S::u64s) -> S::f64s {
    // SAFETY: see `Register`.
    unsafe { Register::<S> { bits }.numbers }
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn new(simd: S, raw: S::f64s) -> Self {
        Self { simd, registers: [raw] }
    }

    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self::new(simd, simd.splat_f64s(value))
    }

    #[inline(always)]
    pub fn raw(self) -> S::f64s {
        self.registers[0]
    }

    /// One lane from each of as many registers as there are lanes. `pulp` has no portable shuffle; the compiler finds it.
    #[inline(always)]
    pub fn lane_of_each(sources: &[Self; MOST_LANES], lane: usize) -> Self {
        assert!(lane < S::F64_LANES);
        let mut register = Register::<S> { numbers: sources[0].raw() };
        // SAFETY: the first `F64_LANES` lanes are those of `numbers`, and no other is read.
        unsafe {
            for (place, source) in sources[..S::F64_LANES].iter().enumerate() {
                register.lanes[place] = Register::<S> { numbers: source.raw() }.lanes[lane];
            }
            Self::new(sources[0].simd, register.numbers)
        }
    }

    /// The bits of `other` where those of `mask` are set, and elsewhere its own.
    #[inline(always)]
    pub fn blend(self, other: Self, mask: Self) -> Self {
        let changes = self.simd.and_u64s(self.simd.xor_u64s(self.bits(0), other.bits(0)), mask.bits(0));
        Self::new(self.simd, numbers::<S>(self.simd.xor_u64s(self.bits(0), changes)))
    }
}

impl<S: Simd, const N: usize> Lanes<S, N> {
    #[inline(always)]
    fn bits(self, index: usize) -> S::u64s {
        const { assert!(size_of::<S::f64s>() == size_of::<S::u64s>()) };
        // SAFETY: see `Register`.
        unsafe { Register::<S> { numbers: self.registers[index] }.bits }
    }

    /// `value` in every lane of registers like these.
    #[inline(always)]
    pub fn all(self, value: f64) -> Self {
        Self { simd: self.simd, registers: [self.simd.splat_f64s(value); N] }
    }

    /// `self * factor + term`, fused wherever there is SIMD. Without it, fusing may cost a library call.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        if S::F64_LANES == 1 {
            return self * factor + term;
        }
        each_register!(self, |index| {
            self.simd.mul_add_e_f64s(self.registers[index], factor.registers[index], term.registers[index])
        })
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        let all_but_sign = self.simd.splat_u64s(u64::MAX >> 1);
        each_register!(self, |index| numbers::<S>(self.simd.and_u64s(self.bits(index), all_but_sign)))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        each_register!(self, |index| self.simd.sqrt_f64s(self.registers[index]))
    }

    /// Negated in the lanes where `sign` is -0.0, and unchanged where it is 0.0.
    #[inline(always)]
    pub fn flip(self, sign: Self) -> Self {
        each_register!(self, |index| numbers::<S>(self.simd.xor_u64s(self.bits(index), sign.bits(index))))
    }

    #[inline(always)]
    pub fn below(self, other: Self) -> Mask<S, N> {
        let first = Mask { registers: [self.simd.less_than_f64s(self.registers[0], other.registers[0]); N] };
        each_register!(first, |index| self.simd.less_than_f64s(self.registers[index], other.registers[index]))
    }

    #[inline(always)]
    pub fn equals(self, other: Self) -> Mask<S, N> {
        let first = Mask { registers: [self.simd.equal_f64s(self.registers[0], other.registers[0]); N] };
        each_register!(first, |index| self.simd.equal_f64s(self.registers[index], other.registers[index]))
    }

    /// The sum over all lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        let mut total = self.registers[0];
        for &register in &self.registers[1..] {
            total = self.simd.add_f64s(total, register);
        }
        self.simd.reduce_sum_f64s(total)
    }

    /// Applies `function` to each lane.
    #[inline(always)]
    pub fn map(self, function: impl Fn(f64) -> f64) -> Self {
        each_register!(self, |index| {
            let mut register = Register::<S> { numbers: self.registers[index] };
            // SAFETY: the first `F64_LANES` lanes are those of `numbers`, and no other is read.
            unsafe {
                for lane in 0..S::F64_LANES {
                    register.lanes[lane] = function(register.lanes[lane]);
                }
                register.numbers
            }
        })
    }

    /// Applies `function` to the bits of each lane. `pulp` has no portable 64-bit shift; the compiler finds it.
    #[inline(always)]
    pub fn map_bits(self, function: impl Fn(u64) -> u64) -> Self {
        self.map(|lane| f64::from_bits(function(lane.to_bits())))
    }

    /// The polynomial with these coefficients, lowest power first. Even and odd powers form two chains that overlap.
    #[inline(always)]
    pub fn polynomial<const TERMS: usize>(self, coefficients: &[f64; TERMS]) -> Self {
        let square = self * self;
        let mut chains = [self; 2];
        for (power, &coefficient) in coefficients.iter().enumerate().rev() {
            let coefficient = self.all(coefficient);
            let chain = &mut chains[power % 2];
            *chain = if power + 2 >= TERMS { coefficient } else { chain.mul_add(square, coefficient) };
        }
        chains[1].mul_add(self, chains[0])
    }
}

impl<S: Simd, const N: usize> Neg for Lanes<S, N> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.flip(self.all(-0.0))
    }
}

macro_rules! operator {
    ($Trait:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd, const N: usize> $Trait for Lanes<S, N> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                each_register!(self, |index| self.simd.$instruction(self.registers[index], other.registers[index]))
            }
        }

        impl<S: Simd, const N: usize> $Trait<f64> for Lanes<S, N> {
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
