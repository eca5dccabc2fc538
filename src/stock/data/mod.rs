//! Indices and compositions, their distributions, and the weights of their likelihoods.

pub mod catch_part;
pub mod composition;
pub mod covariance;
pub mod distributions;
pub mod index;
pub mod length_bins;
pub mod likelihood_weight;
pub mod observed;
pub mod simulated_error;
pub mod super_period;
