//! The named dimensions of an array, and the place of each of its values.

use std::ops::Range;

/// What an array can run over. Arrays hold their dimensions in this order, so that age changes fastest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dimension {
    /// Several observations that are predicted together.
    Observation,
    Fleet,
    Year,
    Season,
    Area,
    GrowthPattern,
    /// The distinct times at which recruits enter.
    Settlement,
    Platoon,
    Sex,
    Length,
    Age,
}

impl Dimension {
    pub const ALL: [Self; 11] = [
        Self::Observation,
        Self::Fleet,
        Self::Year,
        Self::Season,
        Self::Area,
        Self::GrowthPattern,
        Self::Settlement,
        Self::Platoon,
        Self::Sex,
        Self::Length,
        Self::Age,
    ];
}

/// The size of each dimension that an array has. This is the only type that works out an offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape([Option<usize>; Dimension::ALL.len()]);

impl Shape {
    /// One number.
    pub const SCALAR: Self = Self([None; Dimension::ALL.len()]);

    pub fn along(dimension: Dimension, size: usize) -> Self {
        Self::SCALAR.with(dimension, size)
    }

    pub fn with(mut self, dimension: Dimension, size: usize) -> Self {
        self.0[dimension as usize] = Some(size);
        self
    }

    pub fn without(mut self, dimension: Dimension) -> Self {
        self.0[dimension as usize] = None;
        self
    }

    /// The dimensions that it has, from the slowest to the fastest.
    pub fn dimensions(self) -> impl Iterator<Item = Dimension> {
        Dimension::ALL.into_iter().filter(move |&dimension| self.0[dimension as usize].is_some())
    }

    /// 1 for a dimension that it lacks.
    pub fn size(self, dimension: Dimension) -> usize {
        self.0[dimension as usize].unwrap_or(1)
    }

    /// The number of values.
    pub fn count(self) -> usize {
        self.0.iter().flatten().product()
    }

    /// The distance between two values that are neighbours along a dimension.
    pub fn stride(self, dimension: Dimension) -> usize {
        self.0[dimension as usize + 1..].iter().flatten().product()
    }

    /// The place of the value with these indices. A dimension that is not named has the index 0.
    pub fn place(self, indices: &[(Dimension, usize)]) -> usize {
        indices.iter().map(|&(dimension, index)| index * self.stride(dimension)).sum()
    }

    /// The index, along one dimension, of the value at `place`.
    pub fn index(self, place: usize, dimension: Dimension) -> usize {
        place / self.stride(dimension) % self.size(dimension)
    }

    /// The places of the values whose index along a dimension lies within a range, in order.
    pub fn places(self, dimension: Dimension, indices: Range<usize>) -> Vec<usize> {
        (0..self.count()).filter(|&place| indices.contains(&self.index(place, dimension))).collect()
    }

    /// The shape with the dimensions of both. Where they share one, the sizes must agree or one of them must be 1.
    #[track_caller]
    pub fn joined(self, other: Self) -> Self {
        let mut joined = self;
        for dimension in other.dimensions() {
            let size = match (self.size(dimension), other.size(dimension)) {
                (1, size) | (size, 1) => size,
                (left, right) => {
                    assert_eq!(left, right, "two arrays differ in the size of {dimension:?}");
                    left
                }
            };
            joined = joined.with(dimension, size);
        }
        joined
    }

    /// For each value of a `larger` shape, the place in this one that has the same indices.
    pub fn places_within(self, larger: Self) -> Vec<usize> {
        let shared: Vec<Dimension> = self.dimensions().filter(|&dimension| self.size(dimension) > 1).collect();
        let source = |place: usize| {
            shared.iter().map(|&dimension| larger.index(place, dimension) * self.stride(dimension)).sum()
        };
        (0..larger.count()).map(source).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::Dimension::{Age, Area, Sex};
    use super::*;

    #[test]
    fn age_changes_fastest_whatever_the_order_in_which_dimensions_are_named() {
        let shape = Shape::along(Age, 4).with(Area, 3).with(Sex, 2);
        assert_eq!(shape.count(), 24);
        assert_eq!(shape.place(&[(Sex, 1), (Area, 2), (Age, 3)]), 23);
        assert_eq!([Area, Sex, Age].map(|dimension| shape.index(13, dimension)), [1, 1, 1]);
        assert_eq!(shape.places(Age, 3..4), [3, 7, 11, 15, 19, 23]);
    }

    #[test]
    fn a_smaller_shape_repeats_along_the_dimensions_that_it_lacks() {
        let larger = Shape::along(Sex, 2).joined(Shape::along(Age, 3));
        assert_eq!(Shape::along(Sex, 2).places_within(larger), [0, 0, 0, 1, 1, 1]);
        assert_eq!(Shape::along(Age, 3).places_within(larger), [0, 1, 2, 0, 1, 2]);
    }
}
