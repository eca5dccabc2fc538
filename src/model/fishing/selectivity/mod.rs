//! Selectivity at age, for all the distinct years of a fleet at once: each form is a matrix with a row for each.

mod by_age;
mod fleet;
mod grid;
mod shapes;
mod spline;
mod yearly_walk;

pub use fleet::{by_fleet_and_year, deviation_sds};
