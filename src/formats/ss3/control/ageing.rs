//! Ageing error that seven fixed parameters describe.

use super::Control;
use crate::stock::Varying;

pub(super) const AGEING_PARAMETERS: usize = 7;

impl Control<'_> {
    /// They are a first age, and then for the bias and for the SD: the value at that age, the value at the plus age, and
    /// how fast it levels off between them. Younger fish are read without bias, and with a constant CV.
    pub fn ageing_error(&mut self, parameters: &[Varying]) {
        let Some(place) = self.data.ageing_from_parameters else { return };
        for parameter in parameters.iter().map(|given| &self.parameters[given.base]).filter(|base| base.is_estimated())
        {
            self.tokens.findings.refuse(&parameter.origin, "estimating ageing error is");
        }
        let values: Vec<f64> = parameters.iter().map(|given| self.setting(given)).collect();
        let (first, plus_age) = (values[0], self.data.dimensions.plus_age);
        let course = |given: &[f64], age: f64| {
            let risen = |age: f64| if given[2] == 0.0 { age - first } else { -(given[2] * (first - age)).exp_m1() };
            given[0] + (given[1] - given[0]) * risen(age) / risen(plus_age as f64)
        };
        let read = |age: f64| {
            if age < first.trunc() {
                (age + 0.5, values[4] * (age + 0.5) / (first + 0.5))
            } else {
                (age + 0.5 + course(&values[1..4], age), course(&values[4..], age))
            }
        };
        let error = &mut self.data.ageing.errors[place];
        (error.mean, error.sd) = (0..=plus_age).map(|age| read(age as f64)).unzip();
        error.origin = self.parameters[parameters[0].base].origin.clone();
    }
}
