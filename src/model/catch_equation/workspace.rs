//! What the forward pass saves for the backward pass, laid over the kernel's scratch memory.
//!
//! Ages are stored in blocks of one SIMD register, padded with zeros, so that no loop needs a tail.

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

/// Every register width divides this many values.
const WIDEST: usize = 8;

#[derive(Clone, Copy)]
pub struct Size {
    pub targets: usize,
    /// Ages, with padding.
    width: usize,
    /// The first estimate, and each refinement.
    stages: usize,
}

/// One target at one stage.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Estimate {
    pub rate: f64,
    /// The catch per unit rate at the previous stage's rates.
    pub yield_before: f64,
    /// The rate before its ceiling is `catch / denominator`.
    pub denominator: f64,
    /// Of the rate, with respect to that quotient.
    pub slope: f64,
    pub rate_adjoint: f64,
}

/// All targets at one refinement.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Scaling {
    /// The total catch over `denominator`.
    pub factor: f64,
    pub denominator: f64,
}

/// The rows of ages that each refinement saves.
pub struct StageRows<'a, V> {
    /// The targets' summed fishing mortality at the previous stage's rates.
    pub fishing: &'a mut [V],
    /// `exprel(-Z t)` and its slope, before the scaling.
    pub before: [&'a mut [V]; 2],
    /// The same after it.
    pub after: [&'a mut [V]; 2],
}

const STAGE_ROWS: usize = 5;
const SHARED_ROWS: usize = 4;
const TARGET_ROWS: usize = 4;

pub struct Workspace<'a, V> {
    /// Blocks in a row of ages.
    pub blocks: usize,
    pub mortality: &'a mut [V],
    /// Survival to mid-season without these targets.
    pub half_survival: &'a mut [V],
    pub mortality_adjoint: &'a mut [V],
    pub fishing_adjoint: &'a mut [V],
    /// A row for each target.
    pub selectivity: &'a mut [V],
    /// Numbers times selectivity times measure; a row for each target.
    pub vulnerable: &'a mut [V],
    pub selectivity_adjoint: &'a mut [V],
    pub vulnerable_adjoint: &'a mut [V],
    pub stage_rows: &'a mut [V],
    /// By stage, then target.
    pub estimates: &'a mut [Estimate],
    /// By stage; the first is not used.
    pub scalings: &'a mut [Scaling],
    /// How many refinements were run.
    pub refinements: &'a mut f64,
}

impl Size {
    pub fn new(ages: usize, targets: usize, refinements: usize) -> Self {
        Self { targets, width: ages.next_multiple_of(WIDEST), stages: refinements + 1 }
    }

    /// Values taken by the rows, the estimates and the scalings.
    fn parts(self) -> [usize; 3] {
        let values = |bytes: usize| bytes / size_of::<f64>();
        [
            self.width * (SHARED_ROWS + TARGET_ROWS * self.targets + STAGE_ROWS * (self.stages - 1)),
            self.stages * self.targets * values(size_of::<Estimate>()),
            self.stages * values(size_of::<Scaling>()),
        ]
    }

    pub fn scratch_len(self) -> usize {
        self.parts().iter().sum::<usize>() + 1
    }

    #[inline(always)]
    pub fn workspace<V: Pod>(self, mut scratch: &mut [f64]) -> Workspace<'_, V> {
        let [rows, estimates, scalings] = self.parts();
        let mut rows: &mut [V] = cast_slice_mut(take(&mut scratch, rows));
        let blocks = self.width * size_of::<f64>() / size_of::<V>();
        Workspace {
            blocks,
            mortality: take(&mut rows, blocks),
            half_survival: take(&mut rows, blocks),
            mortality_adjoint: take(&mut rows, blocks),
            fishing_adjoint: take(&mut rows, blocks),
            selectivity: take(&mut rows, blocks * self.targets),
            vulnerable: take(&mut rows, blocks * self.targets),
            selectivity_adjoint: take(&mut rows, blocks * self.targets),
            vulnerable_adjoint: take(&mut rows, blocks * self.targets),
            stage_rows: rows,
            estimates: cast_slice_mut(take(&mut scratch, estimates)),
            scalings: cast_slice_mut(take(&mut scratch, scalings)),
            refinements: &mut scratch[0],
        }
    }
}

impl<'a, V> StageRows<'a, V> {
    /// Those of a refinement, counted from 1.
    #[inline(always)]
    pub fn of(stage_rows: &'a mut [V], blocks: usize, stage: usize) -> Self {
        let rows = &mut &mut stage_rows[(stage - 1) * STAGE_ROWS * blocks..];
        Self {
            fishing: take(rows, blocks),
            before: [take(rows, blocks), take(rows, blocks)],
            after: [take(rows, blocks), take(rows, blocks)],
        }
    }
}

#[inline(always)]
fn take<'a, T>(from: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    let (head, tail) = std::mem::take(from).split_at_mut(count);
    *from = tail;
    head
}

/// One target's row.
#[inline(always)]
pub fn row<V>(rows: &[V], blocks: usize, target: usize) -> &[V] {
    &rows[target * blocks..][..blocks]
}

#[inline(always)]
pub fn row_mut<V>(rows: &mut [V], blocks: usize, target: usize) -> &mut [V] {
    &mut rows[target * blocks..][..blocks]
}

/// The block of `values` that starts at `block` registers, with zeros past their end.
#[inline(always)]
pub fn load<S: pulp::Simd>(simd: S, values: &[f64], block: usize) -> S::f64s {
    let rest = values.get(block * S::F64_LANES..).unwrap_or_default();
    match rest.get(..S::F64_LANES) {
        Some(whole) => cast_slice(whole)[0],
        None => simd.partial_load_f64s(rest),
    }
}

/// Adds to the block of `values` that starts at `block` registers, as far as they reach.
#[inline(always)]
pub fn accumulate<S: pulp::Simd>(simd: S, values: &mut [f64], block: usize, addend: S::f64s) {
    let sum = simd.add_f64s(load(simd, values, block), addend);
    let rest = values.get_mut(block * S::F64_LANES..).unwrap_or_default();
    match rest.get_mut(..S::F64_LANES) {
        Some(whole) => cast_slice_mut(whole)[0] = sum,
        None => simd.partial_store_f64s(rest, sum),
    }
}

#[inline(always)]
pub fn dot<S: pulp::Simd>(simd: S, left: &[S::f64s], right: &[S::f64s]) -> f64 {
    let mut sum = simd.splat_f64s(0.0);
    for (&left, &right) in left.iter().zip(right) {
        sum = simd.mul_add_e_f64s(left, right, sum);
    }
    simd.reduce_sum_f64s(sum)
}

/// `sum += factor * row`
#[inline(always)]
pub fn add_scaled<S: pulp::Simd>(simd: S, sum: &mut [S::f64s], factor: f64, row: &[S::f64s]) {
    let factor = simd.splat_f64s(factor);
    for (sum, &value) in sum.iter_mut().zip(row) {
        *sum = simd.mul_add_e_f64s(factor, value, *sum);
    }
}
