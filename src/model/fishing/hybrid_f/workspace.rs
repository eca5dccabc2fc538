//! What the forward pass saves for the backward pass, laid over the kernel's scratch memory.
//!
//! A row of ages is stored in blocks of one SIMD register, padded with zeros, so that no loop over it needs a tail.

use bytemuck::{Pod, Zeroable, cast_slice_mut};
use pulp::Simd;

use super::plain::CatchEquation;

/// Every register width divides this many values.
const WIDEST: usize = 8;

#[derive(Clone, Copy)]
pub struct Size {
    pub ages: usize,
    pub targets: usize,
    /// The first estimate, and each refinement.
    pub iterations: usize,
}

/// One target, as the season turns out.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Fishery {
    pub catch: f64,
    pub apical_f: f64,
    /// The catch per unit F.
    pub catch_per_f: f64,
    pub catch_adjoint: f64,
}

/// One target at one iteration.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Estimate {
    pub apical_f: f64,
    /// The catch per unit F at the previous iteration's Fs.
    pub catch_per_f_before: f64,
    /// The F comes from `catch / denominator`.
    pub denominator: f64,
    /// The slope of the F with respect to `catch / denominator`.
    pub slope: f64,
    pub f_adjoint: f64,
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
pub struct RefinementRows<'a, V> {
    /// The targets' summed fishing mortality at the previous iteration's Fs.
    pub fishing: &'a mut [V],
    /// At the total mortality before the scaling.
    pub before: MeanSurvival<'a, V>,
    /// At the total mortality after the scaling.
    pub after: MeanSurvival<'a, V>,
}

/// Survival averaged over the season, which is `exprel(-Z t)`, and its slope with respect to `-Z t`.
pub struct MeanSurvival<'a, V> {
    pub values: &'a mut [V],
    pub slopes: &'a mut [V],
}

const SHARED_ROWS: usize = 7;
const TARGET_ROWS: usize = 4;
const REFINEMENT_ROWS: usize = 5;

pub struct Workspace<'a, S: Simd> {
    pub simd: S,
    pub equation: CatchEquation,
    /// Blocks in a row.
    pub blocks: usize,
    pub numbers: &'a mut [S::f64s],
    /// Mortality from other causes than the targets.
    pub mortality: &'a mut [S::f64s],
    /// Total mortality at the fisheries' Fs.
    pub total: &'a mut [S::f64s],
    /// Survival averaged over the season at the total mortality: `exprel(-Z t)`.
    pub survival: &'a mut [S::f64s],
    /// The slope of `survival` with respect to `-Z t`.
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
    /// The factored Jacobian of the catches with respect to the Fs.
    pub jacobian: &'a mut [f64],
    /// A right-hand side for the Jacobian, one value for each target.
    pub vector: &'a mut [f64],
    /// How many refinements were run; negative if Newton's method stood in for them.
    pub refinements: &'a mut f64,
    /// By iteration, then target.
    pub estimates: &'a mut [Estimate],
    /// By iteration; the first is not used.
    pub scalings: &'a mut [Scaling],
    /// The rest of the scratch memory, for [`RefinementRows`].
    pub refinement_rows: &'a mut [f64],
}

const fn values_in<T>() -> usize {
    size_of::<T>() / size_of::<f64>()
}

impl Size {
    pub fn scratch_len(self) -> usize {
        let Self { ages, targets, iterations } = self;
        let rows = SHARED_ROWS + TARGET_ROWS * targets + REFINEMENT_ROWS * (iterations - 1);
        let per_target = values_in::<Fishery>() + targets + 1 + iterations * values_in::<Estimate>();
        rows * ages.next_multiple_of(WIDEST) + targets * per_target + 1 + iterations * values_in::<Scaling>()
    }

    #[inline(always)]
    pub fn workspace<S: Simd>(self, simd: S, equation: CatchEquation, mut scratch: &mut [f64]) -> Workspace<'_, S> {
        let Self { ages, targets, iterations } = self;
        let blocks = ages.div_ceil(S::F64_LANES);
        let rest = &mut scratch;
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
            estimates: take(rest, iterations * targets),
            scalings: take(rest, iterations),
            refinement_rows: scratch,
        }
    }
}

impl<'a, V: Pod> RefinementRows<'a, V> {
    /// The rows of one refinement, counted from 1.
    #[inline(always)]
    pub fn of(refinement_rows: &'a mut [f64], blocks: usize, iteration: usize) -> Self {
        let rows = &mut &mut refinement_rows[(iteration - 1) * REFINEMENT_ROWS * blocks * values_in::<V>()..];
        Self {
            fishing: take(rows, blocks),
            before: MeanSurvival { values: take(rows, blocks), slopes: take(rows, blocks) },
            after: MeanSurvival { values: take(rows, blocks), slopes: take(rows, blocks) },
        }
    }
}

/// Splits `count` items off the front of the scratch memory.
#[inline(always)]
fn take<'a, T: Pod>(from: &mut &'a mut [f64], count: usize) -> &'a mut [T] {
    let (head, tail) = std::mem::take(from).split_at_mut(count.wrapping_mul(values_in::<T>()));
    *from = tail;
    cast_slice_mut(head)
}
