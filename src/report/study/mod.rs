//! The reports of simulations: of a study, and of a bootstrap.

mod bootstrap;
mod figures;
mod tables;

pub use bootstrap::{bootstrap, replicates};
pub use tables::{estimates, real_runs, simulated};
