//! Markov chain Monte Carlo (MCMC) sampling of the posterior, by the No-U-Turn Sampler of `chains`.
//!
//! A [`Target`] is the density, whitened at its heaviest mode. [`Sampling`] runs the chains in rounds, and records the
//! [`Draws`]. After each round it works out their [`Convergence`], and the [`StoppingRule`] says whether to go on.

mod checkpoint;
mod columns;
mod convergence;
mod draw_recorder;
mod draws;
mod mode_summary;
mod multimodality;
mod pace;
mod propriety;
mod rounds;
mod sampling;
mod size;
mod stopping;
mod target;
mod transitions;
mod warm_start;

pub use checkpoint::{ChainStore, Checkpoint, ModeValues, named_values};
pub use convergence::{Convergence, MAX_DIVERGENT_SHARE, MAX_RHAT, MIN_EBFMI, MIN_ESS};
pub use draws::{Draws, slices};
pub use mode_summary::ModeSummary;
pub use multimodality::PosteriorMode;
pub use propriety::is_flat;
pub use sampling::{CHAINS, Event, LEAST_DRAWS, MAX_DEPTH, Posterior, Sampling, Start, WARMUP};
pub use size::{MAX_CHAINS, check_size};
pub use stopping::{End, StoppingRule};
pub use target::Target;
pub use warm_start::WarmStart;
