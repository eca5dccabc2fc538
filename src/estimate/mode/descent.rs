//! The search from one start, which ends as soon as it is clear that it leads to nothing new.
//!
//! It steers by the curvature at the best optimum so far, and so takes no Hessian of its own.

use super::optimum::{ACCEPTED_GRADIENT, Optimum, REACH, is_known};
use crate::estimate::optimise::{Curvature, Optimiser, Preconditioner, Progress};

/// The moved parameters of a start are held for this many steps at most, while the others follow them. Freed at once,
/// they would step straight back.
const HELD_STEPS: usize = 25;
/// The others have followed once so many steps gain less than [`FOLLOWED_GAIN`].
const FOLLOWED_STEPS: usize = 5;
const FOLLOWED_GAIN: f64 = 1.0;
/// The best optimum's curvature holds up to this far above it.
const NEAR_HEIGHT: f64 = 30.0;
/// The pace of a search is its gain over so many steps.
const JUDGED_STEPS: usize = 15;
/// A search has stalled at a slower pace than this.
const STALLED_PACE: f64 = 0.02;
/// A search is given up if it needs over this many times its pace to come within reach of the lowest optimum.
const PATIENCE: f64 = 12.0;
const MOST_STEPS: usize = 400;
/// A search that has come back to a known optimum goes on for at most so many steps. A steep join in a curve can split
/// one optimum into several, which lie within a standard deviation of each other.
const SETTLING_STEPS: usize = 8;
/// It has settled once it is this near to the best objective.
const SETTLED_HEIGHT: f64 = 1e-3;

/// Lets the other parameters follow those that the search's bounds hold.
pub fn follow(search: &mut Optimiser<'_>, curvature: &Curvature) {
    let mut progress = Progress::default();
    search.descend(Preconditioner::Distant(curvature), ACCEPTED_GRADIENT, |search| {
        progress.note(search.value);
        progress.steps() >= HELD_STEPS || progress.gain(FOLLOWED_STEPS) < FOLLOWED_GAIN
    });
}

/// Searches until it stalls, is too slow to come within reach, or is back at an optimum that has been `found`.
pub fn descend(search: &mut Optimiser<'_>, curvature: &Curvature, found: &[Optimum]) {
    let lowest = found[0].value;
    let mut progress = Progress::default();
    let mut is_given_up = |value: f64| {
        progress.note(value);
        let pace = progress.gain(JUDGED_STEPS);
        progress.steps() >= MOST_STEPS || pace < STALLED_PACE || PATIENCE * pace < value - lowest - REACH
    };
    let is_near = |search: &Optimiser<'_>| search.value < lowest + NEAR_HEIGHT;
    search.descend(Preconditioner::Distant(curvature), ACCEPTED_GRADIENT, |search| {
        is_near(search) || is_given_up(search.value)
    });
    if !is_near(search) {
        return;
    }
    let mut steps_back = 0;
    search.descend(Preconditioner::Near(curvature), ACCEPTED_GRADIENT, |search| {
        let is_back = steps_back > 0 || is_known(found, &search.position, search.value);
        steps_back += usize::from(is_back);
        let has_settled = steps_back > SETTLING_STEPS || search.value < lowest + SETTLED_HEIGHT;
        is_given_up(search.value) || (is_back && has_settled)
    });
}
