//! The weight of a fish of a given length.

use crate::stock::{ParameterId, Sexed};

/// `W = coefficient L^exponent`, in the unit of the weights at age.
#[derive(Clone, Debug, PartialEq)]
pub struct WeightAtLength {
    pub coefficient: Sexed,
    pub exponent: Sexed,
    pub seasonal_coefficient: SeasonalEffects,
    pub seasonal_exponent: SeasonalEffects,
}

/// For each season, the logarithm of what multiplies a parameter. A sex whose list is empty has no effects.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SeasonalEffects {
    pub female: Vec<ParameterId>,
    pub male: Vec<ParameterId>,
}

impl WeightAtLength {
    /// The parameters that each sex has, with their keys.
    pub fn parts(&self) -> [(&'static str, &Sexed); 2] {
        [("coefficient", &self.coefficient), ("exponent", &self.exponent)]
    }

    /// Each list of seasonal effects, with its key. A season's parameter adds its number, from 1, to the key.
    pub fn seasonal_parts(&self) -> [(&'static str, &[ParameterId]); 4] {
        [
            ("seasonal_coefficient", &self.seasonal_coefficient.female),
            ("male_seasonal_coefficient", &self.seasonal_coefficient.male),
            ("seasonal_exponent", &self.seasonal_exponent.female),
            ("male_seasonal_exponent", &self.seasonal_exponent.male),
        ]
    }
}
