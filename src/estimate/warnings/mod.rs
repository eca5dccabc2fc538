//! What to know of a model's objective before trusting its estimates.

mod sampled_density;
mod sd_terms;

pub use sampled_density::posterior_warnings;
pub use sd_terms::sd_term_warnings;
