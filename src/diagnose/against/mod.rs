//! Sets Baranov's values beside those of a report of Stock Synthesis (SS3), at the report's parameters.
//!
//! `point` finds those parameters. `curves`, `fits` and `results` pair the values, and `comparison` judges them stage by stage,
//! in the order of the computation, so that the first stage that differs points at the cause.

mod comparison;
mod curves;
mod fits;
mod pair;
mod point;
mod results;

pub use comparison::{Agreement, Comparison};
pub use pair::Pair;
