//! Morph compositions: the shares of the growth patterns in a fleet's catch, as genetics or otoliths tell them apart.

use crate::stock::{LikelihoodWeight, Origin, Timing, Year};

#[derive(Clone, Debug, PartialEq)]
pub struct MorphCompositions {
    pub observations: Vec<MorphComposition>,
    /// Added to each observed and each expected share, before they are scaled to sum to 1 again.
    pub added_constant: f64,
    /// The multiplier of the likelihood.
    pub weight: LikelihoodWeight,
}

/// A sample of the fish that a fleet retains.
#[derive(Clone, Debug, PartialEq)]
pub struct MorphComposition {
    pub year: Year,
    pub month: f64,
    pub fleet: usize,
    /// The fleet's if absent.
    pub timing: Option<Timing>,
    pub sample_size: f64,
    /// A count or a proportion for each growth pattern.
    pub amounts: Vec<f64>,
    /// Whether it is in the likelihood.
    pub used: bool,
    pub origin: Origin,
}

impl MorphCompositions {
    /// A sample's shares as they are fitted: `(o + c) / (1 + n c)`, for `n` growth patterns.
    pub fn shares(&self, amounts: &[f64]) -> Vec<f64> {
        let total: f64 = amounts.iter().sum();
        let rescale = 1.0 + self.added_constant * amounts.len() as f64;
        amounts.iter().map(|amount| (amount / total + self.added_constant) / rescale).collect()
    }
}
