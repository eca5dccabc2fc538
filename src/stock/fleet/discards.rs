//! Fish that a fishery catches and lets go.

use crate::stock::{AgeTable, Definition, Fleet, LikelihoodWeight, Origin, Year};

#[derive(Clone, Debug, PartialEq)]
pub struct Discards {
    /// The share of the fish caught at each age that is released. A season with no rows takes the first season's.
    pub released: AgeTable,
    /// The share of the released fish that dies.
    pub mortality: f64,
    pub weight_at_age: AgeTable,
    pub records: Vec<Discarded>,
    /// Multiplies the likelihood of the totals.
    pub weight: LikelihoodWeight,
}

/// The dead discards of a year or of one season, with the sexes together.
#[derive(Clone, Debug, PartialEq)]
pub struct Discarded {
    pub year: Year,
    /// Counted from 0. Without one, the record covers the whole year.
    pub season: Option<usize>,
    /// The dead discards in weight.
    pub amount: f64,
    pub log_se: f64,
    /// 0 if the ages are not fitted.
    pub sample_size: f64,
    /// Counts or proportions, from age 0 to the plus age.
    pub ages: Vec<f64>,
    pub origin: Origin,
}

impl Discarded {
    pub fn covers(&self, season: usize) -> bool {
        self.season.is_none_or(|recorded| recorded == season)
    }
}

impl Discards {
    /// Whether any fish of an age is released in the seasons of a record.
    pub fn releases_age(&self, stock: &Definition, record: &Discarded, age: usize) -> bool {
        let cells = stock.dimensions.cells_of(age..=age);
        (0..stock.calendar.seasons()).filter(|&season| record.covers(season)).any(|season| {
            let released = self.released.at(record.year, self.released.season_or_first(season));
            cells.iter().any(|&cell| released[cell] > 0.0)
        })
    }
}

impl Definition {
    /// The fisheries that release fish.
    pub fn discarding(&self) -> impl Iterator<Item = (&Fleet, &Discards)> {
        self.fisheries().filter_map(|fishery| Some((fishery.fleet, fishery.catches.discards.as_ref()?)))
    }
}
