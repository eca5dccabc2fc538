//! Checks for values that a model can be fitted to, but that were most likely mistyped.
//!
//! `docs/data-checks.md` lists each check with its threshold. The thresholds lie beyond what published assessments
//! hold, since real data have outliers too.

mod age_tables;
mod all;
mod catches;
mod compositions;
mod indices;
mod measurements;
mod priors;
mod residuals;
mod scale;
mod series;
mod suspect_value;
mod tags;

pub use all::{at_estimate, in_data, in_draws};
