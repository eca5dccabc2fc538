//! A fishery's weight at age as a growth curve with cohort and year effects.

use std::ops::RangeInclusive;

use crate::stock::{Origin, ParameterId, Year};

/// A model that is fitted to samples of its own, and gives the fishery's weights in the reference points and the
/// projection.
#[derive(Clone, Debug, PartialEq)]
pub struct WeightModel {
    /// The fishery, by its place among the fleets.
    pub fleet: usize,
    /// The year whose weights are those of the curve, with no effects.
    pub first_year: Year,
    /// Other ages keep the weights of the table.
    pub ages: RangeInclusive<usize>,
    /// The age of `old_length`. `young_length` is at the first of `ages`.
    pub old_age: usize,
    /// One for each of [`Self::CURVE`].
    pub curve: [ParameterId; 4],
    /// Cohort effects on the weight at the first age, and year effects on each year's growth.
    pub effects: [Effects; 2],
    /// Multiplies a further fit of the curve alone to every sample.
    pub curve_weight: f64,
    /// The year whose weights serve for all that lies ahead. Without one, each projected year has its own, and the
    /// reference points have the first's.
    pub held_year: Option<Year>,
    pub sources: Vec<WeightSource>,
}

/// Standard normal `values`, by year, that multiply by `exp(sd * value + sd^2 / 2)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Effects {
    pub values: ParameterId,
    pub sd: ParameterId,
}

#[derive(Clone, Debug, PartialEq)]
pub struct WeightSource {
    pub name: String,
    /// The source's weight over the fishery's at each age; 1 if there are none.
    pub scales: Vec<ParameterId>,
    pub samples: Vec<WeightSample>,
}

/// One year's mean weights, and their standard errors, at the model's ages.
#[derive(Clone, Debug, PartialEq)]
pub struct WeightSample {
    pub year: Year,
    pub means: Vec<f64>,
    pub errors: Vec<f64>,
    pub origin: Origin,
}

impl WeightModel {
    /// `retention` is the share of the distance to the asymptotic length that is left after a year, and `coefficient`
    /// is weight over the cube of length.
    pub const CURVE: [&'static str; 4] = ["young_length", "old_length", "retention", "coefficient"];
    pub const EFFECTS: [&'static str; 2] = ["cohort_effects", "year_effects"];

    /// Every parameter of the weight model, with its key.
    pub fn parameters(&self) -> Vec<(String, ParameterId)> {
        let mut all: Vec<_> = Self::CURVE.into_iter().map(String::from).zip(self.curve).collect();
        for (key, effects) in Self::EFFECTS.into_iter().zip(self.effects) {
            all.extend([(format!("{key}.sd"), effects.sd), (key.to_owned(), effects.values)]);
        }
        for WeightSource { name, scales, .. } in &self.sources {
            all.extend(self.ages.clone().zip(scales).map(|(age, &id)| (format!("scales.{name}.{age}"), id)));
        }
        all
    }
}
