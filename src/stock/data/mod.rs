//! Indices and compositions, their distributions, and the weights of their likelihoods.

pub mod ageing_curve;
pub mod catch_part;
pub mod composition;
pub mod covariance;
pub mod distributions;
pub mod index;
pub mod length_bins;
pub mod likelihood_weight;
pub mod mean_size;
pub mod measurements;
pub mod morphs;
pub mod observed;
mod observed_rows;
pub mod simulated_error;
pub mod size_frequency;
mod size_observations;
pub mod super_period;
pub mod tag_histories;
pub mod tag_parameters;
pub mod tags;
pub mod total_discards;
