//! Selectivity and retention, for all the distinct years of a fleet at once: each form is a matrix of years by ages, or
//! by length bins.
//!
//! The equations of the curves with named parameters stand beside their keys, in `stock/fleet/`.

mod by_age;
mod by_length;
mod coded_ends;
mod curves;
mod deviations;
mod distinct_years;
mod fleet;
mod grid;
mod lines;
mod moving_spline;
mod retention;
mod shapes;
mod spline;
mod yearly_walk;

pub use curves::FleetCurves;
pub use deviations::deviation_sds;
pub use distinct_years::CurveYears;
