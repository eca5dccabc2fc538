//! A pass of the kernel, compiled with a constant bound for its shortest loops, which are then unrolled.

use autodiff::InstructionSet;
use pulp::{Simd, WithSimd};

use super::workspace::Size;

/// The bounds of the kernel's loops.
#[derive(Clone, Copy)]
pub struct Shape {
    pub targets: usize,
    /// Blocks in a row.
    pub blocks: usize,
}

/// The forward or the backward pass.
pub trait Pass: Sized {
    /// Mark this `#[inline(always)]`.
    fn run<S: Simd>(self, simd: S, shape: Shape);

    fn dispatch(self, instructions: InstructionSet, size: Size) {
        instructions.dispatch(Choice { pass: self, size });
    }
}

struct Choice<P> {
    pass: P,
    size: Size,
}

/// A bound that is known only at run time.
const ANY: usize = 0;

struct Unrolled<P, const TARGETS: usize, const BLOCKS: usize>(P, Shape);

impl<P: Pass> WithSimd for Choice<P> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { pass, size } = self;
        let shape = Shape { targets: size.targets, blocks: size.ages.div_ceil(S::F64_LANES) };
        match (shape.targets, shape.blocks) {
            (1, _) => simd.vectorize(Unrolled::<P, 1, ANY>(pass, shape)),
            (2, _) => simd.vectorize(Unrolled::<P, 2, ANY>(pass, shape)),
            // With narrower registers, rows are seldom this short.
            (_, 2) if const { S::F64_LANES >= 8 } => simd.vectorize(Unrolled::<P, ANY, 2>(pass, shape)),
            (_, 3) if const { S::F64_LANES >= 4 } => simd.vectorize(Unrolled::<P, ANY, 3>(pass, shape)),
            (_, 4) if const { S::F64_LANES >= 4 } => simd.vectorize(Unrolled::<P, ANY, 4>(pass, shape)),
            _ => simd.vectorize(Unrolled::<P, ANY, ANY>(pass, shape)),
        }
    }
}

impl<P: Pass, const TARGETS: usize, const BLOCKS: usize> WithSimd for Unrolled<P, TARGETS, BLOCKS> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(pass, shape) = self;
        let targets = if TARGETS == ANY { shape.targets } else { TARGETS };
        let blocks = if BLOCKS == ANY { shape.blocks } else { BLOCKS };
        pass.run(simd, Shape { targets, blocks });
    }
}
