//! The distributions of the errors of indices and of measurements. A new one needs a file, and a place in the lists here.

mod interface;
mod normal;
mod student_t;
mod truncated_normal;

pub use interface::{IndexDistribution, IndexErrors};

impl IndexErrors {
    /// The distributions that a model file can choose. The first is the default.
    pub const CHOICES: &[&dyn IndexDistribution] =
        &[&normal::LOGNORMAL, &normal::LOGNORMAL_MEAN, &normal::NORMAL, &student_t::OF_LOGARITHMS];

    /// Those that a model file can choose for discards and for mean weights. The first is the default.
    pub const FOR_MEASUREMENTS: &[&dyn IndexDistribution] =
        &[&normal::NORMAL, &normal::LOGNORMAL, &student_t::ADDITIVE, &truncated_normal::TruncatedNormal];
}
