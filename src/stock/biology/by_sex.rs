//! Parameters of the life history that may differ between the sexes.

use crate::stock::Varying;

/// A parameter `p` that is a value itself or, with a basis, gives the value `basis * exp(p)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Related {
    pub parameter: Varying,
    pub basis: Option<Basis>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// The females' value.
    Female,
    /// The same sex's value at the break before.
    Younger,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sexed {
    pub female: Related,
    /// The females' if absent.
    pub male: Option<Related>,
}
