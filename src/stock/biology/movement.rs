//! Fish that fisheries and surveys cannot reach.

use crate::stock::{AgeTable, Varying};

/// An empty table has no effect.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Movement {
    /// The yearly rate at which fish leave for good. To the modelled stock they are as good as dead.
    pub emigration: AgeTable,
    /// The share of all recruits that settles among the emigrants.
    pub outside_recruitment: Option<Varying>,
    /// The share of the stock that is within reach through a season. The rest still spawns, and mixes in again.
    pub availability: AgeTable,
}

impl Movement {
    pub fn is_given(&self) -> bool {
        *self != Self::default()
    }
}
