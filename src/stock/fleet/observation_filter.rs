//! Which fish a fleet's observations see.

use std::ops::RangeInclusive;

/// What a fleet's observations count, of the fish that it selects.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ObservationFilter {
    /// The ages that are counted, or all ages if absent. Fishing still kills the others.
    pub ages: Option<RangeInclusive<usize>>,
    /// Added to each observation's month, at the mortality of that month's season. The sum may lie outside the year.
    pub month_shift: f64,
    /// Whether age compositions are shares of weight, and not of numbers.
    pub compositions_in_weight: bool,
}

impl ObservationFilter {
    pub fn sees(&self, age: usize) -> bool {
        self.ages.as_ref().is_none_or(|ages| ages.contains(&age))
    }
}

/// Which fish a fleet's observations see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// The fish that are alive in the observation's month.
    Month,
    /// Numbers summed over the season in which the observation's month falls, as the catch is.
    Season,
}
