//! The parameters that a peel leaves without data.
//!
//! They would keep their starting values, or drift to the middle of their bounds. An assessment of that year would not
//! have had them, so they are taken out, and their years take the value before. [`data_years`] says which data inform
//! each process, [`variation`] ends a parameter's changes in time, and [`processes`] goes through a whole stock.

mod data_years;
mod processes;
mod variation;
mod varying;

pub use processes::WithoutData;
