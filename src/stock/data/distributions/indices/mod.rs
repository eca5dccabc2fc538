//! The distributions of an index's errors. A new one needs a file of its own, and a place in the two lists here.

mod interface;
mod normal;
mod student_t;

pub use interface::{IndexDistribution, IndexErrors};

impl IndexErrors {
    /// The distributions that a model file can choose. The first is the default.
    pub const CHOICES: &[&dyn IndexDistribution] =
        &[&normal::LOGNORMAL, &normal::LOGNORMAL_MEAN, &normal::NORMAL, &student_t::StudentT];
}
