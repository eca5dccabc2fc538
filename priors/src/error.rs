//! What is wrong with an argument, and the checks that find it.

use crate::describe::Exact;

/// An argument that defines no distribution or interval.
///
/// The message names the argument, gives its value and says what would do.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("the {argument} is {}, but must be {requirement}", Exact(*.value))]
pub struct Error {
    argument: &'static str,
    value: f64,
    requirement: String,
}

impl Error {
    pub(crate) fn new(argument: &'static str, value: f64, requirement: impl Into<String>) -> Self {
        Self { argument, value, requirement: requirement.into() }
    }
}

pub(crate) fn require_finite(argument: &'static str, value: f64) -> Result<(), Error> {
    if value.is_finite() { Ok(()) } else { Err(Error::new(argument, value, "a finite number")) }
}

pub(crate) fn require_positive(argument: &'static str, value: f64) -> Result<(), Error> {
    if value.is_finite() && value > 0.0 { Ok(()) } else { Err(Error::new(argument, value, "a finite number above 0")) }
}
