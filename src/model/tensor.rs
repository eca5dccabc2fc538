//! A recorded array that knows its dimensions.
//!
//! Arithmetic matches dimensions by name, and repeats an array along those that it lacks: numbers by sex and age times
//! a share by sex needs no offset. A tensor is only a view. It records the same operations as the flat array would.

use std::ops::{Add, Div, Mul, Neg, Range, Sub};

use autodiff::{Array, Graph};

use crate::stock::{Dimension, Shape};

#[derive(Clone, Copy)]
pub struct Tensor<'g> {
    values: Array<'g>,
    shape: Shape,
}

impl<'g> Tensor<'g> {
    #[track_caller]
    pub fn new(values: Array<'g>, shape: Shape) -> Self {
        assert_eq!(values.len(), shape.count(), "an array does not fit {shape:?}");
        Self { values, shape }
    }

    /// A tensor with one dimension.
    pub fn along(dimension: Dimension, values: Array<'g>) -> Self {
        Self::new(values, Shape::along(dimension, values.len()))
    }

    /// A constant with the same value everywhere.
    pub fn filled(graph: &'g Graph, shape: Shape, value: f64) -> Self {
        Self::new(graph.constant(&vec![value; shape.count()]), shape)
    }

    /// A constant with one dimension, whose values are a function of the index.
    pub fn from_fn(graph: &'g Graph, dimension: Dimension, size: usize, value: impl Fn(usize) -> f64) -> Self {
        let values: Vec<f64> = (0..size).map(value).collect();
        Self::along(dimension, graph.constant(&values))
    }

