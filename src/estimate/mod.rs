//! Estimation: the mode with its asymptotic errors, and the posterior.

mod checkpoint;
mod columns;
mod convergence;
mod draw_recorder;
mod draws;
mod evaluation;
mod held_at_mode;
mod held_by_bounds;
mod held_in_draws;
mod mode;
mod mode_summary;
mod multimodality;
mod optima;
mod optimise;
mod phases;
mod posterior;
mod sd_terms;
mod size;
mod spread;
mod starts;
mod stopping;
mod target;
mod transitions;
mod uncertainty;
mod warm_start;
mod warnings;

pub use checkpoint::{ChainStore, Checkpoint, ModeValues, named_values};
pub use convergence::{Convergence, MAX_DIVERGENT_SHARE, MAX_RHAT, MIN_EBFMI, MIN_ESS};
pub use draws::{Draws, slices};
pub use evaluation::Evaluation;
pub use held_by_bounds::{HeldByBound, withheld, withholds_status};
pub use mode::Mode;
pub use mode_summary::ModeSummary;
pub use multimodality::PosteriorMode;
pub use optimise::Optimiser;
#[cfg(feature = "internals")]
pub use phases::through_phases;
pub use posterior::{CHAINS, Event, LEAST_DRAWS, MAX_DEPTH, Posterior, Sampling, Start, WARMUP};
pub use sd_terms::sd_term_warnings;
pub use size::{MAX_CHAINS, check_size};
pub use spread::Spread;
pub use stopping::{End, StoppingRule};
pub use target::Target;
pub use uncertainty::{Estimate, Uncertainty};
pub use warm_start::WarmStart;
pub use warnings::posterior_warnings;
