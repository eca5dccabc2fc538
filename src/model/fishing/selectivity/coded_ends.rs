//! A double normal whose first or last class changes from period to period.

use std::ops::RangeInclusive;

use super::grid::Grid;
use crate::model::parameters::time_variation::level_in;
use crate::stock::{Dimension, END_CODE, Parts, Year};

/// The classes that a double normal covers in one year.
pub(super) struct CodedEnds {
    pub covered: RangeInclusive<usize>,
    /// Whether a code gives the first class, so that the classes before it have next to no selectivity.
    pub is_first_coded: bool,
}

impl CodedEnds {
    /// What the classes before a coded first class have, as in Stock Synthesis 3.30.
    pub const FLOOR: f64 = 1e-6;
    const FIRST_KEY: &str = "first_logit";
    const LAST_KEYS: [&str; 2] = ["last_logit", "last"];

    /// Whether the parameter of either end is below [`END_CODE`] in some period.
    pub fn occur_in(grid: &Grid<'_, '_>, parts: &Parts) -> bool {
        let ends = [Self::FIRST_KEY].into_iter().chain(Self::LAST_KEYS).filter_map(|key| parts.get(key));
        ends.filter(|end| end.varies())
            .flat_map(|end| end.levels())
            .any(|id| grid.stock.parameters[id].values[0] < END_CODE)
    }

    /// A value of `END_CODE - n` puts its end at age `n`, or in the `n`th length bin. Any other end is that of `usual`.
    pub fn in_year(grid: &Grid<'_, '_>, parts: &Parts, usual: &RangeInclusive<usize>, year: Year) -> Self {
        let class = |key: &str| {
            let value = grid.stock.parameters[level_in(parts.get(key)?, year)].values[0];
            let number = (value < END_CODE).then_some((END_CODE - value) as usize)?;
            Some(number.saturating_sub(usize::from(grid.along == Dimension::Length)).min(grid.classes() - 1))
        };
        let first = class(Self::FIRST_KEY);
        let last = Self::LAST_KEYS.into_iter().find_map(class).unwrap_or(*usual.end());
        Self { covered: first.unwrap_or(*usual.start()).min(last)..=last, is_first_coded: first.is_some() }
    }
}
