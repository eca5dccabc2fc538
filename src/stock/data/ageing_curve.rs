//! Ageing error whose bias and spread are curves of age, with parameters that may be estimated or vary in time.

use crate::stock::Varying;

/// The bias and the SD of the age read, from a first age upwards. Younger fish are read without bias, and with the
/// coefficient of variation of the first age.
#[derive(Clone, Debug, PartialEq)]
pub struct AgeingCurves {
    pub first_age: Varying,
    pub bias: AgeingCurve,
    pub sd: AgeingCurve,
}

/// A quantity that goes from its value at the first age to its value at the plus age.
#[derive(Clone, Debug, PartialEq)]
pub struct AgeingCurve {
    pub young: Varying,
    pub old: Varying,
    /// At 0 the curve is a straight line. Above 0 it levels off with age.
    pub power: Varying,
}

impl AgeingCurves {
    pub const KEYS: [&str; 7] = ["first_age", "young_bias", "old_bias", "bias_power", "young_sd", "old_sd", "sd_power"];

    /// From a parameter for each of the [`KEYS`](Self::KEYS).
    pub fn new(parameters: [Varying; 7]) -> Self {
        let [first_age, young_bias, old_bias, bias_power, young_sd, old_sd, sd_power] = parameters;
        Self {
            first_age,
            bias: AgeingCurve { young: young_bias, old: old_bias, power: bias_power },
            sd: AgeingCurve { young: young_sd, old: old_sd, power: sd_power },
        }
    }

    /// Each parameter, after its key.
    pub fn parts(&self) -> Vec<(&'static str, &Varying)> {
        let Self { first_age, bias, sd } = self;
        let parameters = [first_age, &bias.young, &bias.old, &bias.power, &sd.young, &sd.old, &sd.power];
        Self::KEYS.into_iter().zip(parameters).collect()
    }
}
