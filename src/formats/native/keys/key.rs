//! The kinds of key, which differ in what their absence means.

use super::Setting;
use crate::formats::native::tree::Node;
use crate::stock::InputError;

/// A key that holds a `T`. `A` says what its absence means.
pub struct Key<T, A> {
    pub name: &'static str,
    read: fn(&Node) -> Result<T, InputError>,
    write: fn(&T) -> Node,
    absence: A,
}

/// A key that must be given.
pub type Required<T> = Key<T, IsError>;
/// A key that may be absent or "none".
pub type Optional<T> = Key<T, IsNone>;
/// A key with a default, at which it is left out of a written file.
pub type Defaulted<T> = Key<T, IsDefault<T>>;
/// A key whose default depends on the rest of the model, and so comes from its reader.
pub type Dependent<T> = Key<T, DependsOnModel>;

pub struct IsError;
pub struct IsNone;
pub struct DependsOnModel;
pub struct IsDefault<T> {
    value: fn() -> T,
    is_written: bool,
    takes_none: bool,
}

/// Keys that a list in [`crate::stock`] names, such as the parameters of the stock-recruit curves.
pub struct Listed(pub fn() -> Vec<&'static str>);

pub const fn required<T: Setting>(name: &'static str) -> Required<T> {
    Key { name, read: T::read, write: T::write, absence: IsError }
}

pub const fn optional<T: Setting>(name: &'static str) -> Optional<T> {
    Key { name, read: T::read, write: T::write, absence: IsNone }
}

pub const fn defaulted<T: Setting>(name: &'static str, value: fn() -> T) -> Defaulted<T> {
    Key { name, read: T::read, write: T::write, absence: IsDefault { value, is_written: false, takes_none: false } }
}

pub const fn dependent<T: Setting>(name: &'static str) -> Dependent<T> {
    Key { name, read: T::read, write: T::write, absence: DependsOnModel }
}

impl<T, A> Key<T, A> {
    /// With a reader other than its type's, such as one that allows a narrower range.
    pub const fn read_by(mut self, read: fn(&Node) -> Result<T, InputError>) -> Self {
        self.read = read;
        self
    }

    /// With a writer other than its type's.
    pub const fn written_by(mut self, write: fn(&T) -> Node) -> Self {
        self.write = write;
        self
    }
}

impl<T> Defaulted<T> {
    /// Written even at its default, so that whoever reads the file sees the choice.
    pub const fn always_written(mut self) -> Self {
        self.absence.is_written = true;
        self
    }

    /// With the word "none" standing for the default.
    pub const fn or_none(mut self) -> Self {
        self.absence.takes_none = true;
        self
    }
}

/// A key that can be read from its table alone.
pub trait Readable {
    type Value;

    fn read_from(&self, table: &Node) -> Result<Self::Value, InputError>;
}

impl<T> Readable for Required<T> {
    type Value = T;

    fn read_from(&self, table: &Node) -> Result<T, InputError> {
        (self.read)(table.required(self.name)?)
    }
}

impl<T> Readable for Optional<T> {
    type Value = Option<T>;

    fn read_from(&self, table: &Node) -> Result<Option<T>, InputError> {
        table.maybe(self.name, self.read)
    }
}

impl<T> Readable for Defaulted<T> {
    type Value = T;

    fn read_from(&self, table: &Node) -> Result<T, InputError> {
        let given = if self.absence.takes_none { table.optional(self.name) } else { table.get(self.name) };
        match given {
            Some(node) => (self.read)(node),
            None => Ok((self.absence.value)()),
        }
    }
}

pub trait Writable {
    type Value;

    fn write_to(&self, table: &mut Node, value: &Self::Value);
}

impl<T> Writable for Required<T> {
    type Value = T;

    fn write_to(&self, table: &mut Node, value: &T) {
        table.set(self.name, (self.write)(value));
    }
}

impl<T> Writable for Optional<T> {
    type Value = Option<T>;

    fn write_to(&self, table: &mut Node, value: &Option<T>) {
        if let Some(value) = value {
            table.set(self.name, (self.write)(value));
        }
    }
}

impl<T: PartialEq> Writable for Defaulted<T> {
    type Value = T;

    fn write_to(&self, table: &mut Node, value: &T) {
        if self.absence.is_written || *value != (self.absence.value)() {
            table.set(self.name, (self.write)(value));
        }
    }
}

impl<T> Writable for Dependent<T> {
    type Value = T;

    fn write_to(&self, table: &mut Node, value: &T) {
        table.set(self.name, (self.write)(value));
    }
}

impl Node {
    /// The value of one of this table's keys, or what its absence means.
    pub fn read<K: Readable>(&self, key: K) -> Result<K::Value, InputError> {
        key.read_from(self)
    }

    pub fn read_if_given<T>(&self, key: Dependent<T>) -> Result<Option<T>, InputError> {
        self.get(key.name).map(key.read).transpose()
    }

    pub fn read_or<T>(&self, key: Dependent<T>, default: T) -> Result<T, InputError> {
        Ok(self.read_if_given(key)?.unwrap_or(default))
    }

    /// Adds a key at the end of this table, unless its absence says the same.
    pub fn put<K: Writable>(mut self, key: K, value: &K::Value) -> Self {
        key.write_to(&mut self, value);
        self
    }

    /// Like [`put`](Self::put), for a key that only some models have a value for.
    pub fn put_some<K: Writable>(self, key: K, value: Option<&K::Value>) -> Self {
        match value {
            Some(value) => self.put(key, value),
            None => self,
        }
    }

    /// Like [`put`](Self::put), given the default that the key has in this model.
    pub fn put_unless<T: PartialEq>(self, key: Dependent<T>, value: &T, default: &T) -> Self {
        if value == default { self } else { self.put(key, value) }
    }
}

/// What a table's list of keys, and the manual, need of any declaration.
pub trait Declared {
    fn names(&self) -> Vec<&'static str>;

    /// The default as a file would give it, if the declaration holds one.
    #[cfg(test)]
    fn default_node(&self) -> Option<Node> {
        None
    }
}

impl Declared for &'static str {
    fn names(&self) -> Vec<&'static str> {
        vec![*self]
    }
}

impl Declared for Listed {
    fn names(&self) -> Vec<&'static str> {
        (self.0)()
    }
}

impl<T> Declared for Required<T> {
    fn names(&self) -> Vec<&'static str> {
        vec![self.name]
    }
}

impl<T> Declared for Dependent<T> {
    fn names(&self) -> Vec<&'static str> {
        vec![self.name]
    }
}

impl<T> Declared for Optional<T> {
    fn names(&self) -> Vec<&'static str> {
        vec![self.name]
    }

    #[cfg(test)]
    fn default_node(&self) -> Option<Node> {
        Some(Node::table())
    }
}

impl<T> Declared for Defaulted<T> {
    fn names(&self) -> Vec<&'static str> {
        vec![self.name]
    }

    #[cfg(test)]
    fn default_node(&self) -> Option<Node> {
        Some((self.write)(&(self.absence.value)()))
    }
}
