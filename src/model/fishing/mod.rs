//! Selectivity, retention, and the ways to find fishing mortality.

pub mod forecast_f;
pub mod hybrid_f;
pub mod pope;
pub mod removals;
pub mod selectivity;
