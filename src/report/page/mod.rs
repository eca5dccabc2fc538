//! The HTML report of one run, or of several side by side. Each file makes one of its sections.

mod advice;
mod ages;
mod comparison;
mod convergence;
mod data;
mod html;
mod parameters;
mod population;
mod productivity;
mod projections;
mod provenance;
mod remedies;
mod run;
mod sampler;
mod selectivity;
mod unconverged;

pub use comparison::comparison;
pub use html::Page;
pub use run::report;
