//! Bayesian age-structured fish stock assessment, from the model that an analyst already has to the overfishing
//! limit, the acceptable biological catch and sigma.
//!
//! A [`Model`] is loaded from files, and then fitted or sampled to an [`Assessment`], which holds the estimates and the
//! [`Advice`]. [`advise`] gives the same from a stored run, under other settings. The `baranov` command does all else.
//!
//! ```
//! use baranov::{Model, Sampling};
//!
//! let model = Model::load("examples/simulated", &["management.pstar=0.4"])?;
//! let posterior = model.sample(&Sampling::default())?;
//! assert!(posterior.converged());
//!
//! let advice = posterior.advice();
//! println!("{}: OFL {:.0}, ABC {:.0}", advice.year, advice.ofl, advice.abc);
//! // At a P* of 0.4, the ABC lies 0.2533 sigmas below the OFL.
//! assert!(((advice.ofl / advice.abc).ln() / advice.sigma.unwrap() - 0.2533).abs() < 1e-3);
//! # Ok::<(), baranov::Error>(())
//! ```

#![cfg_attr(not(feature = "internals"), warn(missing_docs))]

mod advice;
mod api;
mod cli;
mod diagnose;
mod error;
mod estimate;
mod formats;
mod model;
mod prepare;
mod report;
mod run;
mod simulate;
mod stock;
mod workflow;

pub use api::{Advice, Assessment, Error, Estimate, Model, Sampling, advise};
/// For the `baranov` binary.
#[doc(hidden)]
pub use cli::main;

/// What this package's own benchmarks and tests reach into. It is not part of the API, and may change in any release.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::advice::{DrawKey, HarvestControlRule, Quantities, Scalar};
    pub use crate::estimate::{Evaluation, through_phases};
    pub use crate::formats::{Sources, load};
    pub use crate::model::{
        Mirrors, Objective, ObjectiveKind, ParameterMap, ParameterValues, Predictions, Predictor, Space,
        adopt_solved_rates,
    };
    pub use crate::run::stock_at;
    pub use crate::stock::Stock;
}
