//! Ageing error that seven fixed parameters describe.

use super::Control;
use crate::stock::Varying;

pub(super) const AGEING_PARAMETERS: usize = 7;

impl Control<'_> {
    /// The parameters are a first age `a1`, and then for the bias and for the SD: the value `v1` at that age, the value
    /// `vA` at the plus age, and a rate `k`. As in SS3 3.30.24.2, with a straight line if `k` is 0:
    ///
    /// `v(a) = v1 + (vA - v1) (1 - exp(-k (a - a1))) / (1 - exp(-k (A - a1)))`
    ///
    /// Younger fish are read without bias, and with a constant CV.
    pub fn ageing_error(&mut self, parameters: &[Varying]) {
        let Some(place) = self.data.ageing_from_parameters else { return };
        for parameter in parameters.iter().map(|given| &self.parameters[given.base]).filter(|base| base.is_estimated())
        {
            self.tokens.findings.refuse(&parameter.origin, "estimating ageing error is");
        }
        let values: Vec<f64> = parameters.iter().map(|given| self.setting(given)).collect();
        let first = values[0];
        let plus_age = self.data.dimensions.plus_age;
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
        let (means, sds) = (0..=plus_age).map(|age| read(age as f64)).unzip();
        let error = &mut self.data.ageing.errors[place];
        error.mean = means;
        error.sd = sds;
        error.origin = self.parameters[parameters[0].base].origin.clone();
    }
}
