//! The population at the turn of the year, and how fish enter it and grow older.

use autodiff::Array;

use crate::model::Tensor;
use crate::stock::Calendar;
use crate::stock::Dimension::Age;

/// All that one year hands to the next.
#[derive(Clone, Copy)]
pub struct State<'g> {
    /// At age.
    pub numbers: Tensor<'g>,
    /// The recruits of the latest spawning. They are yet to enter if settlement is in the year after spawning.
    pub recruits: Array<'g>,
    /// The fish of each sex that those recruits then add to the start of their season.
    pub settlers: Tensor<'g>,
}

impl<'g> State<'g> {
    /// With the recruits that are yet to enter multiplied.
    pub fn with_recruits_times(self, factor: Array<'g>) -> Self {
        Self { recruits: self.recruits * factor, settlers: self.settlers * factor, ..self }
    }

    /// The same state with each array replaced, always in the same order.
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> State<'h> {
        State {
            numbers: self.numbers.map(&mut *replace),
            recruits: replace(self.recruits),
            settlers: self.settlers.map(replace),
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

/// The numbers with `settlers` at the age of settlement.
pub fn settle<'g>(calendar: &Calendar, numbers: Tensor<'g>, settlers: Tensor<'g>) -> Tensor<'g> {
    let younger = numbers.range(Age, 0..calendar.settlements[0].age);
    let older = numbers.range(Age, calendar.settlements[0].age + 1..numbers.shape().size(Age));
    Tensor::concat(Age, &[younger, settlers, older])
}
