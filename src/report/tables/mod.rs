//! The CSV files of `tables/`: values at age and at length, and each observation with its fit and residual.

mod compositions;
mod fits;
mod list;
mod schedules;
mod tags;

pub use list::all;
