//! Selectivity at age, for all the distinct years of a fleet at once: each form is a matrix of years by ages.
//!
//! The equations of the curves with named parameters stand beside their keys, in `stock/fleet/curves.rs`.

mod by_age;
mod deviations;
mod distinct_years;
mod fleet;
mod grid;
mod shapes;
mod spline;
mod yearly_walk;

pub use deviations::deviation_sds;
pub use distinct_years::DistinctYears;
pub use fleet::by_fleet_and_year;
