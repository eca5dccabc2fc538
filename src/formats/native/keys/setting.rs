//! The types of value that a key can hold, each with its reading and its writing.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use priors::Bounds;

use crate::formats::native::tree::{NONE, Node, Value};
use crate::formats::native::vocabulary::Word;
use crate::stock::{InputError, LikelihoodWeight, Year, Years};

/// A span of ages, both ends included.
pub type Ages = RangeInclusive<usize>;

/// A span of lengths, both ends included.
pub type Lengths = RangeInclusive<f64>;

/// A value that holds no parameter and names no fleet, and so is read and written without the rest of its model.
pub trait Setting: Sized {
    fn read(node: &Node) -> Result<Self, InputError>;

    fn write(&self) -> Node;
}

fn list<T: Setting>(items: &[T]) -> Node {
    Node::new(Value::List(items.iter().map(T::write).collect()))
}

impl Setting for f64 {
    fn read(node: &Node) -> Result<Self, InputError> {
        node.number()
    }

    fn write(&self) -> Node {
        Node::new(Value::Number(*self))
    }
}

impl Setting for bool {
    fn read(node: &Node) -> Result<Self, InputError> {
        node.flag()
    }

    fn write(&self) -> Node {
        Node::new(Value::Flag(*self))
    }
}

impl Setting for String {
    fn read(node: &Node) -> Result<Self, InputError> {
        node.text().map(str::to_owned)
    }

    fn write(&self) -> Node {
        self.as_str().into()
    }
}

impl<W: Word> Setting for W {
    fn read(node: &Node) -> Result<Self, InputError> {
        node.word()
    }

    fn write(&self) -> Node {
        self.word().into()
    }
}

impl Setting for Year {
    fn read(node: &Node) -> Result<Self, InputError> {
        node.year()
    }

    fn write(&self) -> Node {
        f64::from(*self).write()
    }
}

/// A count.
impl Setting for usize {
    fn read(node: &Node) -> Result<Self, InputError> {
        node.count()
    }

    fn write(&self) -> Node {
        (*self as f64).write()
    }
}

/// A phase of the fit.
impl Setting for u32 {
    fn read(node: &Node) -> Result<Self, InputError> {
        node.phase()
    }

    fn write(&self) -> Node {
        f64::from(*self).write()
    }
}

impl Setting for Vec<f64> {
    fn read(node: &Node) -> Result<Self, InputError> {
        node.numbers()
    }

    fn write(&self) -> Node {
        list(self)
    }
}

impl Setting for Vec<Year> {
    fn read(node: &Node) -> Result<Self, InputError> {
        node.list(Node::year)
    }

    fn write(&self) -> Node {
        list(self)
    }
}

impl Setting for Vec<usize> {
    fn read(node: &Node) -> Result<Self, InputError> {
        node.list(usize::read)
    }

    fn write(&self) -> Node {
        list(self)
    }
}

impl Setting for Years {
    fn read(node: &Node) -> Result<Self, InputError> {
        node.years()
    }

    fn write(&self) -> Node {
        list(&[*self.start(), *self.end()])
    }
}

impl Setting for Ages {
    fn read(node: &Node) -> Result<Self, InputError> {
        node.ages()
    }

    fn write(&self) -> Node {
        list(&[*self.start(), *self.end()])
    }
}

impl Setting for Lengths {
    fn read(node: &Node) -> Result<Self, InputError> {
        node.lengths()
    }

    fn write(&self) -> Node {
        list(&[*self.start(), *self.end()])
    }
}

impl Setting for Bounds {
    fn read(node: &Node) -> Result<Self, InputError> {
        node.bounds()
    }

    fn write(&self) -> Node {
        list(&[self.lower, self.upper])
    }
}

impl Setting for LikelihoodWeight {
    fn read(node: &Node) -> Result<Self, InputError> {
        node.weight()
    }

    fn write(&self) -> Node {
        if self.earlier.is_empty() { self.last.write() } else { self.all().write() }
    }
}

/// For a key that has a default, but that the word "none" can still take out.
impl<T: Setting> Setting for Option<T> {
    fn read(node: &Node) -> Result<Self, InputError> {
        if node.is_word(NONE) { Ok(None) } else { T::read(node).map(Some) }
    }

    fn write(&self) -> Node {
        self.as_ref().map_or_else(|| NONE.into(), T::write)
    }
}

impl<T: Setting> Setting for BTreeMap<Year, T> {
    fn read(node: &Node) -> Result<Self, InputError> {
        node.by_year()?.into_iter().map(|(year, entry)| Ok((year, T::read(entry)?))).collect()
    }

    fn write(&self) -> Node {
        self.iter().map(|(year, value)| (year, value.write())).collect()
    }
}

/// Numbers under names that the user chooses.
impl Setting for BTreeMap<String, f64> {
    fn read(node: &Node) -> Result<Self, InputError> {
        node.named()?.iter().map(|(name, entry)| Ok((name.clone(), entry.number()?))).collect()
    }

    fn write(&self) -> Node {
        self.iter().map(|(name, value)| (name, value.write())).collect()
    }
}
