//! The mode of the objective, and its asymptotic errors.
//!
//! `phases` makes the first search, and `optima` searches again from the `starts` about its result. `fit` takes the
//! lowest optimum, with its `evaluation` and its `uncertainty`.

mod asymptotic_interval;
mod covariance;
mod evaluation;
mod fit;
mod optima;
mod phases;
mod starts;
mod uncertainty;

pub use asymptotic_interval::Estimate;
pub use evaluation::Evaluation;
pub use fit::{Mode, largest_parts};
pub use optima::{Optima, Optimum, TOLERANCE};
#[cfg(feature = "internals")]
pub use phases::through_phases;
pub use phases::{Phasing, inside, not_finite, search_in_phases};
pub use uncertainty::Uncertainty;
