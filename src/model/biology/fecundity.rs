//! The sex ratio, and what each fish adds to spawning output.

use autodiff::Array;

use super::annual_growth::GrowthByYear;
use super::size_at_age::{SizeAtAge, through_key};
use crate::model::recorded::mean_over;
use crate::model::{RecordedModel, Tensor};
use crate::stock::Dimension::{Age, GrowthPattern, Length, Sex};
use crate::stock::{Dimension, Fecundity, FecundityForm, Maturity, Reproduction, Varying, Year, Years};

/// The females' share of the recruits in a model with two sexes that does not give it.
const EVEN_SEX_RATIO: f64 = 0.5;

/// Spawning output for each fish at age: maturity times weight or eggs, for females alone unless fish change sex.
/// With one sex, the females
/// are `female_fraction` of the fish, or all of them.
pub fn at_age<'g>(model: &RecordedModel<'g>, years: &Years, growth: &GrowthByYear<'g>) -> Tensor<'g> {
    let stock = model.stock;
    let fecundity = match &stock.biology.reproduction {
        Some(settings) => mean_over(years, |year| {
            let size = growth.size_in(year).expect("a checked stock with maturity has lengths");
            Spawners { model, settings, size, year }.output().broadcast(stock.dimensions.at_age())
        }),
        None => model.table(&stock.biology.fecundity, years, stock.calendar.spawning().season),
    };
    if stock.dimensions.sexes == 1 {
        return female_fraction(model, years).map_or(fecundity, |fraction| fecundity * fraction);
    }
    let is_female = Tensor::along(Sex, model.graph.constant(&[1.0, 0.0]));
    let of_females = fecundity * is_female;
    super::sex_change::spawning_males(model, years, growth).map_or(of_females, |of_males| of_females + of_males)
}

/// The females' maturity at each age, from 0 to 1. It has the last year's tables or parameters, and the first year's
/// lengths.
pub fn maturity<'g>(model: &RecordedModel<'g>) -> Tensor<'g> {
    let stock = model.stock;
    match stock.biology.reproduction.as_ref().zip(model.first_size()) {
        Some((settings, size)) => Spawners { model, settings, size, year: stock.calendar.last_year }.maturity(),
        None => Tensor::along(Age, model.graph.constant(&stock.tabled_maturity().unwrap_or_default())),
    }
}

/// The females of one year, with the lengths of the subseason in which they spawn.
pub struct Spawners<'a, 'g> {
    pub model: &'a RecordedModel<'g>,
    pub settings: &'a Reproduction,
    pub size: &'a SizeAtAge<'g>,
    pub year: Year,
}

