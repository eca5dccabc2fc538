//! The parameters of a named curve, laid out by year and age.

use std::ops::RangeInclusive;

use autodiff::Array;

use super::grid::Grid;
use crate::stock::{CurveTerms, Parts};

/// Keeps the knee of a dogleg off the plus age, where the second line would have no length.
const KNEE_GUARD: f64 = 1e-5;

/// A curve's parameters in the years of a grid. Any offsets are added to them.
pub(super) struct Shaped<'a, 'g> {
    pub grid: &'a Grid<'a, 'g>,
    pub parts: &'a Parts,
    pub offsets: Option<&'a Parts>,
    pub ages: &'a RangeInclusive<usize>,
}

impl<'g> Shaped<'_, 'g> {
    fn offset(&self, key: &str) -> Option<Array<'g>> {
        Some(self.grid.by_year(self.offsets?.get(key)?))
    }
}

impl<'g> CurveTerms<'g> for Shaped<'_, 'g> {
    fn ages(&self) -> &RangeInclusive<usize> {
        self.ages
    }

    fn plus_age(&self) -> usize {
        self.grid.stock.dimensions.plus_age
    }

    fn of_age(&self, value: impl Fn(usize) -> f64) -> Array<'g> {
        self.grid.of_age(value)
    }

    fn has(&self, key: &str) -> bool {
        self.parts.contains_key(key)
    }

    fn mapped(&self, key: &str, function: impl Fn(Array<'g>) -> Array<'g>) -> Array<'g> {
        let value = self.grid.by_year(&self.parts[key]);
        self.grid.at_every_age(function(self.offset(key).map_or(value, |offset| value + offset)))
    }

    fn height(&self) -> Option<Array<'g>> {
        self.offset("height").map(|height| self.grid.at_every_age(height))
    }

    fn scaled(&self, curve: Array<'g>) -> Array<'g> {
        let ages: Vec<usize> = self.ages.clone().collect();
        curve / self.grid.at_every_age(self.grid.columns(curve, &ages).row_max(ages.len()))
    }
}

/// The ratio of one sex's selectivity to the other's, as in Stock Synthesis 3.30. Its logarithm runs in straight lines
/// from `at_zero` at age 0, through `at_knee` at the age `knee`, to `at_plus_age`.
pub(super) fn dogleg<'g>(grid: &Grid<'_, 'g>, parts: &Parts) -> Array<'g> {
    let parameter = |key: &str| grid.at_every_age(grid.by_year(&parts[key]));
    let age = grid.of_age(|age| age as f64);
    let plus_age = grid.stock.dimensions.plus_age as f64;
    let knee = parameter("knee") - KNEE_GUARD;
    let at_zero = parameter("at_zero");
    let at_knee = parameter("at_knee");
    let along_first = age.min(knee) / knee;
    let along_second = (age.max(knee) - knee) / (plus_age - knee);
    (at_zero + along_first * (at_knee - at_zero) + along_second * (parameter("at_plus_age") - at_knee)).exp()
}
