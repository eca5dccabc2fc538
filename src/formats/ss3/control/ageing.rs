//! Ageing error that seven parameters describe.

use super::Control;
use crate::stock::{AgeingCurves, Parameter, Varying};

pub(super) const AGEING_PARAMETERS: usize = 7;

impl Control<'_> {
    /// The parameters are a first age `a1`, and then for the bias and for the SD: the value `v1` at that age, the value
    /// `vA` at the plus age, and a rate `k`. As in SS3 3.30.24.2, with a straight line if `k` is 0:
    ///
    /// `v(a) = v1 + (vA - v1) (1 - exp(-k (a - a1))) / (1 - exp(-k (A - a1)))`
    ///
    /// Younger fish are read without bias, and with a constant CV. Fixed parameters become a table.
    pub fn ageing_error(&mut self, parameters: &[Varying]) {
        let Some(place) = self.data.ageing_from_parameters else { return };
        let is_fixed = |given: &Varying| !given.varies() && !self.parameters[given.base].is_estimated();
        if !parameters.iter().all(is_fixed) {
            return self.ageing_curves(place, parameters);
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

    /// Keeps the parameters, of which some are estimated or vary in time.
    fn ageing_curves(&mut self, place: usize, parameters: &[Varying]) {
        let Ok(parameters) = <[Varying; AGEING_PARAMETERS]>::try_from(parameters.to_vec()) else { return };
        let mut curves = AgeingCurves::new(parameters);
        for curve in [&mut curves.bias, &mut curves.sd] {
            self.keep_straight(&mut curve.power);
        }
        let error = &mut self.data.ageing.errors[place];
        error.mean.clear();
        error.sd.clear();
        error.origin = self.parameters[curves.first_age.base].origin.clone();
        error.curves = Some(curves);
    }

    /// SS3 keeps a straight line for a power that starts at 0, wherever it then goes.
    fn keep_straight(&mut self, power: &mut Varying) {
        let base = self.parameters[power.base].clone();
        if self.start_of(power) != 0.0 || !(power.varies() || base.is_estimated()) {
            return;
        }
        let message = format!("{} starts at 0, so as in SS3 its curve stays a straight line", base.name);
        self.tokens.warn(&base.origin, message);
        let straight = self.parameters.add(Parameter::fixed(0.0, base.origin));
        self.set_aside(std::mem::replace(power, straight.into()));
    }
}
