//! Raw samples to the tables that a model reads, with one file for each step. `docs/prepare-methods.md` has them.
//!
//! Every step lists what it filled in or dropped among the notes of its [`Sources`](crate::formats::Sources).

pub mod age_composition;
pub mod catchability;
pub mod catches;
mod coverage;
mod egg_densities;
pub mod egg_production;
mod gaps;
pub mod key;
mod labels;
mod minimum;
pub mod numbers_at_age;
mod outliers;
mod prepared;
pub mod presence;
mod random_field;
mod raw;
mod seasons;
mod smooth_key;
mod spline;
pub mod survey;
pub mod weights;

pub use gaps::OldestFrom;
pub use prepared::Prepared;
pub use raw::Shares;
pub use seasons::{Seasons, Survey};
