//! The checks that make an invalid stock impossible. Each fault is reported where its value was read.

mod age_tables;
mod ageing;
mod areas;
mod bycatch;
mod catches;
mod compatibility;
mod compositions;
mod covariance;
mod data;
mod discards;
mod fleets;
mod growth;
mod growth_patterns;
mod index;
mod initial_numbers;
mod length_selectivity;
mod life_history;
mod mean_recruitment;
mod meanings;
mod measurements;
mod morphs;
mod movement;
mod order;
mod parameters;
mod predation;
mod projection;
mod recruitment;
mod require;
mod selectivity;
mod settings;
mod settlement;
mod size;
mod size_by_length;
mod size_frequencies;
mod smoothing;
mod tags;
mod weight_model;

pub(super) use order::check;
pub use require::{
    Allowed, MAX_AGE, MAX_AREAS, MAX_FLEETS, MAX_LENGTH_BINS, MAX_PROJECTED_YEARS, MAX_SEASONS, MAX_SETTLEMENTS,
    MAX_YEARS, YEAR_LIMIT,
};
pub use size::{MAX_VALUES, check_extent};
