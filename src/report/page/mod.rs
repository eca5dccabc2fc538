//! The HTML report of one run, or of several side by side. Most files make one of its sections.

mod advice;
mod age_at_length;
mod ages;
mod areas;
mod bubbles;
mod comparison;
mod compositions;
mod convergence;
mod coverage;
mod curves;
mod data;
mod growth;
mod html;
mod lengths;
mod measurements;
mod parameters;
mod population;
mod productivity;
mod projections;
mod provenance;
mod remedies;
mod run;
mod sample_group;
mod sampler;
mod selectivity;
mod tags;
mod unconverged;

pub use comparison::comparison;
pub use html::Page;
pub use run::{Predicted, report};
