//! The model's own projection, for one parameter vector.

pub mod catch_limits;
pub mod ending_blocks;
pub mod forecast_year;
pub mod interim_catch;
pub mod linked_years;
pub mod projected_fishing;
mod projected_growth;
pub mod projector;
pub mod recruitment_noise;
