//! The value that the model predicts for each observation.

pub mod ageing;
mod ageing_curves;
mod binned_lengths;
pub mod bins;
pub mod by_year;
pub mod catch;
pub mod composition;
pub mod composition_sample;
pub mod fleet_curves;
mod groups;
pub mod growth_curves;
pub mod index;
pub mod index_point;
mod mean_size;
pub mod measured;
pub mod measured_point;
pub mod morphs;
mod movement_shares;
pub mod predictions;
pub mod predictor;
pub mod recaptures;
pub mod sampled;
mod sampled_lengths;
mod size_bins;
pub mod size_frequency;
pub mod tag_fit;
mod total_discards;
