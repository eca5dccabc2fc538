//! What the forward pass saves for the backward pass, laid over the kernel's scratch memory.
//!
//! A row of ages is stored in blocks of one SIMD register, padded with zeros, so that no loop over it needs a tail.

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use pulp::Simd;

use super::plain::CatchEquation;

/// Every register width divides this many values.
const WIDEST: usize = 8;

#[derive(Clone, Copy)]
pub struct Size {
    pub ages: usize,
    pub targets: usize,
    /// The first estimate, and each refinement.
    pub stages: usize,
}

/// One target, as the season turns out.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Fishery {
    pub catch: f64,
    pub rate: f64,
    /// The catch per unit rate.
    pub unit_yield: f64,
    pub catch_adjoint: f64,
}

/// One target at one stage.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Estimate {
    pub rate: f64,
    /// The catch per unit rate at the previous stage's rates.
    pub yield_before: f64,
    /// The rate comes from `catch / denominator`.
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

/// The rows that one refinement saves.
pub struct StageRows<'a, V> {
    /// The targets' summed fishing mortality at the previous stage's rates.
    pub fishing: &'a mut [V],
    /// `exprel(-Z t)` and its slope, before the scaling.
    pub before: [&'a mut [V]; 2],
    /// The same after it.
    pub after: [&'a mut [V]; 2],
}

const SHARED_ROWS: usize = 7;
const TARGET_ROWS: usize = 4;
const STAGE_ROWS: usize = 5;

pub struct Workspace<'a, S: Simd> {
    pub simd: S,
    pub equation: CatchEquation,
    /// Blocks in a row.
    pub blocks: usize,
    pub numbers: &'a mut [S::f64s],
    /// From other causes.
    pub mortality: &'a mut [S::f64s],
    /// Total mortality at the fisheries' rates.
    pub total: &'a mut [S::f64s],
    /// Survival averaged over the season at that mortality: `exprel(-Z t)`.
    pub survival: &'a mut [S::f64s],
    /// Its slope with respect to `-Z t`.
    pub slope: &'a mut [S::f64s],
    pub mortality_adjoint: &'a mut [S::f64s],
    pub fishing_adjoint: &'a mut [S::f64s],
    /// A row for each target.
    pub selectivity: &'a mut [S::f64s],
    /// Numbers times selectivity times measure; a row for each target.
    pub vulnerable: &'a mut [S::f64s],
    pub selectivity_adjoint: &'a mut [S::f64s],
    pub vulnerable_adjoint: &'a mut [S::f64s],
    pub fisheries: &'a mut [Fishery],
    /// The factored Jacobian of the catches with respect to the rates.
    pub jacobian: &'a mut [f64],
    /// A right-hand side for it, one value for each target.
    pub vector: &'a mut [f64],
    /// How many refinements were run; negative if Newton's method stood in for them.
    pub refinements: &'a mut f64,
    /// By stage, then target.
    pub estimates: &'a mut [Estimate],
    /// By stage; the first is not used.
    pub scalings: &'a mut [Scaling],
    /// The rest of the scratch memory, for [`StageRows`].
    pub stage_rows: &'a mut [f64],
}

const fn values_in<T>() -> usize {
    size_of::<T>() / size_of::<f64>()
}

impl Size {
    pub fn scratch_len(self) -> usize {
        let Self { ages, targets, stages } = self;
        let rows = SHARED_ROWS + TARGET_ROWS * targets + STAGE_ROWS * (stages - 1);
        let per_target = values_in::<Fishery>() + targets + 1 + stages * values_in::<Estimate>();
        rows * ages.next_multiple_of(WIDEST) + targets * per_target + 1 + stages * values_in::<Scaling>()
    }

