//! What a distribution declares to the model file, and a fleet's choice of one.

use std::fmt;
use std::panic::RefUnwindSafe;

use crate::stock::Allowed;

/// The model file's reader and writer, the checks and `baranov check` know a distribution only through this.
pub trait Distribution: Sync + RefUnwindSafe {
    /// The value of the key `errors` that chooses it.
    fn word(&self) -> &'static str;

    /// What descriptions and messages call it.
    fn name(&self) -> &'static str {
        self.word()
    }

    /// The settings that stand beside `errors` in the fleet's section.
    fn keys(&self) -> &'static [Key] {
        &[]
    }
}

/// One setting of a distribution.
pub struct Key {
    pub name: &'static str,
    /// A key without a default must be given.
    pub default: Option<f64>,
    pub value: KeyValue,
}

/// What a key takes.
#[derive(Clone, Copy)]
pub enum KeyValue {
    Number(Allowed),
    /// A phase of the fit.
    Phase,
}

/// The distribution that a fleet's observations of one kind have, with a value for each of its keys.
pub struct Errors<D: ?Sized + 'static> {
    pub distribution: &'static D,
    values: Vec<f64>,
}

impl<D: Distribution + ?Sized> Errors<D> {
    /// `values` are in the order of the distribution's keys.
    pub const fn new(distribution: &'static D, values: Vec<f64>) -> Self {
        Self { distribution, values }
    }

    /// Each key of the distribution, with its value.
    pub fn settings(&self) -> impl Iterator<Item = (&'static Key, f64)> {
        self.distribution.keys().iter().zip(self.values.iter().copied())
    }

    /// The value of one of the distribution's keys.
    #[track_caller]
    pub fn value(&self, key: &Key) -> f64 {
        let setting = self.settings().find(|(declared, _)| declared.name == key.name);
        let (_, value) = setting.expect("a distribution reads only the keys that it declares");
        value
    }
}

impl<D: ?Sized> Clone for Errors<D> {
    fn clone(&self) -> Self {
        Self { distribution: self.distribution, values: self.values.clone() }
    }
}

impl<D: Distribution + ?Sized> PartialEq for Errors<D> {
    fn eq(&self, other: &Self) -> bool {
        self.distribution.word() == other.distribution.word() && self.values == other.values
    }
}

impl<D: Distribution + ?Sized> fmt::Debug for Errors<D> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {:?}", self.distribution.word(), self.values)
    }
}

/// The name of each key that any of some distributions has, once.
pub fn distribution_keys<D: Distribution + ?Sized>(choices: &[&D]) -> Vec<&'static str> {
    let mut names = Vec::new();
    for key in choices.iter().flat_map(|choice| choice.keys()) {
        if !names.contains(&key.name) {
            names.push(key.name);
        }
    }
    names
}
