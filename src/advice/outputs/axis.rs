//! A dimension of a reported quantity, with a label for each index.

use crate::stock::{Dimension, Year};

#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub dimension: Dimension,
    pub labels: Labels,
    /// The name in `posterior.nc` of an axis that several quantities share. Without one, each has its own copy.
    shared_name: Option<&'static str>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Labels {
    Numbers(Vec<i64>),
    Names(Vec<String>),
}

impl Axis {
    pub fn numbered(dimension: Dimension, numbers: impl IntoIterator<Item = i64>) -> Self {
        Self { dimension, labels: Labels::Numbers(numbers.into_iter().collect()), shared_name: None }
    }

    pub fn named(dimension: Dimension, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { dimension, labels: Labels::Names(names.into_iter().map(Into::into).collect()), shared_name: None }
    }

    /// Numbered from 1, as seasons, growth patterns and platoons are.
    pub fn counted(dimension: Dimension, size: usize) -> Self {
        Self::numbered(dimension, 1..=size as i64)
    }

    pub fn years(years: impl IntoIterator<Item = Year>) -> Self {
        Self::numbered(Dimension::Year, years.into_iter().map(i64::from))
    }

    pub fn shared_as(self, name: &'static str) -> Self {
        Self { shared_name: Some(name), ..self }
    }

    pub fn size(&self) -> usize {
        match &self.labels {
            Labels::Numbers(numbers) => numbers.len(),
            Labels::Names(names) => names.len(),
        }
    }

    pub fn label(&self, index: usize) -> String {
        match &self.labels {
            Labels::Numbers(numbers) => numbers[index].to_string(),
            Labels::Names(names) => names[index].clone(),
        }
    }

    /// The year at an index, if this is an axis of years.
    pub fn year(&self, index: usize) -> Option<Year> {
        match (self.dimension, &self.labels) {
            (Dimension::Year, Labels::Numbers(years)) => Year::try_from(years[index]).ok(),
            _ => None,
        }
    }

    /// The name of this axis in `posterior.nc`, where it belongs to the variable `variable`.
    pub fn stored_name(&self, variable: &str) -> String {
        match self.shared_name {
            Some(name) => name.to_owned(),
            None => format!("{variable}_{}", dimension_name(self.dimension)),
        }
    }
}

pub fn dimension_name(dimension: Dimension) -> &'static str {
    match dimension {
        Dimension::Observation => "observation",
        Dimension::Fleet => "fleet",
        Dimension::Year => "year",
        Dimension::Season => "season",
        Dimension::Area => "area",
        Dimension::GrowthPattern => "growth_pattern",
        Dimension::Settlement => "settlement",
        Dimension::Platoon => "platoon",
        Dimension::Sex => "sex",
        Dimension::Length => "length",
        Dimension::Age => "age",
    }
}
