//! The value that the model predicts for each observation.

pub mod age_sample;
pub mod ageing;
pub mod bins;
pub mod catch;
pub mod composition;
pub mod index;
pub mod index_point;
pub mod predictions;
pub mod predictor;
pub mod sampled;
mod sampled_lengths;
