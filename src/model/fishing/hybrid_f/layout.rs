//! The kernel's memory. A season saves only a few numbers for each target. Its rows of ages lie in memory that all
//! seasons share, and the backward pass computes them again.
//!
//! A row is stored in blocks and padded with zeros, so that no loop over it needs a tail. An array of `G` has an entry
//! for each target of one group.

use pulp::Simd;

use crate::model::fishing::blocks::{Block, Numeric, Shape};

/// The stock, at one block of ages. With 16 fields, the blocks of a row would fall in only a few sets of the cache.
#[repr(C)]
pub struct AtAge<S: Simd> {
    pub numbers: Block<S>,
    /// Mortality from other causes than `fishing`.
    pub mortality: Block<S>,
    /// `N l(Z)`
    pub fish_years: Block<S>,
    /// `given + sum over f of F(f) S(f)`
    pub fishing: Block<S>,
    /// `l` and `-N dl/dZ`, at `M + fishing`.
    pub lived: Block<S>,
    pub decline: Block<S>,
    pub numbers_adjoint: Block<S>,
    pub mortality_adjoint: Block<S>,
    /// Fishing mortality that is not solved for, and that the refinements scale with the rest.
    pub given: Block<S>,
    /// `sum over f of F(f) S(f) w(f)`
    pub yields: Block<S>,
    /// `l` and `-N dl/dZ`, at `M + r fishing`.
    pub scaled_lived: Block<S>,
    pub scaled_decline: Block<S>,
    pub given_adjoint: Block<S>,
    /// On the way to that, it holds the adjoint of the fish-years from which the Fs were found.
    pub fishing_adjoint: Block<S>,
    pub yields_adjoint: Block<S>,
}

/// `S` and `S w` of a group at one block of ages, or their adjoints.
#[repr(C)]
pub struct Gear<S: Simd, const G: usize> {
    pub selectivity: [Block<S>; G],
    pub yields: [Block<S>; G],
}

/// A group, as the season turns out.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Fisheries<const G: usize> {
    pub catch: [f64; G],
    pub apical_f: [f64; G],
    /// `V`
    pub catch_per_f: [f64; G],
}

/// The adjoints of a group.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Seeds<const G: usize> {
    pub catch: [f64; G],
    /// At the iteration that the backward pass has reached.
    pub apical_f: [f64; G],
    pub catch_per_f: [f64; G],
    /// Of `apical_f`, over all the refinements that are passed at the limit.
    pub total: [f64; G],
}

/// A group at one iteration.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Estimates<const G: usize> {
    pub apical_f: [f64; G],
    /// The F comes from the quotient `catch * reciprocal`.
    pub reciprocal: [f64; G],
    /// The slope of the F with respect to that quotient.
    pub slope: [f64; G],
}

/// All targets at one refinement.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Scaling {
    /// `r`: the total catch times `reciprocal`.
    pub factor: f64,
    pub reciprocal: f64,
    /// No age's fishing mortality is larger before the scaling.
    pub most_fishing: f64,
}

/// The season as a whole.
#[repr(C)]
pub struct Summary {
    /// The largest entry of `M`. It is infinite if that or any other row has a negative entry.
    pub most_mortality: f64,
    pub most_given: f64,
    pub most_selectivity: f64,
    /// No age's fishing mortality is larger, at the Fs that were found.
    pub most_fishing: f64,
    /// How many refinements are saved.
    pub refinements: f64,
    /// One of the three constants below.
    pub outcome: f64,
}

/// The Fs depend on the first estimates, and on each refinement that is saved.
pub const REFINED: f64 = 0.0;
/// The Fs are at the limit of the refinements, and the last that is saved leaves them there.
pub const AT_LIMIT: f64 = 1.0;
/// They are at that limit, the guard in the scaling has no effect on their slopes, and there is one group.
pub const SOLVED: f64 = 2.0;

// SAFETY: each of these is `repr(C)`, and its fields are all `Block<S>` or all `f64`, alone or in arrays.
unsafe impl<S: Simd> Numeric<S> for AtAge<S> {}
unsafe impl<S: Simd, const G: usize> Numeric<S> for Gear<S, G> {}
unsafe impl<S, const G: usize> Numeric<S> for Fisheries<G> {}
unsafe impl<S, const G: usize> Numeric<S> for Seeds<G> {}
unsafe impl<S, const G: usize> Numeric<S> for Estimates<G> {}
unsafe impl<S> Numeric<S> for Scaling {}
unsafe impl<S> Numeric<S> for Summary {}

const fn values_in<T>() -> usize {
    size_of::<T>() / size_of::<f64>()
}

/// The count of values that a season saves.
pub fn saved_len(shape: Shape, refinements: usize) -> usize {
    let per_iteration = values_in::<Scaling>() + shape.places() * values_in::<Estimates<1>>();
    values_in::<Summary>() + shape.places() * values_in::<Fisheries<1>>() + (refinements + 1) * per_iteration
}

/// The count of values that a pass works in.
pub fn shared_len(shape: Shape) -> usize {
    let per_age = values_in::<AtAge<pulp::Scalar>>() + 2 * shape.places() * values_in::<Gear<pulp::Scalar, 1>>();
    shape.padded_ages() * per_age + shape.places() * values_in::<Seeds<1>>()
}