    /// The flat array, with age changing fastest.
    pub fn values(self) -> Array<'g> {
        self.values
    }

    pub fn shape(self) -> Shape {
        self.shape
    }

    pub fn graph(self) -> &'g Graph {
        self.values.graph()
    }

    /// Applies a function that keeps the count and order of the values. It may move them to another graph.
    pub fn map<'h>(self, function: impl FnOnce(Array<'g>) -> Array<'h>) -> Tensor<'h> {
        Tensor::new(function(self.values), self.shape)
    }

    pub fn exp(self) -> Self {
        self.map(Array::exp)
    }

    pub fn ln(self) -> Self {
        self.map(Array::ln)
    }

    /// `(exp(x) - 1) / x`, which is 1 at 0.
    pub fn exprel(self) -> Self {
        self.map(Array::exprel)
    }

    #[track_caller]
    pub fn powf(self, exponent: Self) -> Self {
        self.combine(exponent, Array::powf)
    }

    pub fn at_least(self, floor: f64) -> Self {
        self.map(|values| values.max(values.graph().scalar(floor)))
    }

    /// Repeats the values along the dimensions of `shape` that they lack.
    #[track_caller]
    pub fn broadcast(self, shape: Shape) -> Self {
        let shape = self.shape.joined(shape);
        let times = shape.count() / self.shape.count().max(1);
        let own = || self.shape.dimensions().filter(|&dimension| self.shape.size(dimension) > 1);
        let is_stride_times =
            |factor: usize| own().all(|along| shape.stride(along) == factor * self.shape.stride(along));
        let values = if self.shape.count() == shape.count() {
            self.values
        } else if is_stride_times(times) {
            self.values.repeat_each(times)
        } else if is_stride_times(1) {
            self.values.tile(times)
        } else {
            self.values.gather(&self.shape.places_within(shape))
        };
        Self::new(values, shape)
    }

    /// The values whose index along a dimension lies within a range.
    pub fn range(self, dimension: Dimension, indices: Range<usize>) -> Self {
        let shape = self.shape.with(dimension, indices.len());
        let stride = self.shape.stride(dimension);
        let is_slowest = stride * self.shape.size(dimension) == self.shape.count();
        let values = if is_slowest {
            self.values.slice(indices.start * stride..indices.end * stride)
        } else {
            self.values.gather(&self.shape.places(dimension, indices))
        };
        Self::new(values, shape)
    }

    /// The values at one index of a dimension, which the result no longer has.
    pub fn select(self, dimension: Dimension, index: usize) -> Self {
        Self::new(self.range(dimension, index..index + 1).values, self.shape.without(dimension))
    }

    /// The values in one area. Those that are alike in all areas are the same in each.
    pub fn in_area(self, area: usize) -> Self {
        self.at(Dimension::Area, area)
    }

    /// The values of one area among `areas`, with 0 in the others.
    pub fn placed_in_area(self, area: usize, areas: usize) -> Self {
        self * Self::from_fn(self.graph(), Dimension::Area, areas, |other| f64::from(other == area))
    }

    /// Parts that agree in every other dimension, end to end along this one. There is at least one.
    #[track_caller]
    pub fn concat(dimension: Dimension, parts: &[Self]) -> Self {
        let others = parts.iter().fold(Shape::SCALAR, |shape, part| shape.joined(part.shape.without(dimension)));
        let size = parts.iter().map(|part| part.shape.size(dimension)).sum();
        let parts: Vec<Self> = parts.iter().map(|part| part.broadcast(others)).collect();
        let blocks = others.count() / others.stride(dimension);
        let mut pieces = Vec::new();
        for block in 0..blocks {
            for part in &parts {
                let length = part.shape.count() / blocks;
                pieces.push(part.values.slice(block * length..(block + 1) * length));
            }
        }
        Self::new(parts[0].graph().concat(&pieces), others.with(dimension, size))
    }

    /// The sum of some tensors, or `None` if there are none.
    pub fn total(parts: impl IntoIterator<Item = Self>) -> Option<Self> {
        parts.into_iter().reduce(Add::add)
    }

    /// The sum over every dimension.
    pub fn sum(self) -> Array<'g> {
        self.values.sum()
    }

    /// The sum over one dimension, which the result no longer has.
    pub fn sum_over(self, dimension: Dimension) -> Self {
        let size = self.shape.size(dimension);
        if size > 1 && self.shape.stride(dimension) == 1 {
            return Self::new(self.values.row_sums(size), self.shape.without(dimension));
        }
        let parts = (0..size).map(|index| self.select(dimension, index));
        Self::total(parts).unwrap_or_else(|| Self::filled(self.graph(), self.shape.without(dimension), 0.0))
    }

    /// The sum over every dimension but those that are `kept`.
    pub fn sum_keeping(self, kept: &[Dimension]) -> Self {
        let summed = self.shape.dimensions().filter(|dimension| !kept.contains(dimension));
        summed.fold(self, Self::sum_over)
    }

    /// The sum of the products, over every dimension.
    #[track_caller]
    pub fn dot(self, other: Self) -> Array<'g> {
        self.broadcast(other.shape).values.dot(other.broadcast(self.shape).values)
    }

    /// The sum of the products, for each [`Dimension::Observation`].
    #[track_caller]
    pub fn contract(self, other: Self) -> Array<'g> {
        let shape = self.shape.joined(other.shape);
        match shape.size(Dimension::Observation) {
            1 => self.dot(other),
            _ => (self * other).values.row_sums(shape.stride(Dimension::Observation)),
        }
    }

    /// Applies a function to the ages of each area, growth pattern, platoon and sex. It keeps their number.
    pub fn map_ages(self, function: impl Fn(Array<'g>) -> Array<'g>) -> Self {
        let ages = self.shape.size(Dimension::Age);
        let rows = (0..self.shape.count()).step_by(ages).map(|first| function(self.values.slice(first..first + ages)));
        Self::new(self.graph().concat(&rows.collect::<Vec<_>>()), self.shape)
    }

    /// The running sum over ages.
    pub fn cumulative_over_ages(self) -> Self {
        self.map(|values| values.row_cumsum(self.shape.size(Dimension::Age)))
    }

    #[track_caller]
    fn combine(self, other: Self, operation: fn(Array<'g>, Array<'g>) -> Array<'g>) -> Self {
        let shape = self.shape.joined(other.shape);
        // The flat arrays repeat a single number by themselves.
        let operand = |side: Self| if side.shape.count() == 1 { side.values } else { side.broadcast(shape).values };
        Self::new(operation(operand(self), operand(other)), shape)
    }
}

