//! Sets Baranov's values beside those of a report of Stock Synthesis (SS3), at the report's parameters.
//!
//! `point` finds those parameters. `curves`, `fits` and `results` pair the values, and `comparison` judges them stage by stage,
//! in the order of the computation, so that the first stage that differs points at the cause. `crash` and `msy` mark the
//! differences that they can trace to a fault in SS3's report or search.

mod comparison;
mod crash;
mod curves;
mod fits;
mod msy;
mod pair;
mod point;
mod results;

pub use comparison::{Agreement, Comparison};
pub use pair::Pair;
