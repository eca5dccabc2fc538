//! Reads an ASAP 3 `.dat` file. `docs/asap.md` states what ASAP computes, and how each part is set here.
//!
//! [`reading`], [`index_settings`] and [`ending`] put the numbers into a [`file::File`] as they stand. The other
//! modules turn them into settings of the one population model: a penalty on one parameter becomes its prior, and
//! whatever ASAP adds that depends on no parameter becomes a constant of the objective.

mod builder;
mod ending;
mod fields;
mod file;
mod fisheries;
mod index_settings;
mod indices;
mod model;
mod names;
mod population;
mod reading;
mod selectivity;
#[cfg(test)]
mod tests;

pub use model::{is_model, read};
