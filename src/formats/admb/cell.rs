//! Numbers and rows, each with its place in the file.

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::stock::{InputError, Origin};

pub(in crate::formats) const ANY: RangeInclusive<f64> = f64::MIN..=f64::MAX;
pub(in crate::formats) const NOT_NEGATIVE: RangeInclusive<f64> = 0.0..=f64::MAX;

#[derive(Clone, Default)]
pub(in crate::formats) struct Cell {
    pub value: f64,
    pub origin: Origin,
}

#[derive(Clone, Default)]
pub(in crate::formats) struct Row {
    pub values: Vec<f64>,
    pub origin: Origin,
}

impl Cell {
    /// The value for a message, with an exponent if it would otherwise be long.
    pub fn shown(&self) -> String {
        let is_short = self.value == 0.0 || (1e-6..1e12).contains(&self.value.abs());
        if is_short { self.value.to_string() } else { format!("{:e}", self.value) }
    }

    /// As a message names it: `field "maturity"`.
    pub fn field(&self) -> &str {
        self.origin.field.as_deref().unwrap_or("field")
    }

    /// `allowed` follows the word "give".
    pub fn invalid(&self, allowed: impl Display) -> InputError {
        let message = format!("{} is not a valid value for the {}", self.shown(), self.field());
        self.origin.error(message).help(format!("give {allowed}"))
    }

    pub fn require(&self, holds: bool, allowed: impl Display) -> Result<(), InputError> {
        if holds { Ok(()) } else { Err(self.invalid(allowed)) }
    }

    pub fn require_within(&self, allowed: &RangeInclusive<f64>) -> Result<(), InputError> {
        let holds = allowed.contains(&self.value);
        match (*allowed.start(), *allowed.end()) {
            (least, f64::MAX) => self.require(holds, format_args!("{least} or more")),
            (least, most) => self.require(holds, format_args!("a value from {least} to {most}")),
        }
    }
}
