//! Penalties on the shape of a fleet's log selectivity over ages and years.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::stock::{Year, Years};

/// What is squared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Roughness {
    /// Second differences over age.
    Curvature,
    /// Each decrease from one age to the next.
    Fall,
    /// Each increase from one age to the next.
    Rise,
    /// The difference from the year before.
    Change,
}

impl Roughness {
    pub const KEYS: [(&'static str, Self); 4] =
        [("curvature", Self::Curvature), ("fall", Self::Fall), ("rise", Self::Rise), ("change", Self::Change)];

    pub fn key(self) -> &'static str {
        Self::KEYS[self as usize].0
    }
}

/// Each year's sum of squares, times its weight.
#[derive(Clone, Debug, PartialEq)]
pub struct Smoothing {
    pub kind: Roughness,
    pub ages: RangeInclusive<usize>,
    pub years: Years,
    pub weight: f64,
    /// In place of `weight`, in some of the `years`.
    pub by_year: BTreeMap<Year, f64>,
    /// Whether the first of the years changes from a selectivity of 1, as in the pollock model.
    pub from_one: bool,
}

impl Smoothing {
    pub fn weight_in(&self, year: Year) -> f64 {
        self.by_year.get(&year).copied().unwrap_or(self.weight)
    }
}