    #[inline(always)]
    pub fn workspace<S: Simd>(self, simd: S, equation: CatchEquation, mut scratch: &mut [f64]) -> Workspace<'_, S> {
        let Self { ages, targets, stages } = self;
        let (blocks, rest) = (ages.div_ceil(S::F64_LANES), &mut scratch);
        Workspace {
            simd,
            equation,
            blocks,
            numbers: take(rest, blocks),
            mortality: take(rest, blocks),
            total: take(rest, blocks),
            survival: take(rest, blocks),
            slope: take(rest, blocks),
            mortality_adjoint: take(rest, blocks),
            fishing_adjoint: take(rest, blocks),
            selectivity: take(rest, blocks * targets),
            vulnerable: take(rest, blocks * targets),
            selectivity_adjoint: take(rest, blocks * targets),
            vulnerable_adjoint: take(rest, blocks * targets),
            fisheries: take(rest, targets),
            jacobian: take(rest, targets * targets),
            vector: take(rest, targets),
            refinements: &mut take(rest, 1)[0],
            estimates: take(rest, stages * targets),
            scalings: take(rest, stages),
            stage_rows: scratch,
        }
    }
}

impl<'a, V: Pod> StageRows<'a, V> {
    /// Those of a refinement, counted from 1.
    #[inline(always)]
    pub fn of(stage_rows: &'a mut [f64], blocks: usize, stage: usize) -> Self {
        let rows = &mut &mut stage_rows[(stage - 1) * STAGE_ROWS * blocks * values_in::<V>()..];
        Self {
            fishing: take(rows, blocks),
            before: [take(rows, blocks), take(rows, blocks)],
            after: [take(rows, blocks), take(rows, blocks)],
        }
    }
}

#[inline(always)]
fn take<'a, T: Pod>(from: &mut &'a mut [f64], count: usize) -> &'a mut [T] {
    let (head, tail) = std::mem::take(from).split_at_mut(count.wrapping_mul(values_in::<T>()));
    *from = tail;
    cast_slice_mut(head)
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

/// One block of `values`, with zeros past their end.
#[inline(always)]
pub fn load<S: Simd>(simd: S, values: &[f64], block: usize) -> S::f64s {
    let (whole, tail) = S::as_simd_f64s(values);
    match whole.get(block) {
        Some(&register) => register,
        None => simd.partial_load_f64s(tail),
    }
}

/// Writes one block of `values`, as far as they reach. A masked store would be slow on some processors.
#[inline(always)]
pub fn store<S: Simd>(values: &mut [f64], block: usize, register: S::f64s) {
    let (whole, tail) = S::as_mut_simd_f64s(values);
    if let Some(place) = whole.get_mut(block) {
        *place = register;
        return;
    }
    for (lane, &value) in cast_slice::<_, f64>(&[register]).iter().enumerate() {
        if let Some(place) = tail.get_mut(lane) {
            *place = value;
        }
    }
}

#[inline(always)]
pub fn dot<S: Simd>(simd: S, left: &[S::f64s], right: &[S::f64s]) -> f64 {
    let mut sum = simd.splat_f64s(0.0);
    for (&left, &right) in left.iter().zip(right) {
        sum = simd.mul_add_e_f64s(left, right, sum);
    }
    simd.reduce_sum_f64s(sum)
}

/// `sum += factor * row`
#[inline(always)]
pub fn add_scaled<S: Simd>(simd: S, sum: &mut [S::f64s], factor: f64, row: &[S::f64s]) {
    let factor = simd.splat_f64s(factor);
    for (sum, &value) in sum.iter_mut().zip(row) {
        *sum = simd.mul_add_e_f64s(factor, value, *sum);
    }
}

/// `sum += factor * left * right`
#[inline(always)]
pub fn add_product<S: Simd>(simd: S, sum: &mut [S::f64s], factor: f64, left: &[S::f64s], right: &[S::f64s]) {
    let factor = simd.splat_f64s(factor);
    for (sum, (&left, &right)) in sum.iter_mut().zip(left.iter().zip(right)) {
        *sum = simd.mul_add_e_f64s(factor, simd.mul_f64s(left, right), *sum);
    }
}
