//! The population at the turn of the year, and how fish grow older.

use autodiff::Array;

use super::settlement::Waiting;
use crate::model::Tensor;

/// All that one year hands to the next.
#[derive(Clone, Copy)]
pub struct State<'g> {
    /// At age.
    pub numbers: Tensor<'g>,
    /// The recruits that are yet to enter.
    pub waiting: Waiting<'g>,
}

impl<'g> State<'g> {
    /// With those recruits of the latest spawning that are yet to enter multiplied.
    pub fn with_recruits_times(self, factor: Array<'g>) -> Self {
        Self { waiting: self.waiting.with_latest_times(factor), ..self }
    }

    /// The same state with each array replaced, always in the same order.
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> State<'h> {
        State {
            numbers: self.numbers.map(&mut *replace),
            waiting: Waiting {
                recruits: self.waiting.recruits.map(&mut *replace),
                settlers: self.waiting.settlers.map(replace),
            },
        }
    }

    /// Its arrays end to end, in the order of [`Self::map`].
    pub fn joined(&self) -> Array<'g> {
        let mut arrays = Vec::new();
        self.map(&mut |array| {
            arrays.push(array);
            array
        });
        self.numbers.graph().concat(&arrays)
    }
}

/// `N(a + 1) = N(a)`, and the plus group A keeps its own survivors: `N(A) = N(A - 1) + N(A)`. Age 0 is left empty.
pub fn one_year_older(survivors: Tensor<'_>) -> Tensor<'_> {
    survivors.map_ages(|at_age| at_age.shift_in(at_age.graph().scalar(0.0)))
}
