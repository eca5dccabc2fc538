//! Parameters with a value for each sex.

use autodiff::Array;

use super::recorded::RecordedParameters;
use crate::model::Tensor;
use crate::stock::{Basis, Dimension, Related, Sexed, Year};

impl<'g> RecordedParameters<'g> {
    /// Each sex's value in a year. A parameter `p` with a basis is a log offset: its value is `basis exp(p)`. The basis
    /// is the females' value, or the same sex's value at the `younger` age before.
    pub fn by_sex(&self, sexed: &Sexed, year: Year, younger: Option<Tensor<'g>>) -> Tensor<'g> {
        let value = |related: &Related, sex: usize, female: Option<Array<'g>>| {
            let parameter = self.in_year(&related.parameter, year);
            let basis = match related.basis {
                Some(Basis::Female) => female,
                Some(Basis::Younger) => younger.map(|younger| younger.select(Dimension::Sex, sex).values()),
                None => None,
            };
            basis.map_or(parameter, |basis| basis * parameter.exp())
        };
        let female = value(&sexed.female, 0, None);
        if self.stock.dimensions.sexes == 1 {
            return Tensor::along(Dimension::Sex, female);
        }
        let male = sexed.male.as_ref().map_or(female, |male| value(male, 1, Some(female)));
        Tensor::along(Dimension::Sex, female.graph().concat(&[female, male]))
    }
}
