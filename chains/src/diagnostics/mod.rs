//! Summaries and convergence diagnostics of one quantity's draws.
//!
//! The definitions are those of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), "Rank-normalization, folding,
//! and localization: an improved R-hat for assessing convergence of MCMC", and the results those of R's `posterior`.

mod ranks;
mod split;
mod summary;

pub use ranks::{quantile, quantiles};
pub(crate) use summary::ess_mean;
pub use summary::{Mixing, Summary, ebfmi, mcse_quantile, mcse_sd, mixing, summarise};
