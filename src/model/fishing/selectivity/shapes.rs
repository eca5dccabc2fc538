//! The parameters of a named curve, laid out by year and age.

use std::ops::RangeInclusive;

use autodiff::Array;

use super::grid::Grid;
use crate::stock::{CurveTerms, Parts};

/// Any offsets are added to the parameters.
pub(super) struct Shaped<'a, 'g> {
    pub grid: &'a Grid<'a, 'g>,
    pub parts: &'a Parts,
    pub offsets: Option<&'a Parts>,
    pub ages: &'a RangeInclusive<usize>,
}

impl<'g> Shaped<'_, 'g> {
    fn offset(&self, key: &str) -> Option<Array<'g>> {
        Some(self.grid.course(self.offsets?.get(key)?))
    }
}

impl<'g> CurveTerms<'g> for Shaped<'_, 'g> {
    fn ages(&self) -> &RangeInclusive<usize> {
        self.ages
    }

    fn plus_age(&self) -> usize {
        self.grid.ages() - 1
    }

    fn of_age(&self, value: impl Fn(usize) -> f64) -> Array<'g> {
        self.grid.of_age(value)
    }

    fn has(&self, key: &str) -> bool {
        self.parts.contains_key(key)
    }

    fn mapped(&self, key: &str, function: impl Fn(Array<'g>) -> Array<'g>) -> Array<'g> {
        let own = self.grid.course(&self.parts[key]);
        self.grid.spread(function(self.offset(key).map_or(own, |offset| own + offset)))
    }

    fn height(&self) -> Option<Array<'g>> {
        self.offset("height").map(|own| self.grid.spread(own))
    }

    fn scaled(&self, curve: Array<'g>) -> Array<'g> {
        let own: Vec<usize> = self.ages.clone().collect();
        curve / self.grid.spread(self.grid.columns(curve, &own).row_max(own.len()))
    }
}

/// The ratio of one sex's selectivity to the other's.
pub(super) fn dogleg<'g>(grid: &Grid<'_, 'g>, parts: &Parts) -> Array<'g> {
    /// Keeps a knee at the plus age off it.
    const GUARD: f64 = 1e-5;
    let part = |key: &str| grid.spread(grid.course(&parts[key]));
    let (age, knee, oldest) = (grid.of_age(|age| age as f64), part("knee") - GUARD, (grid.ages() - 1) as f64);
    let (at_zero, at_knee) = (part("at_zero"), part("at_knee"));
    let (before, after) = (age.min(knee) / knee, (age.max(knee) - knee) / (oldest - knee));
    (at_zero + before * (at_knee - at_zero) + after * (part("at_plus_age") - at_knee)).exp()
}
