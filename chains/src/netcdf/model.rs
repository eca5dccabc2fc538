//! What a file holds, as plain data.

use std::path::PathBuf;

/// The dimensions that every variable starts with.
pub(super) const SAMPLE_DIMENSIONS: [&str; 2] = ["chain", "draw"];
/// The attribute in which a variable refers to its dimensions' coordinates.
pub(super) const DIMENSION_LIST: &str = "DIMENSION_LIST";
/// netCDF has no booleans. xarray stores them as bytes, and gives them this attribute.
pub(super) const BOOLEAN_ATTRIBUTE: &str = "dtype";
/// The value of [`BOOLEAN_ATTRIBUTE`] that marks bytes as booleans.
pub(super) const BOOLEAN_MARK: &str = "bool";

/// A set of variables. Dimensions of the same name within it must have the same coordinates.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    pub name: String,
    /// Pairs of name and text.
    pub attributes: Vec<(String, String)>,
    pub variables: Vec<Variable>,
}

/// One quantity's draws. Names may hold dots, spaces and any script, but no `/`.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    pub name: String,
    /// The dimensions after `chain` and `draw`.
    pub dimensions: Vec<Dimension>,
    pub values: Values,
    /// Pairs of name and text, such as `units`. They are read back in order of name.
    pub attributes: Vec<(String, String)>,
}

/// An axis of a variable, such as years or surveys.
#[derive(Clone, Debug, PartialEq)]
pub struct Dimension {
    pub name: String,
    pub coordinates: Coordinates,
}

/// What each place along a dimension stands for.
#[derive(Clone, Debug, PartialEq)]
pub enum Coordinates {
    Integers(Vec<i64>),
    Labels(Vec<String>),
}

/// A variable's values in row-major order: by chain, then draw, with the last dimension varying fastest.
#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    Floats(Vec<f64>),
    Integers(Vec<i64>),
    Booleans(Vec<bool>),
}

impl Coordinates {
    pub(super) fn count(&self) -> usize {
        match self {
            Self::Integers(integers) => integers.len(),
            Self::Labels(labels) => labels.len(),
        }
    }
}

impl Values {
    pub(super) fn count(&self) -> usize {
        match self {
            Self::Floats(values) => values.len(),
            Self::Integers(values) => values.len(),
            Self::Booleans(values) => values.len(),
        }
    }
}

impl Variable {
    pub(super) fn shape(&self, sample: &[usize]) -> Vec<usize> {
        sample.iter().copied().chain(self.dimensions.iter().map(|axis| axis.coordinates.count())).collect()
    }
}

/// Why a netCDF file could not be written or read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("{name:?} cannot be a name in a netCDF file: {reason}")]
    Name { name: String, reason: &'static str },
    #[error("the variable {variable:?} has {found} values, but its shape is {shape:?}")]
    Shape { variable: String, shape: Vec<usize>, found: usize },
    #[error("the dimension {dimension:?} has two different sets of coordinates in the group {group:?}")]
    Coordinates { group: String, dimension: String },
    #[error("{path} has no {name:?} in a group {group:?}")]
    Missing { path: PathBuf, group: String, name: String },
    #[error("cannot write {path}: {reason}")]
    Write { path: PathBuf, reason: String },
    #[error("cannot read {path}: {reason}")]
    Read { path: PathBuf, reason: String },
}
