//! Bayesian age-structured fish stock assessment, from the model that an analyst already has to the overfishing
//! limit, the acceptable biological catch and sigma.
//!
//! The command line is the interface. `docs/architecture.md` describes the modules.

mod advice;
mod cli;
mod diagnose;
mod error;
mod estimate;
mod formats;
mod model;
mod prepare;
mod report;
mod simulate;
mod stock;

pub use cli::main;

/// What this package's own benchmarks and tests reach into. It is not part of the API, and may change in any release.
#[doc(hidden)]
pub mod internals {
    pub use crate::advice::Scalar;
    pub use crate::estimate::{Evaluation, through_phases};
    pub use crate::formats::{Sources, load};
    pub use crate::model::{Coordinates, Objective, Point, Purpose, Space};
    pub use crate::stock::Stock;
}
