//! The order of the checks.

use super::require::Checked;
use super::{
    areas, compatibility, covariance, data, fleets, growth, initial_numbers, length_selectivity, mean_recruitment,
    morphs, movement, parameters, recruitment, selectivity, settings, size, smoothing, tags, weight_model,
};
use crate::stock::Stock;

/// Runs every check. Later ones rely on the calendar, so it comes first.
pub(in crate::stock) fn check(stock: &Stock) -> Checked {
    settings::check(stock)?;
    areas::check_structure(stock)?;
    growth::check(stock)?;
    super::growth_patterns::check(stock)?;
    size::check(stock)?;
    parameters::check(stock)?;
    selectivity::check(stock)?;
    length_selectivity::check(stock)?;
    covariance::check(stock)?;
    data::check(stock)?;
    tags::check(stock)?;
    morphs::check(stock)?;
    mean_recruitment::check(stock)?;
    movement::check(stock)?;
    areas::check(stock)?;
    smoothing::check(stock)?;
    weight_model::check(stock)?;
    fleets::check(stock)?;
    compatibility::check(stock)?;
    recruitment::check(stock)?;
    initial_numbers::check(stock)
}
