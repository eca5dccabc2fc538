//! Minimisation within bounds: a projected quasi-Newton search, then Newton steps in a trust region.
//!
//! Both treat a value that is not finite as a step too far, which a crashed stock often gives.

mod curvature;
mod newton;
mod optimiser;
mod quasi_newton;

pub use curvature::{COLUMNS_AT_ONCE, Curvature, Straddle};
pub use newton::SADDLE_CURVATURE;
pub use optimiser::{Optimiser, within_bounds};
