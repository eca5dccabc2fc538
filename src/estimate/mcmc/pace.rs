//! Watches how fast a run goes, so as to say early why it is slow.

use std::sync::{Mutex, MutexGuard, PoisonError};

use chains::{Draw, Shape};

/// Sampling is called slow once the transitions that reach the maximum tree depth outnumber the rest by this many.
const DEEP_SURPLUS: usize = 40;
/// Warm-up is slow if its transitions take more gradients than this. On a well whitened density they take about 15.
const SLOW_GRADIENTS_PER_TRANSITION: u64 = 50;
/// A run is slow if it needs more gradients than this to converge. On a well whitened density it needs about 50,000.
pub(super) const SLOW_GRADIENTS: f64 = 400_000.0;

#[derive(Default)]
pub(super) struct Pace(Mutex<Counts>);

#[derive(Default)]
struct Counts {
    transitions: u64,
    gradients: u64,
    /// By how many the latest transitions at the maximum tree depth outnumber the rest.
    deep_surplus: usize,
    /// What the chains had seen of each coordinate when the metric was last learned.
    shapes: Vec<Shape>,
    has_given_shapes: bool,
}

impl Pace {
    fn counts(&self) -> MutexGuard<'_, Counts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Counts a transition. True once, when it has become plain that most reach the maximum tree depth.
    pub fn add(&self, draw: &Draw, max_depth: u32) -> bool {
        let mut counts = self.counts();
        counts.transitions += 1;
        counts.gradients += u64::from(draw.n_steps);
        if counts.deep_surplus == DEEP_SURPLUS {
            return false;
        }
        let is_deep = draw.tree_depth >= max_depth;
        counts.deep_surplus = if is_deep { counts.deep_surplus + 1 } else { counts.deep_surplus.saturating_sub(1) };
        counts.deep_surplus == DEEP_SURPLUS
    }

    pub fn set_shapes(&self, shapes: &[Shape]) {
        self.counts().shapes = shapes.to_vec();
    }

    /// Whether the transitions so far number over `least`, and have been long.
    pub fn has_long_trajectories(&self, least: usize) -> bool {
        let counts = self.counts();
        counts.transitions > least as u64 && counts.gradients > SLOW_GRADIENTS_PER_TRANSITION * counts.transitions
    }

    /// Gives the latest shapes through `use_them`, unless an earlier call has found a use for them.
    pub fn shapes_once<T>(&self, use_them: impl FnOnce(&[Shape]) -> Option<T>) -> Option<T> {
        let mut counts = self.counts();
        let used = if counts.has_given_shapes { None } else { use_them(&counts.shapes) };
        counts.has_given_shapes |= used.is_some();
        used
    }
}
