//! The checks that make an invalid stock impossible. Each fault is reported where its value was read.

mod covariance;
mod data;
mod mean_recruitment;
mod meanings;
mod movement;
mod parameters;
mod projection;
mod removals;
mod require;
mod selectivity;
mod settings;
mod size;
mod smoothing;
mod weight_model;

pub use require::{Allowed, MAX_AGE, MAX_FLEETS, MAX_PROJECTED_YEARS, MAX_SEASONS, MAX_YEARS, YEAR_LIMIT};
pub use size::{MAX_VALUES, check_extent};

use super::{InputError, Stock};

/// Runs every check. Later ones rely on the calendar, so it comes first.
pub(super) fn check(stock: &Stock) -> Result<(), InputError> {
    settings::check(stock)?;
    size::check(stock)?;
    parameters::check(stock)?;
    selectivity::check(stock)?;
    covariance::check(stock)?;
    data::check(stock)?;
    mean_recruitment::check(stock)?;
    movement::check(stock)?;
    smoothing::check(stock)?;
    weight_model::check(stock)?;
    removals::check(stock)
}
