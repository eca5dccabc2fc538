//! The terms of the objective: the fit to each kind of data, and the penalties on parameters.

pub(super) mod catch;
pub(super) mod composition;
pub(super) mod deviations;
pub(super) mod index;
mod mean_recruitment;
pub(super) mod objective;
pub(super) mod parameters;
pub(super) mod recruitment;
pub(super) mod removals;
pub(super) mod smoothing;

pub use crate::model::observations::bins::{kept_bins, observed_proportions};
pub use composition::{ROBUST_FLOOR, robust_variance, sample_size};
pub use index::catchability;
