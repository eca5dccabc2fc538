//! The quantities that a run reports, with their names, dimensions and units.

pub mod axis;
mod by_area;
pub mod catalogue;
pub mod definitions;
pub mod flags;
pub mod quantities;
pub mod quantity;
pub mod scalar;
