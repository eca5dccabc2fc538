//! Parameters that only a bound or a flat prior holds, and the results that depend on them.
//!
//! Where the data stop caring about a parameter, its draws run on to wherever its bound happens to stand. Any result
//! that follows it then reports that bound, and not the stock.

mod at_mode;
mod in_draws;
mod withholding;

pub use at_mode::Probe;
pub use in_draws::held_in_draws;
pub use withholding::{HeldByBound, Withheld, rank, rounded, unless, withheld, withholds_status};
