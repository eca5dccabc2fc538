//! Parameters of the life history that may differ between the sexes.

use crate::stock::Varying;

/// A parameter `p` that is a value itself or, with a basis, gives the value `basis * exp(p)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Related {
    pub parameter: Varying,
    pub basis: Option<Basis>,
}

/// What a log offset is relative to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// The females' value, in the same growth pattern.
    Female,
    /// The same sex's value at the break before or, for the spread of old fish's lengths, that of young fish.
    Younger,
    /// The value of the first growth pattern's females.
    FirstPattern,
}

/// A quantity with a parameter for each sex.
#[derive(Clone, Debug, PartialEq)]
pub struct Sexed {
    pub female: Related,
    /// Without it, males have the females' value.
    pub male: Option<Related>,
}

/// One value for both sexes.
impl From<Varying> for Sexed {
    fn from(parameter: Varying) -> Self {
        Self { female: Related { parameter, basis: None }, male: None }
    }
}

impl Sexed {
    /// The females' parameter, and then any of the males'.
    pub fn parameters(&self) -> impl Iterator<Item = &Varying> {
        [&self.female].into_iter().chain(&self.male).map(|related| &related.parameter)
    }
}
