//! Compositions by length or by weight, in bins of their own.

use crate::stock::{Compositions, SizeMeasure};

/// The rounded factors that Stock Synthesis uses.
const KILOGRAMS_IN_A_POUND: f64 = 0.4536;
const CENTIMETRES_IN_AN_INCH: f64 = 2.54;

/// The unit of the bins' edges. The model's own lengths are in centimetres, and its weights in kilograms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SizeUnit {
    Kilograms,
    Pounds,
    Centimetres,
    Inches,
}

impl SizeUnit {
    pub fn measure(self) -> SizeMeasure {
        match self {
            Self::Kilograms | Self::Pounds => SizeMeasure::Weight,
            Self::Centimetres | Self::Inches => SizeMeasure::Length,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Kilograms => "kg",
            Self::Pounds => "lb",
            Self::Centimetres => "cm",
            Self::Inches => "in",
        }
    }

    /// A size in this unit, restated in centimetres or kilograms.
    pub fn to_metric(self, size: f64) -> f64 {
        match self {
            Self::Kilograms | Self::Centimetres => size,
            Self::Pounds => size * KILOGRAMS_IN_A_POUND,
            Self::Inches => size * CENTIMETRES_IN_AN_INCH,
        }
    }
}

/// One way of sorting fish by size. Fleets whose methods have one name have the same method.
#[derive(Clone, Debug, PartialEq)]
pub struct SizeMethod {
    pub name: String,
    pub unit: SizeUnit,
    /// The lower edge of each bin, in the `unit`. The last bin takes all larger fish.
    pub bins: Vec<f64>,
    /// Whether the first bin takes the smaller fish too. If not, they are no part of the sample.
    pub includes_smaller: bool,
    /// Whether a bin holds the weight of its fish, and not their number. The bins must then be of weight.
    pub in_biomass: bool,
}

/// One fleet's samples by one method. A fleet may have samples by several.
#[derive(Clone, Debug, PartialEq)]
pub struct SizeFrequencies {
    pub method: SizeMethod,
    pub compositions: Compositions,
}

impl SizeFrequencies {
    /// The table of a model file that holds a fleet's settings of these.
    pub fn section(&self, fleet: &str) -> String {
        format!("size_composition.{fleet}.{}", self.method.name)
    }
}
