//! Data from a known truth, and how well a model finds that truth again. `docs/simulation.md` has the methods.
//!
//! An [`OperatingModel`] draws a [`Replicate`]: true parameter values, and a stock whose data were observed from them. A
//! [`Study`] fits other models to many of those, and a [`Bootstrap`] fits the same one.

mod bootstrap;
mod observe;
mod operating_model;
mod process;
mod study;
mod tags;
mod transfer;

pub use bootstrap::Bootstrap;
pub use operating_model::{OperatingModel, Replicate, Values};
pub use study::{Outcome, Score, Study, Summary, Unit};
