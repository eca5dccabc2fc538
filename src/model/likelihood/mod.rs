//! The terms of the objective: the fit to each kind of data, and the penalties on parameters.

pub(super) mod catch;
pub(super) mod composition;
pub(super) mod index;
pub(super) mod parameters;
pub(super) mod recruitment;
mod sampled;

pub use composition::{kept_bins, observed_proportions, sample_size};
pub use index::ln_catchability;
