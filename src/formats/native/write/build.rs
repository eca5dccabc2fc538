//! Builds the tables of a tree.

use crate::formats::native::tree::{Node, Value};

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

    /// Adds a table, unless it is empty.
    pub(super) fn with_filled(self, name: &str, table: Node) -> Self {
        if table.entries().is_empty() { self } else { self.with(name, table) }
    }

    /// This table's keys, then those of another.
    pub(super) fn followed_by(mut self, other: Node) -> Self {
        if let Value::Keys(entries) = other.value {
            for (name, node) in entries {
                self.set(&name, node);
            }
        }
        self
    }

    /// Puts a table's keys in this order, and any others after them.
    ///
    /// A stored run holds a hash of its model file, so released keys must keep their order. A new key needs no place.
    pub(super) fn in_order(mut self, order: &[&str]) -> Self {
        self.entries_mut().sort_by_key(|(name, _)| order.iter().position(|key| key == name).unwrap_or(order.len()));
        self
    }
}

impl<K: ToString> FromIterator<(K, Node)> for Node {
    fn from_iter<I: IntoIterator<Item = (K, Node)>>(entries: I) -> Self {
        Self::new(Value::Keys(entries.into_iter().map(|(name, node)| (name.to_string(), node)).collect()))
    }
}

impl From<&str> for Node {
    fn from(text: &str) -> Self {
        Self::new(Value::Text(text.to_owned()))
    }
}