impl<'g> Spawners<'_, 'g> {
    /// The spawning output of a female of each age (Methot and Wetzel 2013, appendix A):
    ///
    /// `f(a) = maturity(a) sum over l of key(l, a) maturity(l) eggs(l)`
    pub fn output(&self) -> Tensor<'g> {
        match &self.settings.fecundity {
            Fecundity::AtAge(eggs) => self.maturity() * self.listed(Age, eggs, |own| own.fecundity.as_deref()),
            _ => self.maturity_by_age() * self.mean_at_age(self.maturity_by_length() * self.eggs_at_length()),
        }
    }

    /// The share of the females of each age that is mature.
    pub fn maturity(&self) -> Tensor<'g> {
        self.maturity_by_age() * self.mean_at_age(self.maturity_by_length())
    }

    /// The part of maturity that goes by length. It is 1 if maturity goes by age.
    pub fn maturity_by_length(&self) -> Tensor<'g> {
        let dimensions = &self.model.stock.dimensions;
        match &self.settings.maturity {
            Maturity::LogisticInLength { length_50, slope } => {
                logistic(self.lengths(), self.value(length_50), self.value(slope))
            }
            Maturity::AtLength(shares) => self.listed(Length, shares, |own| own.maturity.as_deref()),
            _ => Tensor::filled(self.model.graph, dimensions.shape(&[Length]), 1.0),
        }
    }

    /// The part of maturity that goes by age. It is 0 below the first mature age.
    fn maturity_by_age(&self) -> Tensor<'g> {
        let model = self.model;
        let may_spawn = model.age_indicator(|age| age >= self.settings.first_mature_age);
        match &self.settings.maturity {
            Maturity::LogisticInAge { age_50, slope } => {
                let ages = Tensor::from_fn(model.graph, Age, model.stock.dimensions.ages(), |age| age as f64);
                may_spawn * logistic(ages, self.value(age_50), self.value(slope))
            }
            Maturity::AtAge(shares) => may_spawn * self.listed(Age, shares, |own| own.maturity.as_deref()),
            _ => may_spawn,
        }
    }

    /// The eggs of a mature female of each length, by the equations of [`FecundityForm`], or else her weight.
    pub fn eggs_at_length(&self) -> Tensor<'g> {
        let weight = self.size.weight_at_length(self.model.stock.calendar.spawning().season).select(Sex, 0);
        let Fecundity::Curve { form, parameters } = &self.settings.fecundity else { return weight };
        let first = self.value(&parameters[0]);
        let second = self.value(&parameters[1]);
        match form {
            FecundityForm::PerWeight => weight * (first + second * weight),
            FecundityForm::PowerOfLength => first * (second * self.lengths().ln()).exp(),
            FecundityForm::PowerOfWeight => first * (second * weight.ln()).exp(),
            FecundityForm::LinearInLength => (first + second * self.lengths()).at_least(0.0),
            FecundityForm::LinearInWeight => (first + second * weight).at_least(0.0),
        }
    }

    fn mean_at_age(&self, at_length: Tensor<'g>) -> Tensor<'g> {
        let calendar = &self.model.stock.calendar;
        let subseason = self.size.subseason_of(calendar, calendar.spawning_month);
        let key = self.size.key(calendar.spawning().season, subseason);
        through_key(key, at_length, 0..key.shape().size(Length), Some(0))
    }

    fn lengths(&self) -> Tensor<'g> {
        self.constant(Length, &self.model.stock.dimensions.length_midpoints())
    }

    /// The `first` growth pattern's list of values, and those of any patterns that have their `own`.
    fn listed(
        &self,
        dimension: Dimension,
        first: &[f64],
        own: fn(&crate::stock::GrowthPattern) -> Option<&[f64]>,
    ) -> Tensor<'g> {
        let others = &self.model.stock.biology.other_patterns;
        let mut lists = vec![first];
        if others.iter().any(|pattern| own(pattern).is_some()) {
            lists.extend(others.iter().map(|pattern| own(pattern).unwrap_or(first)));
        }
        Tensor::from_each(GrowthPattern, lists.len(), |pattern| self.constant(dimension, lists[pattern]))
    }

    fn constant(&self, dimension: Dimension, values: &[f64]) -> Tensor<'g> {
        Tensor::along(dimension, self.model.graph.constant(values))
    }

    fn value(&self, parameter: &Varying) -> Tensor<'g> {
        self.model.values.by_pattern(parameter, self.year)
    }
}

/// Maturity at a length or an age x: `1 / (1 + exp(slope (x - midpoint)))`.
pub fn logistic<'g>(x: Tensor<'g>, midpoint: Tensor<'g>, slope: Tensor<'g>) -> Tensor<'g> {
    (slope * (midpoint - x)).map(Array::logistic)
}

/// Each sex's share of a growth pattern's recruits.
pub fn sex_shares<'g>(model: &RecordedModel<'g>, years: &Years) -> Tensor<'g> {
    if model.stock.dimensions.sexes == 1 {
        return Tensor::along(Sex, model.graph.scalar(1.0));
    }
    let females = female_fraction(model, years).unwrap_or(model.graph.scalar(EVEN_SEX_RATIO).into());
    Tensor::concat(Sex, &[females, 1.0 - females])
}

fn female_fraction<'g>(model: &RecordedModel<'g>, years: &Years) -> Option<Tensor<'g>> {
    let fraction = model.stock.biology.female_fraction.as_ref()?;
    Some(mean_over(years, |year| model.values.by_pattern(fraction, year)))
}
