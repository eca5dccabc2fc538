//! What an assessment is: its data, structure, parameters and management.
//!
//! A reader fills in a [`Definition`], and [`Stock::new`] checks it. Nothing after that knows which program the
//! files came from: where programs differ, the difference is a setting named for its effect.

mod biology;
mod calendar;
mod checks;
mod composition;
mod covariance;
mod curves;
mod definition;
mod discards;
mod errors;
mod fleet;
mod index;
mod initial_numbers;
mod management;
mod mass_unit;
mod movement;
mod names;
mod parameter;
mod plausible;
mod problem;
mod projection;
mod rate_walk;
mod recruitment;
mod rules;
mod selectivity;
mod smoothing;
mod variation;
mod weight;
mod weight_model;

pub use biology::*;
pub use calendar::*;
pub use checks::{
    MAX_AGE, MAX_FLEETS, MAX_PROJECTED_YEARS, MAX_SEASONS, MAX_VALUES, MAX_YEARS, YEAR_LIMIT, check_extent,
};
pub use composition::*;
pub use covariance::*;
pub use curves::*;
pub use definition::*;
pub use discards::*;
pub use errors::Errors;
pub use fleet::*;
pub use index::*;
pub use initial_numbers::*;
pub use management::*;
pub use mass_unit::KILOGRAMS_IN_A_TONNE;
pub use movement::*;
pub use parameter::*;
pub use plausible::Plausible;
pub use problem::*;
pub use projection::*;
pub use rate_walk::*;
pub use recruitment::*;
pub use rules::{Constant, Rule};
pub use selectivity::*;
pub use smoothing::*;
pub use variation::*;
pub use weight::*;
pub use weight_model::*;
