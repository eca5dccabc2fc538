//! What a caller gives the sampler, and what can go wrong.

use crate::Draw;

/// An unnormalised log density on unconstrained coordinates. Each chain works on its own clone.
pub trait Density: Clone + Send + Sync {
    /// The number of coordinates.
    fn dimension(&self) -> usize;

    /// Returns the log density at `position` and overwrites `gradient` with its gradient.
    ///
    /// A value or gradient that is not finite rejects the point. Unless shorter steps avoid it, the transition
    /// counts as divergent.
    fn log_density(&mut self, position: &[f64], gradient: &mut [f64]) -> f64;

    /// The log density alone. Override it where that costs less than the density with its gradient.
    fn value(&mut self, position: &[f64]) -> f64 {
        self.log_density(position, &mut vec![0.0; position.len()])
    }

    /// The part of the latest log density that its gradient left out.
    ///
    /// The draws are exact under any smooth gradient, so a density may leave a term that is too steep out of it. This
    /// tells the sampler that shorter steps would not mend the change in energy that such a term makes.
    fn beyond_gradient(&self) -> f64 {
        0.0
    }

    /// Whether a draw may lie at `position`. Trajectories cross the limits of this region freely, where a density of 0
    /// would make them diverge, and a transition that ends outside stays where it was. NUTS is reversible, so the draws
    /// follow the density cut off at those limits.
    fn allows(&mut self, _position: &[f64]) -> bool {
        true
    }
}

/// Follows the chains from their own threads, for progress, logging and time budgets. `()` does nothing.
pub trait Observer: Sync {
    /// Called after each iteration of warm-up or retuning.
    fn warmup_step(&self, _chain: usize) {}

    /// Called with every transition, in order within a chain: those of warm-up, and those that thinning drops.
    fn transition(&self, _chain: usize, _draw: &Draw) {}

    /// Called whenever the metric has been learned again, with what the chains have seen of each coordinate.
    fn adapted(&self, _coordinates: &[Shape]) {}

    /// Called with each kept draw, in order within a chain.
    fn draw(&self, _chain: usize, _draw: &Draw) {}

    /// Asked before each iteration. Once it is true, the running call returns with what it has.
    fn should_stop(&self) -> bool {
        false
    }
}

impl Observer for () {}

/// The shape of the density along one coordinate.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Shape {
    /// The coordinate's standard deviation.
    pub sd: f64,
    /// How far it is from normal: the variance of its gradient about that of the best normal density, over the precision
    /// that this gives it. It is 0 on a normal density, about 1 on a skewed one, and far more on a plateau beside a cliff.
    pub departure: f64,
}

/// The choices that, with the density and the whitening, determine the draws.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// The number of chains.
    pub chains: usize,
    /// Warm-up iterations for each chain.
    pub warmup: usize,
    /// The seed from which each chain's generator is derived.
    pub seed: u64,
    /// The mean acceptance probability that the step size aims for. Higher is slower, with fewer divergences.
    pub target_accept: f64,
    /// The most doublings of a trajectory.
    pub max_depth: u32,
    /// Transitions for each draw that is kept. A draw's `n_steps` counts them all; its other fields are the last one's.
    pub thin: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self { chains: 4, warmup: 300, seed: 1, target_accept: 0.8, max_depth: 10, thin: 1 }
    }
}

/// Keeps a trajectory's count of steps within `u32`.
const DEEPEST_TREE: u32 = 30;

impl Settings {
    pub(super) fn check(&self) -> Result<(), Error> {
        let refuse = |name, value, allowed| Err(Error::Setting { name, value, allowed });
        if self.chains == 0 {
            return refuse("the number of chains", 0.0, "at least 1");
        }
        if self.thin == 0 {
            return refuse("the thinning", 0.0, "at least 1");
        }
        if !(self.target_accept > 0.0 && self.target_accept < 1.0) {
            return refuse("the target acceptance", self.target_accept, "above 0 and below 1");
        }
        if !(1..=DEEPEST_TREE).contains(&self.max_depth) {
            return refuse("the maximum tree depth", self.max_depth.into(), "from 1 to 30");
        }
        Ok(())
    }
}

/// Why the sampler could not start or go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("{name} is {value}, but must be {allowed}")]
    Setting { name: &'static str, value: f64, allowed: &'static str },
    #[error("the density has no parameters to sample")]
    NoParameters,
    #[error("the density has {density} parameters, but the whitening has {whitening}")]
    Dimension { density: usize, whitening: usize },
    #[error("the Hessian is {rows} by {columns}, but its centre has {centre} parameters")]
    HessianShape { rows: usize, columns: usize, centre: usize },
    #[error("the Hessian or its centre holds a value that is not finite, or too large to whiten by")]
    HessianValues,
    #[error("chain {chain} found no starting point with a finite density and gradient")]
    NoStart { chain: usize },
    /// The sampler never returns this. It is part of the released API.
    #[error("a NUTS transition failed: {0}")]
    Transition(String),
}
