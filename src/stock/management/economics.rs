//! What the search for MSY maximises. With prices and costs, it finds the maximum economic yield (MEY).

use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Economics {
    pub maximised: Maximised,
    /// The value of a unit weight of retained catch, by the place of the fleet. It is 0 for a fleet that is not listed.
    pub prices: BTreeMap<usize, f64>,
    /// The cost of a unit of F in one season, likewise.
    pub costs: BTreeMap<usize, f64>,
    /// The fleets that keep their mean F of the reference points' years at MSY, while the others' is searched for.
    pub held_fleets: BTreeSet<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Maximised {
    /// In weight, with any dead discards.
    #[default]
    Catch,
    /// The same, with the bycatch that is left out of the yield.
    CatchWithAllBycatch,
    RetainedCatch,
    /// The value of the retained catch, less the cost of fishing.
    Profit,
}
