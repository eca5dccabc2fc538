//! The distributions of a composition. A new one needs a file of its own, and a place in the two lists here.

mod dirichlet_multinomial;
mod interface;
mod lognormal;
mod multinomial;
mod robust;

pub use interface::{CompositionDistribution, CompositionErrors, FittedSample, Samples};
pub use multinomial::draw_counts;

impl CompositionErrors {
    /// The distributions that a model file can choose. The first is the default.
    pub const CHOICES: &[&dyn CompositionDistribution] =
        &[&multinomial::Multinomial, &robust::Robust, &lognormal::Lognormal];
}
