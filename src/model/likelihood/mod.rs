//! The terms of the objective: the fit to each kind of data, and the penalties on parameters.

pub(super) mod catch;
pub(super) mod composition;
pub(super) mod deviations;
mod discards;
mod f_penalties;
pub(super) mod index;
mod initial_numbers;
mod mean_recruitment;
pub(super) mod objective;
pub(super) mod parameters;
pub(super) mod recruitment;
pub(super) mod smoothing;

pub use crate::model::observations::bins::{kept_bins, observed_proportions};
pub use composition::{ROBUST_FLOOR, robust_variance, sample_size};
pub use index::catchability;
