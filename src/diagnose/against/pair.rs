//! A value of both programs, and how near the two must be.

use serde::{Deserialize, Serialize};

use crate::stock::Year;

/// Two values agree if they differ by no more than the larger of these.
#[derive(Clone, Copy)]
pub(super) struct Tolerance {
    pub absolute: f64,
    /// A share of SS3's value.
    pub relative: f64,
}

impl Tolerance {
    /// For the objective and its components, of which SS3 prints 6 digits.
    pub const LIKELIHOOD: Self = Self { absolute: 0.01, relative: 1e-5 };
    /// For all else that the model computes. SS3 leaves a trace of catch and of F where it means none.
    pub const QUANTITY: Self = Self { absolute: 1e-6, relative: 1e-3 };

    pub fn allows(self, baranov: f64, ss3: f64) -> bool {
        (baranov - ss3).abs() <= self.absolute.max(self.relative * ss3.abs())
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Pair {
    pub name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fleet: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub year: Option<Year>,
    /// It is absent if it is not finite.
    pub baranov: Option<f64>,
    pub ss3: f64,
    pub agrees: bool,
    /// Why a difference does not count, if it does not.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub remark: Option<String>,
}

impl Pair {
    pub(super) fn new(name: impl Into<String>, baranov: f64, ss3: f64, tolerance: Tolerance) -> Self {
        Self {
            name: name.into(),
            fleet: None,
            year: None,
            baranov: baranov.is_finite().then_some(baranov),
            ss3,
            remark: None,
            agrees: tolerance.allows(baranov, ss3),
        }
    }

    pub(super) fn in_year(self, year: Year) -> Self {
        Self { year: Some(year), ..self }
    }

    pub(super) fn of_fleet(self, fleet: Option<&str>) -> Self {
        Self { fleet: fleet.map(String::from), ..self }
    }

    /// Gives the reason why a difference does not count, if there is a difference.
    pub(super) fn excuse(&mut self, remark: &str) {
        if !self.agrees {
            self.remark = Some(remark.into());
        }
    }

    pub(super) fn is_unexplained(&self) -> bool {
        !self.agrees && self.remark.is_none()
    }

    /// Baranov's value less SS3's.
    pub fn difference(&self) -> f64 {
        self.baranov.unwrap_or(f64::NAN) - self.ss3
    }

    /// The difference as a share of SS3's value.
    pub fn relative_difference(&self) -> f64 {
        if self.difference() == 0.0 { 0.0 } else { self.difference() / self.ss3.abs() }
    }

    /// The name, with the fleet and the year.
    pub fn place(&self) -> String {
        let fleet = self.fleet.as_ref().map(|fleet| format!("fleet {fleet}"));
        let parts = [Some(self.name.clone()), fleet, self.year.map(|year| year.to_string())];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

/// One step of the computation, such as selectivity.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stage {
    pub name: String,
    pub compared: usize,
    pub differing: usize,
    /// Of the values that differ, the first in time.
    pub first_difference: Option<Pair>,
}

impl Stage {
    pub(super) fn new(name: &str, pairs: &[Pair]) -> Self {
        let differing = pairs.iter().filter(|pair| pair.is_unexplained());
        Self {
            name: name.into(),
            compared: pairs.len(),
            differing: differing.clone().count(),
            first_difference: differing.min_by_key(|pair| pair.year).cloned(),
        }
    }
}
