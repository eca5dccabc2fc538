//! The distributions of observation error, one to a file.
//!
//! A distribution declares its word and its keys in a model file, and gives its density, a simulated draw and its
//! residuals. The density is written once, over recorded arrays. The objective records it for all of a fleet's
//! observations together, and cross-validation records it for each observation alone.

mod compositions;
mod declaration;
mod indices;
#[cfg(test)]
mod tests;

pub use compositions::{CompositionDistribution, CompositionErrors, FittedSample, Samples, draw_counts};
pub use declaration::{Distribution, Errors, KeyValue, distribution_keys};
pub use indices::IndexErrors;
