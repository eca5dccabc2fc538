//! Natural mortality, growth, and weight and fecundity at age.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::{Origin, ParameterId, Varying, Year};

#[derive(Clone, Debug, PartialEq)]
pub struct Biology {
    /// Per year. Under Lorenzen, the mean over the chosen ages.
    pub natural_mortality: Varying,
    pub lorenzen: Option<Lorenzen>,
    /// The share of the fish that spawning biomass counts; all of them if absent.
    pub female_fraction: Option<ParameterId>,
    /// At the start of each season. Only the first season is needed.
    pub weight: AgeTable,
    /// Maturity times weight or eggs. Only the spawning season is needed.
    pub fecundity: AgeTable,
    pub plus_group: PlusGroup,
}

/// Natural mortality that falls with mean length at mid-season (Lorenzen 2022).
#[derive(Clone, Debug, PartialEq)]
pub struct Lorenzen {
    /// The ages over which the parameter is the mean.
    pub ages: RangeInclusive<usize>,
    pub growth: Growth,
}

/// Von Bertalanffy growth, linear from settlement to `young_age`. Ages count from settlement.
#[derive(Clone, Debug, PartialEq)]
pub struct Growth {
    pub settlement_length: f64,
    pub young_age: f64,
    /// If absent, `old_length` is the asymptotic length.
    pub old_age: Option<f64>,
    pub young_length: ParameterId,
    pub old_length: ParameterId,
    /// The von Bertalanffy K, per year.
    pub rate: ParameterId,
    pub plus_group_length: PlusGroupLength,
}

/// The mean length of the plus group at the start of the year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PlusGroupLength {
    /// That of the plus age itself.
    AtPlusAge,
    /// The mean along the growth curve up to three times the plus age, with numbers decaying at this yearly rate.
    Curve { decay: f64 },
    /// The mean along a line that meets the asymptote at twice the plus age, with numbers decaying at this rate.
    Linear { decay: f64 },
}

/// How the plus group is summed at equilibrium. With one season the two agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlusGroup {
    /// The whole geometric series.
    Exact,
    /// Past three times the plus age, the last season's mortality stands for the whole year's.
    LastSeasonTail,
}

/// A value for each age, by season and year. A year without a row takes the latest row before it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AgeTable {
    /// Keyed by season, counted from 0, and year.
    pub rows: BTreeMap<(usize, Year), AgeRow>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct AgeRow {
    /// From age 0 to the plus age.
    pub values: Vec<f64>,
    pub origin: Origin,
}

impl AgeTable {
    /// The row in force, with the year that it was given for.
    pub fn find(&self, year: Year, season: usize) -> Option<(Year, &AgeRow)> {
        self.rows.range((season, Year::MIN)..=(season, year)).next_back().map(|(&(_, given), row)| (given, row))
    }

    /// The values in force. A checked stock has them wherever its model looks.
    pub fn at(&self, year: Year, season: usize) -> &[f64] {
        &self.find(year, season).expect("a checked stock has every row that its model uses").1.values
    }
}
