//! Estimation. `mode` finds the mode and its asymptotic errors with `optimise`, and `mcmc` samples the posterior.
//! `held_by_bounds` finds the results of either that only a bound holds, and `warnings` says what to know of a model
//! before it is estimated.

mod held_by_bounds;
mod mcmc;
mod mode;
mod optimise;
mod restraints;
mod spread;
mod warnings;

pub use held_by_bounds::{HeldByBound, withheld, withholds_status};
pub use mcmc::{
    CHAINS, ChainStore, Checkpoint, Convergence, Draws, End, Event, LEAST_DRAWS, MAX_CHAINS, MAX_DEPTH,
    MAX_DIVERGENT_SHARE, MAX_RHAT, MIN_EBFMI, MIN_ESS, ModeSummary, ModeValues, Posterior, Sampling, Start,
    StoppingRule, Target, WARMUP, WarmStart, check_size, named_values, slices,
};
#[cfg(feature = "internals")]
pub use mode::through_phases;
pub use mode::{Estimate, Evaluation, Mode};
pub use optimise::Optimiser;
pub use restraints::{Loose, obstacles, restraints};
pub use spread::Spread;
pub use warnings::{posterior_warnings, sd_term_warnings};
