//! The numbers that a rule's formulas work with.

use super::constant::Constant;

/// The value of each of a rule's constants: as the user gave it, or else as the model states it, or else the rule's
/// default. Masses are in the model's unit.
#[derive(Clone, Debug, Default)]
pub struct RuleSettings {
    /// A short list, since it is searched for every draw.
    values: Vec<(Constant, f64)>,
    /// The exploitation rate that a given temperature stands for, before any limit.
    pub rate_from_temperature: Option<f64>,
}

impl RuleSettings {
    pub fn given(&self, constant: Constant) -> Option<f64> {
        self.values.iter().find(|(listed, _)| *listed == constant).map(|&(_, value)| value)
    }

    /// The value of a constant that has a default. It is NaN for any that has no value.
    pub fn get(&self, constant: Constant) -> f64 {
        self.given(constant).unwrap_or(f64::NAN)
    }

    pub fn set(&mut self, constant: Constant, value: f64) {
        self.remove(constant);
        self.values.push((constant, value));
    }

    pub fn remove(&mut self, constant: Constant) {
        self.values.retain(|(listed, _)| *listed != constant);
    }
}