/// An array of length 1.
impl<'g> From<Array<'g>> for Tensor<'g> {
    #[track_caller]
    fn from(scalar: Array<'g>) -> Self {
        Self::new(scalar, Shape::SCALAR)
    }
}

impl Neg for Tensor<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self.map(Neg::neg)
    }
}

/// An operator between two tensors, or between a tensor and one number, which may be recorded or plain.
macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl<'g, Other: Into<Tensor<'g>>> $trait<Other> for Tensor<'g> {
            type Output = Self;

            #[track_caller]
            fn $method(self, other: Other) -> Self {
                self.combine(other.into(), $trait::$method)
            }
        }

        impl<'g> $trait<Tensor<'g>> for Array<'g> {
            type Output = Tensor<'g>;

            #[track_caller]
            fn $method(self, other: Tensor<'g>) -> Tensor<'g> {
                Tensor::from(self).$method(other)
            }
        }

        impl $trait<f64> for Tensor<'_> {
            type Output = Self;

            fn $method(self, other: f64) -> Self {
                self.map(|values| values.$method(other))
            }
        }

        impl<'g> $trait<Tensor<'g>> for f64 {
            type Output = Tensor<'g>;

            fn $method(self, other: Tensor<'g>) -> Tensor<'g> {
                other.map(|values| self.$method(values))
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stock::Dimension::{Age, Area, Observation, Sex};

    /// Two areas, two sexes and three ages. Each value's digits are its area, sex and age, counted from 1.
    fn numbers(graph: &Graph) -> Tensor<'_> {
        let digit = |dimension, size, place: f64| Tensor::from_fn(graph, dimension, size, |i| (i + 1) as f64 * place);
        digit(Age, 3, 1.0) + digit(Area, 2, 100.0) + digit(Sex, 2, 10.0)
    }

    fn evaluate(array: Array<'_>) -> Vec<f64> {
        let mut program = array.graph().compile(array.graph().scalar(0.0), &[array]);
        program.value(&[]);
        program.output(0).to_vec()
    }

    #[test]
    fn selecting_and_summing_go_by_name() {
        let graph = Graph::new();
        let numbers = numbers(&graph);
        assert_eq!(evaluate(numbers.select(Sex, 1).values()), [121.0, 122.0, 123.0, 221.0, 222.0, 223.0]);
        assert_eq!(evaluate(numbers.select(Area, 1).range(Age, 1..3).values()), [212.0, 213.0, 222.0, 223.0]);
        assert_eq!(evaluate(numbers.sum_over(Age).values()), [336.0, 366.0, 636.0, 666.0]);
        assert_eq!(evaluate(numbers.sum_keeping(&[Age]).values()), [664.0, 668.0, 672.0]);
    }

    #[test]
    fn parts_join_along_any_dimension() {
        let graph = Graph::new();
        let numbers = numbers(&graph).select(Area, 0);
        let recruits = Tensor::from_fn(&graph, Sex, 2, |sex| sex as f64);
        let joined = Tensor::concat(Age, &[recruits, numbers.range(Age, 0..2)]);
        assert_eq!(evaluate(joined.values()), [0.0, 111.0, 112.0, 1.0, 121.0, 122.0]);
        let samples = Tensor::concat(Observation, &[numbers, joined]);
        assert_eq!(evaluate(samples.contract(recruits)), [366.0, 244.0]);
    }

    #[test]
    fn a_dimension_of_size_one_records_no_operation() {
        let operations = |shape: Shape| {
            let graph = Graph::new();
            let numbers = Tensor::new(graph.input(5), shape);
            let weight = Tensor::along(Age, graph.input(5));
            let biomass = (numbers * weight).sum_over(Area).range(Age, 1..5).sum();
            graph.compile(biomass, &[]).operations()
        };
        assert_eq!(operations(Shape::along(Age, 5).with(Area, 1).with(Sex, 1)), operations(Shape::along(Age, 5)));
    }
}
