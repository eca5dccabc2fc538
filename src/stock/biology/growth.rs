//! Mean length at age.

use crate::stock::Sexed;

/// Von Bertalanffy growth, linear from settlement to `young_age`. Ages count from settlement.
#[derive(Clone, Debug, PartialEq)]
pub struct Growth {
    pub settlement_length: f64,
    pub young_age: f64,
    /// If absent, `old_length` is the asymptotic length.
    pub old_age: Option<f64>,
    pub young_length: Sexed,
    pub old_length: Sexed,
    /// The von Bertalanffy K, per year.
    pub rate: Sexed,
    pub plus_group_length: PlusGroupLength,
}

impl Growth {
    /// The parameters, with their keys.
    pub fn parts(&self) -> [(&'static str, &Sexed); 3] {
        [("young_length", &self.young_length), ("old_length", &self.old_length), ("rate", &self.rate)]
    }
}

/// The mean length of the plus group at the start of the year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PlusGroupLength {
    /// The length at the plus age itself.
    AtPlusAge,
    /// The mean along the growth curve up to three times the plus age, with numbers decaying at this yearly rate.
    Curve { decay: f64 },
    /// The mean along a line that meets the asymptote at twice the plus age, with numbers decaying at this rate.
    Linear { decay: f64 },
}
