//! Carries a structure of recorded arrays from one program to another.
//!
//! A search or a projected year runs many times for each draw, so it is a small program apart from the history. The
//! history's program has the structure's [`arrays`](Recorded::arrays) as its output, and the small one is recorded on a
//! copy that is made [of inputs](Recorded::as_inputs_of). Both take the arrays in the same order.

use autodiff::{Array, Graph};

use crate::model::{AnnualRecruitment, Conditions, State, Transition, YearStart};
use crate::stock::StockRecruit;

pub trait Recorded<'g> {
    /// This type, with its arrays on another graph.
    type On<'h>;

    /// A copy with each array replaced, always in the same order.
    fn map_arrays<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> Self::On<'h>;

    fn arrays(&self) -> Vec<Array<'g>> {
        let mut arrays = Vec::new();
        self.map_arrays(&mut |array| {
            arrays.push(array);
            array
        });
        arrays
    }

    /// A copy whose arrays are the next inputs of `graph`.
    fn as_inputs_of<'h>(&self, graph: &'h Graph) -> Self::On<'h> {
        self.map_arrays(&mut |array| graph.input(array.len()))
    }
}

/// Implements [`Recorded`] for a struct, from the fields that hold arrays and then any that are copied.
macro_rules! recorded_fields {
    ($type:ident { $($field:ident),+ } $(copying { $($copied:ident),+ })?) => {
        impl<'g> $crate::advice::recorded::Recorded<'g> for $type<'g> {
            type On<'h> = $type<'h>;

            fn map_arrays<'h>(
                &self,
                replace: &mut impl FnMut(autodiff::Array<'g>) -> autodiff::Array<'h>,
            ) -> $type<'h> {
                $type {
                    $($field: $crate::advice::recorded::Recorded::map_arrays(&self.$field, replace),)+
                    $($($copied: self.$copied,)+)?
                }
            }
        }
    };
}

pub(super) use recorded_fields;

/// Implements [`Recorded`] for the model's types, each of which has a method `map`.
macro_rules! recorded_by_map {
    ($($type:ident),+) => {$(
        impl<'g> Recorded<'g> for $type<'g> {
            type On<'h> = $type<'h>;

            fn map_arrays<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> $type<'h> {
                self.map(replace)
            }
        }
    )+};
}

recorded_by_map!(AnnualRecruitment, Conditions, State, StockRecruit, Transition, YearStart);

impl<'g> Recorded<'g> for Array<'g> {
    type On<'h> = Array<'h>;

    fn map_arrays<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> Array<'h> {
        replace(*self)
    }
}

impl<'g, T: Recorded<'g>> Recorded<'g> for Option<T> {
    type On<'h> = Option<T::On<'h>>;

    fn map_arrays<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> Self::On<'h> {
        self.as_ref().map(|part| part.map_arrays(replace))
    }
}

impl<'g, T: Recorded<'g>> Recorded<'g> for Vec<T> {
    type On<'h> = Vec<T::On<'h>>;

    fn map_arrays<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> Self::On<'h> {
        self.iter().map(|part| part.map_arrays(replace)).collect()
    }
}
