//! The targets come in groups of equal size. A pass is compiled for each size, so that its loops over a group are
//! unrolled and its sums stay in registers.

use autodiff::InstructionSet;
use pulp::{Simd, WithSimd};

use super::WIDEST;

#[derive(Clone, Copy)]
pub struct Shape {
    pub ages: usize,
    pub groups: usize,
    /// From 1 to 4. With fewer than 3, there is only one group.
    pub group_size: usize,
}

impl Shape {
    pub fn new(ages: usize, targets: usize) -> Self {
        let groups = targets.div_ceil(4);
        Self { ages, groups, group_size: targets.div_ceil(groups) }
    }

    /// The targets, and the idle ones that fill the last group.
    #[inline(always)]
    pub fn places(self) -> usize {
        self.groups * self.group_size
    }

    /// The count of groups, which is a constant for the smaller sizes `G`.
    #[inline(always)]
    pub fn groups_of<const G: usize>(self) -> usize {
        if G < 3 { 1 } else { self.groups }
    }

    /// The length of a row that is padded to whole blocks.
    #[inline(always)]
    pub fn padded_ages(self) -> usize {
        self.ages.next_multiple_of(WIDEST)
    }
}

/// A value for each target of a group. Unlike `array::from_fn`, it is always inlined.
#[inline(always)]
pub fn each_target<const G: usize>(value: impl Fn(usize) -> f64) -> [f64; G] {
    let mut values = [0.0; G];
    for (target, place) in values.iter_mut().enumerate() {
        *place = value(target);
    }
    values
}

/// The forward or the backward pass.
pub trait Pass: Sized {
    /// For groups of `G`. Mark this `#[inline(always)]`.
    fn run<S: Simd, const G: usize>(self, simd: S);

    #[inline(always)]
    fn dispatch(self, instructions: InstructionSet, shape: Shape) {
        match shape.group_size {
            1 => instructions.dispatch(InGroups::<Self, 1>(self)),
            2 => instructions.dispatch(InGroups::<Self, 2>(self)),
            3 => instructions.dispatch(InGroups::<Self, 3>(self)),
            _ => instructions.dispatch(InGroups::<Self, 4>(self)),
        }
    }
}

struct InGroups<P, const G: usize>(P);

impl<P: Pass, const G: usize> WithSimd for InGroups<P, G> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        self.0.run::<S, G>(simd);
    }
}
