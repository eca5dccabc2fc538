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
    /// The parameter is the mortality of mature fish.
    Maturity(Box<MaturityLinked>),
}

impl MortalityByAge {
    /// Whether the parameter is only the value at some ages of the user's choice, and so does not describe the stock.
    pub fn is_given_by_age(&self) -> bool {
        matches!(self, Self::Breaks { .. } | Self::Table { .. })
    }

    /// Whether the parameter is a log ratio, and not a rate.
    pub fn has_relative_parameter(&self) -> bool {
        matches!(self, Self::Maturity(linked) if linked.relative_to_reference_length)
    }

    pub fn depends_on_length(&self) -> bool {
        matches!(self, Self::Lorenzen(_) | Self::Maturity(_))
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

/// Natural mortality that is a power of mean length in immature fish, and constant in mature ones, as in Stock Synthesis.
///
/// A parameter's [younger](crate::stock::Basis::Younger) value is the one before it, in the order `juvenile`, `exponent`,
/// `reference_length`, the mortality of mature fish, and the two of `maturity`.
#[derive(Clone, Debug, PartialEq)]
pub struct MaturityLinked {
    /// The mortality of immature fish at `reference_length`.
    pub juvenile: Sexed,
    /// The power of length.
    pub exponent: Sexed,
    pub reference_length: Sexed,
    /// The length at which half the fish have the mature mortality, and the slope of that logistic curve. Without
    /// them, both sexes have the two parameters of the females' maturity.
    pub maturity: Option<[Sexed; 2]>,
    /// Whether the natural mortality parameter of the first growth pattern's females is the logarithm of its ratio to
    /// `reference_length`.
    pub relative_to_reference_length: bool,
    /// Younger fish have the mortality of immature ones.
    pub first_mature_age: usize,
}

impl MaturityLinked {
    /// The parameters, with their keys.
    pub fn parts(&self) -> Vec<(&'static str, &Sexed)> {
        let mut parts = vec![
            ("juvenile", &self.juvenile),
            ("exponent", &self.exponent),
            ("reference_length", &self.reference_length),
        ];
        parts.extend(["length_50", "slope"].into_iter().zip(self.maturity.iter().flatten()));
        parts
    }
}
