//! Takes a tensor apart by group, and puts one together.
//!
//! A group is one combination of growth pattern, settlement, platoon and sex. A [`Shape`] over some of those dimensions
//! lists groups, and a place within it is one of them.

use super::Tensor;
use crate::stock::Dimension::{self, GrowthPattern, Platoon, Settlement};
use crate::stock::Shape;

/// The dimensions along which fish differ without an observer seeing it.
const UNSEEN: [Dimension; 3] = [GrowthPattern, Settlement, Platoon];

impl<'g> Tensor<'g> {
    /// The values at one index of a dimension. If they do not vary along it, they stand for every index.
    pub fn at(self, dimension: Dimension, index: usize) -> Self {
        if self.shape().size(dimension) > 1 {
            return self.select(dimension, index);
        }
        Self::new(self.values(), self.shape().without(dimension))
    }

    /// The values of the group at `place` among `groups`. Taking the slowest dimension first copies nothing.
    pub fn of_group(self, groups: Shape, place: usize) -> Self {
        groups.dimensions().fold(self, |values, dimension| values.at(dimension, groups.index(place, dimension)))
    }

    /// From the values of each of some `groups`, which run over the same faster dimensions.
    pub fn from_groups(groups: Shape, of_group: impl Fn(usize) -> Self) -> Self {
        let parts: Vec<Self> = (0..groups.count()).map(of_group).collect();
        let values: Vec<_> = parts.iter().map(|part| part.values()).collect();
        Self::new(parts[0].graph().concat(&values), groups.joined(parts[0].shape()))
    }

    /// From the values at each index of a dimension. With one index, it does not have that dimension.
    pub fn from_each(dimension: Dimension, size: usize, at_index: impl Fn(usize) -> Self) -> Self {
        if size == 1 {
            return at_index(0);
        }
        Self::concat(dimension, &(0..size).map(at_index).collect::<Vec<_>>())
    }

    /// The sum over growth patterns, settlements and platoons, which an observation cannot tell apart.
    pub fn over_groups(self) -> Self {
        UNSEEN.into_iter().fold(self, |values, dimension| match values.shape().size(dimension) {
            1 => values.at(dimension, 0),
            _ => values.sum_over(dimension),
        })
    }

    /// The values of the first growth pattern's first settlement, in the first area and the middle platoon.
    pub fn of_main_group(self) -> Self {
        let middle = self.shape().size(Platoon) / 2;
        self.at(Dimension::Area, 0).at(GrowthPattern, 0).at(Settlement, 0).at(Platoon, middle)
    }
}
