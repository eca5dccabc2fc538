//! Parameters with a value for each growth pattern and sex.

use autodiff::Array;

use super::recorded::RecordedParameters;
use crate::model::Tensor;
use crate::stock::Dimension::{GrowthPattern, Sex};
use crate::stock::{Basis, Related, Sexed, Varying, Year};

impl<'g> RecordedParameters<'g> {
    /// Each sex's value in a year, and each growth pattern's if they differ. `first` is the first pattern's quantity.
    ///
    /// A parameter `p` with a basis is a log offset: its value is `basis exp(p)`. The basis is the females' value, that
    /// of the first pattern's females, or the same fish's value at the `younger` age before.
    pub fn by_sex(&self, first: &Sexed, year: Year, younger: Option<Tensor<'g>>) -> Tensor<'g> {
        let younger_of = |pattern: usize| younger.map(|younger| younger.at(GrowthPattern, pattern));
        let of_first = self.of_one_pattern(first, year, younger_of(0), None);
        let younger_differ = younger.is_some_and(|younger| younger.shape().size(GrowthPattern) > 1);
        if !younger_differ && !self.differs_by_pattern(&first.female.parameter) {
            return of_first;
        }
        let first_females = of_first.select(Sex, 0).values();
        Tensor::from_each(GrowthPattern, self.stock.dimensions.growth_patterns, |pattern| {
            self.of_one_pattern(self.in_pattern(first, pattern), year, younger_of(pattern), Some(first_females))
        })
    }

    /// The value in a year of a parameter that has no sex, for each growth pattern if they differ.
    pub fn by_pattern(&self, first: &Varying, year: Year) -> Tensor<'g> {
        let patterns = if self.differs_by_pattern(first) { self.stock.dimensions.growth_patterns } else { 1 };
        let first = Sexed::from(first.clone());
        let of_pattern = |pattern| self.in_year(&self.in_pattern(&first, pattern).female.parameter, year).into();
        Tensor::from_each(GrowthPattern, patterns, of_pattern)
    }

    /// What a growth pattern has for one of the `first` pattern's quantities.
    pub fn in_pattern<'a>(&'a self, first: &'a Sexed, pattern: usize) -> &'a Sexed {
        let other = pattern.checked_sub(1).map(|place| &self.stock.biology.other_patterns[place]);
        other.and_then(|other| other.in_place_of(&first.female.parameter)).unwrap_or(first)
    }

    fn differs_by_pattern(&self, first: &Varying) -> bool {
        self.stock.biology.other_patterns.iter().any(|pattern| pattern.in_place_of(first).is_some())
    }

    fn of_one_pattern(
        &self,
        sexed: &Sexed,
        year: Year,
        younger: Option<Tensor<'g>>,
        first_females: Option<Array<'g>>,
    ) -> Tensor<'g> {
        let value = |related: &Related, sex: usize, female: Option<Array<'g>>| {
            let parameter = self.in_year(&related.parameter, year);
            let basis = match related.basis {
                Some(Basis::Female) => female,
                Some(Basis::Younger) => younger.map(|younger| younger.select(Sex, sex).values()),
                Some(Basis::FirstPattern) => first_females,
                None => None,
            };
            basis.map_or(parameter, |basis| basis * parameter.exp())
        };
        let female = value(&sexed.female, 0, None);
        if self.stock.dimensions.sexes == 1 {
            return Tensor::along(Sex, female);
        }
        let male = sexed.male.as_ref().map_or(female, |male| value(male, 1, Some(female)));
        Tensor::along(Sex, female.graph().concat(&[female, male]))
    }
}
