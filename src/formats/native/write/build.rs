//! Makes nodes from a stock's values.

use std::ops::RangeInclusive;

use priors::Bounds;

use crate::formats::native::tree::{Node, Value};
use crate::formats::native::vocabulary::Word;
use crate::stock::{LikelihoodWeight, Year};

impl Node {
    pub(super) fn with(mut self, name: &str, value: impl Into<Node>) -> Self {
        self.set(name, value);
        self
    }

    pub(super) fn with_some(self, name: &str, value: Option<impl Into<Node>>) -> Self {
        match value {
            Some(value) => self.with(name, value),
            None => self,
        }
    }

    /// Leaves the key out if it has its default.
    pub(super) fn unless<T: Into<Node> + PartialEq>(self, name: &str, value: T, default: T) -> Self {
        self.with_some(name, (value != default).then_some(value))
    }

    /// Leaves a weight out if it is 1.
    pub(super) fn with_weight(self, name: &str, weight: &LikelihoodWeight) -> Self {
        self.unless(name, weight, &LikelihoodWeight::of(1.0))
    }

    /// Leaves the list out if it is empty.
    pub(super) fn with_years(self, name: &str, years: &[Year]) -> Self {
        let list = Value::List(years.iter().map(|&year| year.into()).collect());
        self.with_some(name, (!years.is_empty()).then(|| Self::new(list)))
    }

    /// Leaves the table out if it is empty.
    pub(super) fn with_filled(self, name: &str, table: Node) -> Self {
        self.with_some(name, (!table.entries().is_empty()).then_some(table))
    }
}

impl<K: ToString> FromIterator<(K, Node)> for Node {
    fn from_iter<I: IntoIterator<Item = (K, Node)>>(entries: I) -> Self {
        Self::new(Value::Keys(entries.into_iter().map(|(name, node)| (name.to_string(), node)).collect()))
    }
}

impl From<f64> for Node {
    fn from(number: f64) -> Self {
        Self::new(Value::Number(number))
    }
}

impl From<i32> for Node {
    fn from(year: i32) -> Self {
        f64::from(year).into()
    }
}

impl From<usize> for Node {
    fn from(count: usize) -> Self {
        (count as f64).into()
    }
}

impl From<bool> for Node {
    fn from(flag: bool) -> Self {
        Self::new(Value::Flag(flag))
    }
}

impl From<&str> for Node {
    fn from(text: &str) -> Self {
        Self::new(Value::Text(text.to_owned()))
    }
}

impl<W: Word> From<W> for Node {
    fn from(choice: W) -> Self {
        choice.word().into()
    }
}

impl From<&[f64]> for Node {
    fn from(numbers: &[f64]) -> Self {
        Self::new(Value::List(numbers.iter().map(|&number| number.into()).collect()))
    }
}

impl From<&LikelihoodWeight> for Node {
    fn from(weight: &LikelihoodWeight) -> Self {
        if weight.earlier.is_empty() { weight.last.into() } else { weight.all()[..].into() }
    }
}

impl From<Bounds> for Node {
    fn from(bounds: Bounds) -> Self {
        [bounds.lower, bounds.upper][..].into()
    }
}

impl<T: Copy + Into<Node>> From<&RangeInclusive<T>> for Node {
    fn from(range: &RangeInclusive<T>) -> Self {
        Self::new(Value::List(vec![(*range.start()).into(), (*range.end()).into()]))
    }
}
