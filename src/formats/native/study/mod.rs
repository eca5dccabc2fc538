//! A study file. `docs/simulation.md` is its reference.

mod plan;
mod read;

pub use plan::*;
