//! The mode of the objective, and its asymptotic errors.
//!
//! `phases` makes the first search, and `optima` makes a `descent` from each of the `starts` about its result. `fit` takes
//! the lowest `optimum`, with its `evaluation` and its `uncertainty`.

mod asymptotic_interval;
mod covariance;
mod descent;
mod evaluation;
mod fit;
mod optima;
mod optimum;
mod phase_changes;
mod phases;
mod starts;
mod uncertainty;

pub use asymptotic_interval::Estimate;
pub use evaluation::Evaluation;
pub use fit::{Mode, largest_parts};
pub use optima::{Effort, Optima, TOLERANCE};
pub use optimum::Optimum;
#[cfg(feature = "internals")]
pub use phases::through_phases;
pub use phases::{Phasing, inside, not_finite, search_in_phases};
pub use uncertainty::Uncertainty;
