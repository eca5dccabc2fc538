//! The choice of SIMD instructions, made at run time.

use pulp::{Arch, Simd, WithSimd};

/// A set of SIMD instructions that this processor has: AVX-512, AVX2, NEON or none.
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet(Arch);

impl InstructionSet {
    /// The widest that this processor has.
    pub fn best() -> Self {
        Self(Arch::new())
    }

    /// No SIMD, and the standard library's `exp` and `ln`.
    pub fn none() -> Self {
        Self(Arch::Scalar)
    }

    /// Every one that this processor has, from none to the widest.
    pub fn available() -> Vec<Self> {
        let mut sets = vec![Self::none()];
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        sets.extend(pulp::x86::V3::try_new().map(|simd| Self(Arch::V3(simd))));
        sets.push(Self::best());
        sets.dedup();
        sets
    }

    /// `"AVX-512"`, `"AVX2"`, `"NEON"` or `"none"`.
    pub fn name(self) -> &'static str {
        match self.lanes() {
            1 => "none",
            4 => "AVX2",
            8 => "AVX-512",
            _ if cfg!(target_arch = "aarch64") => "NEON",
            _ => "128-bit SIMD",
        }
    }

    /// Runs `operation` compiled for these instructions. Mark its `with_simd` `#[inline(always)]`.
    #[inline(always)]
    pub fn dispatch<Operation: WithSimd>(self, operation: Operation) -> Operation::Output {
        self.0.dispatch(operation)
    }

    /// The count of `f64` in one register.
    pub(crate) fn lanes(self) -> usize {
        struct Count;
        impl WithSimd for Count {
            type Output = usize;
            fn with_simd<S: Simd>(self, _: S) -> usize {
                S::F64_LANES
            }
        }
        self.dispatch(Count)
    }
}

impl PartialEq for InstructionSet {
    fn eq(&self, other: &Self) -> bool {
        self.lanes() == other.lanes()
    }
}

impl Eq for InstructionSet {}
