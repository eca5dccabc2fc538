//! What fish do at the end of a season, once it has taken its toll: they change sex, and then they move.

use autodiff::Array;

use crate::model::biology::{migration, sex_change};
use crate::model::{RecordedModel, Tensor};
use crate::stock::Dimension::{self, Age, Area};
use crate::stock::{Sex, Years};

/// The exchanges at the end of one season. They neither add nor remove a fish.
#[derive(Clone, Default)]
pub struct Transition<'g> {
    pub sex_change: Option<SexChange<'g>>,
    /// For each area, the share of its fish that goes to each area, by growth pattern and age. It is empty if no fish
    /// moves.
    pub movement: Vec<Tensor<'g>>,
}

#[derive(Clone, Copy)]
pub struct SexChange<'g> {
    pub from: Sex,
    /// The share of that sex that changes, by age.
    pub share: Tensor<'g>,
}

impl<'g> RecordedModel<'g> {
    /// At the end of each season, with the shares of each exchange averaged over some years.
    pub fn transitions(&self, sex_change_years: &Years, movement_years: &Years) -> Vec<Transition<'g>> {
        let settings = self.stock.biology.hermaphroditism.as_ref();
        let change = settings.map(|settings| SexChange {
            from: settings.from,
            share: sex_change::shares(self, settings, sex_change_years),
        });
        let at_end_of = |season: usize| Transition {
            sex_change: change.filter(|_| settings.is_some_and(|settings| settings.acts_in(season))),
            movement: migration::shares(self, movement_years, season),
        };
        (0..self.stock.calendar.seasons()).map(at_end_of).collect()
    }
}

impl<'g> Transition<'g> {
    /// Whether every fish keeps its sex and its area.
    pub fn is_none(&self) -> bool {
        self.sex_change.is_none() && self.movement.is_empty()
    }

    /// The fish after both exchanges. They are by area and sex, and may have any other dimension.
    pub fn apply(&self, numbers: Tensor<'g>) -> Tensor<'g> {
        self.moved(self.sex_change.map_or(numbers, |change| change.apply(numbers)))
    }

    /// `N'(q) = sum over areas p of T(p, q) N(p)`, where `T(p, q)` is the share of the fish of `p` that goes to `q`.
    pub fn moved(&self, numbers: Tensor<'g>) -> Tensor<'g> {
        let arrivals = self.movement.iter().enumerate().map(|(from, &shares)| shares * numbers.select(Area, from));
        Tensor::total(arrivals).unwrap_or(numbers)
    }

    /// The exchanges of one age, for fish that have no dimension of age.
    pub fn at_age(&self, age: usize) -> Self {
        self.with_shares(|shares| shares.select(Age, age))
    }

    /// The same exchanges with each array replaced, always in the same order.
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> Transition<'h> {
        self.with_shares(|shares| shares.map(&mut *replace))
    }

    /// The same exchanges with each array of shares replaced, perhaps by one of another shape.
    pub fn with_shares<'h>(&self, mut change: impl FnMut(Tensor<'g>) -> Tensor<'h>) -> Transition<'h> {
        Transition {
            sex_change: self.sex_change.map(|SexChange { from, share }| SexChange { from, share: change(share) }),
            movement: self.movement.iter().map(|&shares| change(shares)).collect(),
        }
    }
}

impl<'g> SexChange<'g> {
    /// With a share `h` changing: `N'(from) = N(from) - h N(from)`, and `N'(other) = N(other) + h N(from)`.
    fn apply(self, numbers: Tensor<'g>) -> Tensor<'g> {
        let changing = numbers.select(Dimension::Sex, self.from as usize) * self.share;
        let sign = |sex: usize| if sex == self.from as usize { -1.0 } else { 1.0 };
        numbers + changing * Tensor::from_fn(numbers.graph(), Dimension::Sex, Sex::BOTH.len(), sign)
    }
}
