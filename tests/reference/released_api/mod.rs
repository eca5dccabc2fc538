//! Uses every public item of the four crates as version 0.1.0 released it, so that a break stops this from compiling.
//!
//! Nothing here is edited to follow a change of the crates. Struct literals, patterns and matches are exhaustive
//! wherever a caller's could be, and traits are implemented with only the methods that they required.

mod autodiff_items;
mod baranov_items;
mod chains_items;
mod netcdf_items;
mod pins;
mod priors_items;
