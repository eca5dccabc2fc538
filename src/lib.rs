//! Bayesian age-structured fish stock assessment.

pub mod formats;
pub mod stock;
