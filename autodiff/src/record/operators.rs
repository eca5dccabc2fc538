//! The arithmetic operators on arrays.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Array, Binary};
use crate::Value;

macro_rules! operator {
    ($Trait:ident, $method:ident) => {
        impl $Trait for Array<'_> {
            type Output = Self;
            #[track_caller]
            fn $method(self, other: Self) -> Self {
                self.binary(Binary::$Trait, other)
            }
        }

        impl $Trait<f64> for Array<'_> {
            type Output = Self;
            fn $method(self, other: f64) -> Self {
                self.binary(Binary::$Trait, self.graph.scalar(other))
            }
        }

        impl<'g> $Trait<Array<'g>> for f64 {
            type Output = Array<'g>;
            fn $method(self, other: Array<'g>) -> Array<'g> {
                other.graph.scalar(self).binary(Binary::$Trait, other)
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl Neg for Array<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl Value for Array<'_> {
    fn exp(self) -> Self {
        Array::exp(self)
    }

    fn ln(self) -> Self {
        Array::ln(self)
    }

    fn logistic(self) -> Self {
        Array::logistic(self)
    }

    fn softplus(self) -> Self {
        Array::softplus(self)
    }
}
