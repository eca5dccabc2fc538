//! Raw samples to the tables that a model reads, with one file for each step. `docs/prepare-methods.md` has them.
//!
//! Every step lists what it filled in or dropped among the notes of its [`Sources`](crate::formats::Sources).

pub mod age_at_length;
pub mod age_composition;
mod band_matrix;
mod catch_series;
pub mod catchability;
pub mod catches;
mod coverage;
mod egg_densities;
mod egg_mortality;
pub mod egg_production;
mod estimate;
mod expansion;
mod gaps;
pub mod key;
mod key_table;
mod labels;
pub mod length_composition;
mod mean_weight;
mod measured_fish;
mod minimum;
pub mod numbers_at_age;
mod ordinal_regression;
mod outliers;
mod prepared;
pub mod presence;
mod random_field;
mod raw;
mod seasons;
mod shares;
mod smooth_key;
mod spline;
mod strata;
pub mod survey;
mod weight_series;
pub mod weights;

pub use gaps::OldestFrom;
pub use measured_fish::Sampling;
pub use prepared::Prepared;
pub use seasons::{Seasons, Survey};
pub use shares::Shares;
pub use strata::Totals;
