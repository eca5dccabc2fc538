//! Fish that change sex.

use crate::stock::{Sex, Varying};

/// Sequential hermaphroditism. The share that changes sex at the end of a season rises with age, as a cumulative normal.
#[derive(Clone, Debug, PartialEq)]
pub struct Hermaphroditism {
    /// The sex that fish leave: the female in a protogynous stock, and the male in a protandrous one.
    pub from: Sex,
    /// Counted from 0. Without it, fish change sex at the end of every season.
    pub season: Option<usize>,
    /// No younger fish changes sex.
    pub first_age: usize,
    /// The share of the males' biomass that counts as spawning biomass.
    pub male_spawning_share: f64,
    /// The mean of the normal, in years.
    pub inflection_age: Varying,
    pub sd: Varying,
    /// The share that changes sex at the plus age.
    pub asymptote: Varying,
}

impl Hermaphroditism {
    pub fn acts_in(&self, season: usize) -> bool {
        self.season.is_none_or(|own| own == season)
    }

    /// Each parameter, after its key in a model file.
    pub fn parts(&self) -> [(&'static str, &Varying); 3] {
        [("inflection_age", &self.inflection_age), ("sd", &self.sd), ("asymptote", &self.asymptote)]
    }

    pub fn parameters_mut(&mut self) -> [&mut Varying; 3] {
        [&mut self.inflection_age, &mut self.sd, &mut self.asymptote]
    }
}
