//! Student's t on the logarithm of an index, or on a measurement itself. Its long tails give an outlier less pull.

use autodiff::Array;
use rand::{Rng, RngExt};
use statrs::distribution::{Continuous, StudentsT};

use super::{IndexDistribution, IndexErrors};
use crate::stock::data::distributions::declaration::{Distribution, Key, KeyValue};
use crate::stock::{Allowed, Scale};

const FREEDOM: Key = Key { name: "degrees_of_freedom", default: None, value: KeyValue::Number(Allowed::Positive) };

pub struct StudentT {
    scale: Scale,
}

pub const OF_LOGARITHMS: StudentT = StudentT { scale: Scale::Log };
pub const ADDITIVE: StudentT = StudentT { scale: Scale::Natural };

impl IndexErrors {
    pub fn student_t(degrees_of_freedom: f64) -> Self {
        Self::new(&OF_LOGARITHMS, vec![degrees_of_freedom])
    }

    pub fn additive_student_t(degrees_of_freedom: f64) -> Self {
        Self::new(&ADDITIVE, vec![degrees_of_freedom])
    }
}

impl Distribution for StudentT {
    fn word(&self) -> &'static str {
        "student_t"
    }

    fn name(&self) -> &'static str {
        "Student-t"
    }

    fn keys(&self) -> &'static [Key] {
        &[FREEDOM]
    }
}

impl IndexDistribution for StudentT {
    /// With `v` degrees of freedom: `sum of (v + 1) ln(1 + r^2 / v) / 2`
    fn misfit<'g>(&self, errors: &IndexErrors, residuals: Array<'g>) -> Array<'g> {
        let freedom = errors.value(&FREEDOM);
        0.5 * (freedom + 1.0) * (1.0 + residuals.square() / freedom).ln().sum()
    }

    /// The log density at 0, where the misfit is 0.
    fn ln_constant(&self, errors: &IndexErrors) -> f64 {
        StudentsT::new(0.0, 1.0, errors.value(&FREEDOM)).map_or(f64::NAN, |student| student.ln_pdf(0.0))
    }

    fn draw(&self, errors: &IndexErrors, random: &mut dyn Rng) -> f64 {
        rand_distr::StudentT::new(errors.value(&FREEDOM)).map_or(f64::NAN, |student| random.sample(student))
    }

    fn scale(&self) -> Scale {
        self.scale
    }
}
