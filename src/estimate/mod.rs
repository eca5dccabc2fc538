//! Estimation: the mode with its asymptotic errors, the posterior, and the folder that keeps a run.

mod cautions;
mod columns;
mod convergence;
mod draws;
mod evaluation;
mod guide;
mod ledger;
mod mode;
mod optimise;
mod posterior;
mod results;
pub mod run;
mod scenario;
mod size;
mod stopping;
mod target;
mod uncertainty;

pub use cautions::posterior_cautions;
pub use convergence::{MAX_DIVERGENT_SHARE, MAX_RHAT, MIN_EBFMI, MIN_ESS, Verdict};
pub use draws::{Draws, slices};
pub use evaluation::Evaluation;
pub use guide::Guide;
pub use mode::Mode;
#[cfg(feature = "internals")]
pub use mode::through_phases;
pub use optimise::Search;
pub use posterior::{CHAINS, Event, LEAST_DRAWS, Posterior, Sampling, Start, WARMUP};
pub use results::{Results, Spread, TABLE_YEARS};
pub use scenario::Scenario;
pub use size::{MAX_CHAINS, check_size};
pub use stopping::{End, Goals};
pub use target::Target;
pub use uncertainty::{Estimate, Uncertainty};
