//! Reads a Stock Synthesis (SS3) 3.30 model, as version 3.30.24.2 understands it.
//!
//! SS3's files are streams of numbers whose meaning depends on those before them, so each module follows one file,
//! or one part of it, from top to bottom. Every field is used, refused by name, or known to have no effect on the
//! objective, the series, the reference points and the forecast. SS3's option numbers go no further than here.

mod benchmarks;
mod bounds;
mod components;
mod control;
mod data;
mod economics;
mod folder;
mod forecast;
mod forecast_catches;
mod forecast_faults;
mod layouts;
mod metadata;
mod par;
mod ratio;
mod release;
pub mod report;
mod starter;
#[cfg(test)]
mod tests;
mod versions;
mod weights;

pub use folder::{is_model, read};
pub use metadata::Metadata;
pub use par::{Slot, apply_par, par_files, par_values, read_par};
pub use ratio::BiomassRatio;
