//! One view of the data that are single values with a standard error: discards, mean weights and mean sizes at age.

use crate::stock::{IndexErrors, LikelihoodWeight, MeanWeights, Observed, Origin, SizesAtAge, TotalDiscards, Year};

/// One fleet's measurements of one kind.
#[derive(Clone, Copy)]
pub enum Measurements<'a> {
    Discards(&'a TotalDiscards),
    MeanWeights(&'a MeanWeights),
    SizesAtAge(&'a SizesAtAge),
}

/// One observed value.
#[derive(Clone, Copy)]
pub struct Measurement<'a> {
    /// The place of its row among the fleet's observations of the kind.
    pub row: usize,
    /// Its place among the means of a row of sizes at age, and otherwise 0.
    pub cell: usize,
    pub year: Year,
    pub month: f64,
    pub value: f64,
    /// Whether it is in the likelihood.
    pub used: bool,
    pub origin: &'a Origin,
}

impl Observed {
    /// `None` for an index or for compositions.
    pub fn measurements(&self) -> Option<Measurements<'_>> {
        match self {
            Self::Discards(discards) => Some(Measurements::Discards(discards)),
            Self::MeanWeights(weights) => Some(Measurements::MeanWeights(weights)),
            Self::SizesAtAge(sizes) => Some(Measurements::SizesAtAge(sizes)),
            _ => None,
        }
    }
}

impl<'a> Measurements<'a> {
    pub fn errors(self) -> &'a IndexErrors {
        static OF_SIZES_AT_AGE: IndexErrors = IndexErrors::NORMAL;
        match self {
            Self::Discards(discards) => &discards.errors,
            Self::MeanWeights(weights) => &weights.errors,
            Self::SizesAtAge(_) => &OF_SIZES_AT_AGE,
        }
    }

    /// The multiplier of the likelihood.
    pub fn weight(self) -> &'a LikelihoodWeight {
        match self {
            Self::Discards(discards) => &discards.weight,
            Self::MeanWeights(weights) => &weights.weight,
            Self::SizesAtAge(sizes) => &sizes.weight,
        }
    }

    /// Every value, used or not, row by row. A size at age of no fish is left out.
    pub fn all(self) -> Vec<Measurement<'a>> {
        let mut all = Vec::new();
        let mut add = |row, cell, (year, month), value, used, origin| {
            all.push(Measurement { row, cell, year, month, value, used, origin });
        };
        match self {
            Self::Discards(discards) => {
                for (row, seen) in discards.observations.iter().enumerate() {
                    add(row, 0, (seen.year, seen.month), seen.value, seen.used, &seen.origin);
                }
            }
            Self::MeanWeights(weights) => {
                for (row, seen) in weights.observations.iter().enumerate() {
                    add(row, 0, (seen.year, seen.month), seen.value, seen.used, &seen.origin);
                }
            }
            Self::SizesAtAge(sizes) => {
                for (row, seen) in sizes.observations.iter().enumerate() {
                    for (cell, (&mean, &fish)) in seen.means.iter().zip(&seen.sample_sizes).enumerate() {
                        if fish * sizes.sample_size_multiplier > 0.0 {
                            add(row, cell, (seen.year, seen.month), mean, seen.used, &seen.origin);
                        }
                    }
                }
            }
        }
        all
    }

    /// The values that are in the likelihood.
    pub fn used(self) -> Vec<Measurement<'a>> {
        self.all().into_iter().filter(|measurement| measurement.used).collect()
    }
}
