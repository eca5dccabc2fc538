//! What an assessment is: its data, structure, parameters and management.
//!
//! A reader fills in a [`Definition`], and [`Stock::new`] checks it. Nothing after that knows which program the
//! files came from: where programs differ, the difference is a setting named for its effect.

mod biology;
mod calendar;
mod checks;
mod definition;
mod discards;
mod errors;
mod fleet;
mod initial_numbers;
mod management;
mod names;
mod parameter;
mod problem;
mod projection;
mod rate_walk;
mod recruitment;
mod rules;
mod selectivity;
mod variation;
mod weight;

pub use biology::*;
pub use calendar::*;
pub use checks::{
    MAX_AGE, MAX_FLEETS, MAX_PROJECTED_YEARS, MAX_SEASONS, MAX_VALUES, MAX_YEARS, YEAR_LIMIT, check_extent,
};
pub use definition::*;
pub use discards::*;
pub use errors::Errors;
pub use fleet::*;
pub use initial_numbers::*;
pub use management::*;
pub use parameter::*;
pub use problem::*;
pub use projection::*;
pub use rate_walk::*;
pub use recruitment::*;
pub use rules::{Constant, Rule};
pub use selectivity::*;
pub use variation::*;
pub use weight::*;
