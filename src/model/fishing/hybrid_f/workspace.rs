//! The kernel's memory. A season saves only a few numbers for each target. Its rows of ages lie in memory that all
//! seasons share, which stays in the cache, and the backward pass computes them again.
//!
//! A row of ages is stored in blocks of one SIMD register, padded with zeros, so that no loop over it needs a tail.

use std::cell::RefCell;

use bytemuck::{Pod, Zeroable, cast_slice_mut};
use pulp::Simd;

use super::kernel::Solver;
use super::mean_survival::MeanSurvival;
use super::newton::MAX_TARGETS;
use super::shape::Shape;

/// Every register width divides this many values.
const WIDEST: usize = 8;
const SHARED_ROWS: usize = 15;
const TARGET_ROWS: usize = 4;

thread_local! {
    /// Each pass writes a row before it reads it, so nothing passes from one call to the next.
    static ROWS: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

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
    /// The F comes from the quotient `catch * reciprocal`.
    pub reciprocal: f64,
    /// The slope of the F with respect to that quotient.
    pub slope: f64,
}

/// All targets at one refinement.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Scaling {
    /// The total catch times `reciprocal`.
    pub factor: f64,
    pub reciprocal: f64,
}

pub struct Workspace<'a, S: Simd> {
    pub simd: S,
    pub solver: &'a Solver,
    /// The season's length in years.
    pub duration: f64,
    /// Blocks in a row.
    pub blocks: usize,
    /// The largest magnitudes in `mortality` and in `fishing`.
    pub most_mortality: f64,
    pub most_fishing: f64,
    pub numbers: &'a mut [S::f64s],
    /// Mortality from other causes than `fishing`.
    pub mortality: &'a mut [S::f64s],
    /// Fishing mortality that is not solved for, and that the refinements scale with the rest.
    pub given: &'a mut [S::f64s],
    /// `given + sum over f of F(f) S(f)`
    pub fishing: &'a mut [S::f64s],
    /// `sum over f of F(f) S(f) w(f) N`
    pub fished: &'a mut [S::f64s],
    /// At `mortality + fishing`.
    pub survival: MeanSurvival<'a, S::f64s>,
    /// At `mortality + r fishing`, where `r` is a refinement's scaling.
    pub scaled: MeanSurvival<'a, S::f64s>,
    pub numbers_adjoint: &'a mut [S::f64s],
    pub mortality_adjoint: &'a mut [S::f64s],
    pub given_adjoint: &'a mut [S::f64s],
    pub fishing_adjoint: &'a mut [S::f64s],
    pub fished_adjoint: &'a mut [S::f64s],
    /// Of survival to mid-season.
    pub half_survival_adjoint: &'a mut [S::f64s],
    /// A row for each target.
    pub selectivity: &'a mut [S::f64s],
    /// Numbers times selectivity times measure; a row for each target.
    pub vulnerable: &'a mut [S::f64s],
    pub selectivity_adjoint: &'a mut [S::f64s],
    pub vulnerable_adjoint: &'a mut [S::f64s],
    /// The Jacobian of the catches with respect to the Fs, if Newton's method takes this many targets.
    pub jacobian: &'a mut [f64],
    /// `-dV(f)/dF(g)`, laid out as the Jacobian is.
    pub declines: &'a mut [f64],
    /// One value for each target: a right-hand side for the Jacobian, or the adjoints of the Fs.
    pub vector: &'a mut [f64],
    /// This field and those below are saved for the backward pass.
    pub fisheries: &'a mut [Fishery],
    /// How many refinements were run; negative if Newton's method stood in for them.
    pub refinements: &'a mut f64,
    /// By iteration, then target.
    pub estimates: &'a mut [Estimate],
    /// By iteration; the first is not used.
    pub scalings: &'a mut [Scaling],
}

const fn values_in<T>() -> usize {
    size_of::<T>() / size_of::<f64>()
}

impl Size {
    /// The count of values that a season saves.
    pub fn scratch_len(self) -> usize {
        let Self { targets, iterations, .. } = self;
        let per_target = values_in::<Fishery>() + iterations * values_in::<Estimate>();
        targets * per_target + 1 + iterations * values_in::<Scaling>()
    }

    /// Lends this thread's memory for the rows, aligned to the widest register.
    #[inline]
    pub fn with_rows(self, pass: impl FnOnce(&mut [f64])) {
        let rows = (SHARED_ROWS + TARGET_ROWS * self.targets) * self.ages.next_multiple_of(WIDEST);
        let len = WIDEST + rows + 2 * MAX_TARGETS * MAX_TARGETS + self.targets;
        ROWS.with_borrow_mut(|memory| {
            if memory.len() < len {
                memory.resize(len, 0.0);
            }
            let start = memory.as_ptr().align_offset(size_of::<[f64; WIDEST]>()).min(WIDEST);
            pass(&mut memory[start..]);
        });
    }
}

impl<'a, S: Simd> Workspace<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, solver: &'a Solver, shape: Shape, mut rows: &'a mut [f64], mut saved: &'a mut [f64]) -> Self {
        let Shape { targets, blocks } = shape;
        let iterations = solver.size.iterations;
        let shared = &mut rows;
        let saved = &mut saved;
        let rows = &mut take::<S::f64s>(shared, (SHARED_ROWS + TARGET_ROWS * targets) * blocks);
        Workspace {
            simd,
            solver,
            duration: solver.equation.duration,
            blocks,
            most_mortality: 0.0,
            most_fishing: 0.0,
            numbers: split(rows, blocks),
            mortality: split(rows, blocks),
            given: split(rows, blocks),
            fishing: split(rows, blocks),
            fished: split(rows, blocks),
            survival: MeanSurvival { values: split(rows, blocks), slopes: split(rows, blocks) },
            scaled: MeanSurvival { values: split(rows, blocks), slopes: split(rows, blocks) },
            numbers_adjoint: split(rows, blocks),
            mortality_adjoint: split(rows, blocks),
            given_adjoint: split(rows, blocks),
            fishing_adjoint: split(rows, blocks),
            fished_adjoint: split(rows, blocks),
            half_survival_adjoint: split(rows, blocks),
            selectivity: split(rows, blocks * targets),
            vulnerable: split(rows, blocks * targets),
            selectivity_adjoint: split(rows, blocks * targets),
            vulnerable_adjoint: split(rows, blocks * targets),
            jacobian: split(shared, MAX_TARGETS * MAX_TARGETS),
            declines: split(shared, MAX_TARGETS * MAX_TARGETS),
            vector: split(shared, targets),
            fisheries: &mut take(saved, targets)[..targets],
            refinements: &mut split(saved, 1)[0],
            estimates: take(saved, iterations * targets),
            scalings: take(saved, iterations),
        }
    }
}

/// Splits `count` items off the front of a slice.
#[inline(always)]
fn split<'a, T>(from: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    let (head, tail) = std::mem::take(from).split_at_mut(count);
    *from = tail;
    head
}

/// Splits the memory of `count` items off the front of some values.
#[inline(always)]
fn take<'a, T: Pod>(from: &mut &'a mut [f64], count: usize) -> &'a mut [T] {
    cast_slice_mut(split(from, count.wrapping_mul(values_in::<T>())))
}
