//! The ways in which natural mortality may change with age.

use std::ops::RangeInclusive;

use crate::stock::{AgeTable, Sexed};

#[derive(Clone, Debug, PartialEq)]
pub enum MortalityByAge {
    Constant,
    /// Straight lines between ages, counted from the settlement month, and level beyond. The parameter is the value
    /// at the first age.
    Breaks {
        first_age: f64,
        later: Vec<(f64, Sexed)>,
    },
    /// In proportion to a table, whose [`mean`](AgeTable::mean) over `ages` the parameter replaces.
    Table {
        values: AgeTable,
        ages: RangeInclusive<usize>,
    },
    Lorenzen(Lorenzen),
}

impl MortalityByAge {
    /// Whether the parameter is only the value at some ages of the user's choice, and so does not describe the stock.
    pub fn is_given_by_age(&self) -> bool {
        matches!(self, Self::Breaks { .. } | Self::Table { .. })
    }
}

/// Natural mortality that falls with mean length at mid-season (Lorenzen 2022).
#[derive(Clone, Debug, PartialEq)]
pub struct Lorenzen {
    /// The ages over which the parameter is the mean.
    pub ages: RangeInclusive<usize>,
    /// Whether the parameter is the mean in the first season only, so that mortality goes on falling through the year.
    pub first_season_only: bool,
}
