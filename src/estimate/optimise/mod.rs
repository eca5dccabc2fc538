//! Minimisation within bounds: a projected quasi-Newton search, then Newton steps.
//!
//! Both treat a value that is not finite as a step too far, which a crashed stock often gives.

mod newton;
mod quasi_newton;
mod search;

pub use newton::COLUMNS_AT_ONCE;
pub use search::Search;
