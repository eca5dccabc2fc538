//! The parameters of a named curve, laid out by year, and by age or length.

use std::ops::RangeInclusive;

use autodiff::Array;

use super::grid::Grid;
use crate::stock::{CurveParameters, CurveTerms, Parts};

/// A curve's parameters in the years of a grid. Any offsets are added to them.
pub(super) struct Shaped<'a, 'g> {
    pub grid: &'a Grid<'a, 'g>,
    pub parts: &'a Parts,
    pub offsets: Option<&'a Parts>,
    /// The ages or length bins that the curve covers.
    pub covered: &'a RangeInclusive<usize>,
}

impl<'g> Shaped<'_, 'g> {
    fn offset(&self, key: &str) -> Option<Array<'g>> {
        Some(self.grid.by_year(self.offsets?.get(key)?))
    }
}

impl<'g> CurveTerms<'g> for Shaped<'_, 'g> {
    fn ages(&self) -> &RangeInclusive<usize> {
        self.covered
    }

    fn plus_age(&self) -> usize {
        self.grid.stock.dimensions.plus_age
    }

    fn of_age(&self, value: impl Fn(usize) -> f64) -> Array<'g> {
        self.grid.of_class(value)
    }
}

impl<'g> CurveParameters<'g> for Shaped<'_, 'g> {
    fn has(&self, key: &str) -> bool {
        self.parts.contains_key(key)
    }

    fn mapped(&self, key: &str, function: impl Fn(Array<'g>) -> Array<'g>) -> Array<'g> {
        let value = self.grid.by_year(&self.parts[key]);
        self.grid.in_every_class(function(self.offset(key).map_or(value, |offset| value + offset)))
    }

    fn of_sex(&self, key: &str) -> Option<Array<'g>> {
        self.offset(key).map(|value| self.grid.in_every_class(value))
    }

    fn is_in_force(&self, key: &str) -> Option<Array<'g>> {
        Some(self.grid.in_every_class(self.grid.has_value(self.parts.get(key)?)?))
    }

    fn scaled(&self, curve: Array<'g>) -> Array<'g> {
        let classes: Vec<usize> = self.covered.clone().collect();
        curve / self.grid.in_every_class(self.grid.columns(curve, &classes).row_max(classes.len()))
    }
}

/// The ratio of one sex's selectivity to the other's, as in Stock Synthesis 3.30. Its logarithm runs in straight lines
/// through three values: at the first class, at the `knee` and at the `last` class. Each position is measured from the
/// first class.
pub(super) fn dogleg<'g>(position: Array<'g>, knee: Array<'g>, last: f64, ln_ratios: [Array<'g>; 3]) -> Array<'g> {
    let [at_first, at_knee, at_last] = ln_ratios;
    let along_first = position.min(knee) / knee;
    let along_second = (position.max(knee) - knee) / (last - knee);
    (at_first + along_first * (at_knee - at_first) + along_second * (at_last - at_knee)).exp()
}
