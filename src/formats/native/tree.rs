//! The contents of a model file, with the place where each value was given.

use std::path::PathBuf;

use crate::formats::table::Table;
use crate::stock::Origin;

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub value: Value,
    /// The whole dotted key; empty at the root.
    pub key: String,
    pub origin: Origin,
    /// The last layer that set it or anything in it. The lowest base is 0.
    pub layer: usize,
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    Number(f64),
    Flag(bool),
    Text(String),
    List(Vec<Node>),
    /// A TOML table, in the order given.
    Keys(Vec<(String, Node)>),
    /// A CSV table that is yet to be read.
    File(PathBuf),
    /// A CSV table in memory.
    Rows(Table),
}

/// The word that takes an optional setting out of a model.
pub(super) const NONE: &str = "none";

pub(super) fn join(table: &str, name: &str) -> String {
    if table.is_empty() { name.to_owned() } else { format!("{table}.{name}") }
}

impl Node {
    /// A node that has no place yet.
    pub(super) fn new(value: Value) -> Self {
        Self { value, key: String::new(), origin: Origin::default(), layer: 0 }
    }

    pub(super) fn table() -> Self {
        Self::new(Value::Keys(Vec::new()))
    }

    /// Another value, given at the same place.
    pub(super) fn holding(&self, value: Value) -> Self {
        Self { value, key: self.key.clone(), origin: self.origin.clone(), layer: self.layer }
    }

    pub(super) fn is_table(&self) -> bool {
        matches!(self.value, Value::Keys(_))
    }

    pub(super) fn is_word(&self, word: &str) -> bool {
        matches!(&self.value, Value::Text(text) if text.eq_ignore_ascii_case(word))
    }

    /// A table's keys and values. Any other node has none.
    pub(super) fn entries(&self) -> &[(String, Node)] {
        if let Value::Keys(entries) = &self.value { entries } else { &[] }
    }

    pub(super) fn entries_mut(&mut self) -> &mut [(String, Node)] {
        if let Value::Keys(entries) = &mut self.value { entries } else { &mut [] }
    }

    pub(super) fn get(&self, name: &str) -> Option<&Node> {
        self.entries().iter().find(|(key, _)| key == name).map(|(_, node)| node)
    }

    pub(super) fn get_mut(&mut self, name: &str) -> Option<&mut Node> {
        self.entries_mut().iter_mut().find(|(key, _)| key == name).map(|(_, node)| node)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// The value of a key that the word "none" can take out.
    pub(super) fn optional(&self, name: &str) -> Option<&Node> {
        self.get(name).filter(|node| !node.is_word(NONE))
    }

    /// Whether a key holds exactly this flag.
    pub(super) fn says(&self, name: &str, flag: bool) -> bool {
        self.get(name).is_some_and(|node| matches!(node.value, Value::Flag(given) if given == flag))
    }

    /// Sets a key of a table. One that is there keeps its place in the order.
    pub(super) fn set(&mut self, name: &str, node: impl Into<Node>) {
        if let Some(old) = self.get_mut(name) {
            *old = node.into();
        } else if let Value::Keys(entries) = &mut self.value {
            entries.push((name.to_owned(), node.into()));
        }
    }

    pub(super) fn remove(&mut self, name: &str) -> Option<Node> {
        let Value::Keys(entries) = &mut self.value else { return None };
        let place = entries.iter().position(|(key, _)| key == name)?;
        Some(entries.remove(place).1)
    }

    /// Calls `visit` on this node and on every key below it.
    pub(super) fn walk(&self, visit: &mut impl FnMut(&Node)) {
        visit(self);
        for (_, node) in self.entries() {
            node.walk(visit);
        }
    }

    /// A note about this node, with its place.
    pub(super) fn note(&self, remark: &str) -> String {
        format!("{} {remark} ({})", self.key, Origin { field: None, ..self.origin.clone() })
    }
}
