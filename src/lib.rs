//! Bayesian age-structured fish stock assessment.

pub mod advice;
pub mod formats;
pub mod model;
pub mod stock;
