//! The quantities that a run reports, with their names, dimensions and units.

pub mod flags;
pub mod quantities;
pub mod quantity;
