//! A native model as plain keys and rows, which a test can change and then write to a folder.

use std::collections::BTreeMap;
use std::fmt::Display;

use baranov::internals::{Sources, Stock, load};

use crate::workspace::Workspace;

pub const FIRST_YEAR: i32 = 2001;
pub const LAST_YEAR: i32 = 2012;
/// From 0 to the plus age.
pub const AGES: usize = 7;

#[derive(Clone)]
pub struct Fleet {
    pub name: &'static str,
    pub is_fishery: bool,
}

#[derive(Clone)]
pub struct Catch {
    pub year: i32,
    pub season: usize,
    pub fleet: &'static str,
    pub catch: f64,
}

#[derive(Clone)]
pub struct Index {
    pub year: i32,
    pub month: f64,
    pub fleet: &'static str,
    pub value: f64,
    pub used: bool,
}

#[derive(Clone)]
pub struct Composition {
    pub year: i32,
    pub month: f64,
    pub fleet: &'static str,
    pub sample: usize,
    pub sample_size: f64,
    pub counts: Vec<f64>,
}

/// A row of the table `weights`.
#[derive(Clone)]
pub struct AtAge {
    pub quantity: &'static str,
    pub year: i32,
    pub season: usize,
    pub values: Vec<f64>,
}

#[derive(Clone, Default)]
pub struct ModelFiles {
    pub seasons: usize,
    pub fleets: Vec<Fleet>,
    /// Each dotted key of `model.toml`, with its value as TOML.
    pub keys: BTreeMap<String, String>,
    pub catches: Vec<Catch>,
    pub indices: Vec<Index>,
    pub compositions: Vec<Composition>,
    pub weights: Vec<AtAge>,
}

fn joined(values: impl IntoIterator<Item = impl Display>) -> String {
    values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(",")
}

fn table<Row>(header: &str, rows: &[Row], line: impl Fn(&Row) -> String) -> String {
    rows.iter().fold(format!("{header}\n"), |text, row| text + &line(row) + "\n")
}

impl ModelFiles {
    pub fn set(&mut self, key: &str, value: impl Display) {
        self.keys.insert(key.to_owned(), value.to_string());
    }

    pub fn set_word(&mut self, key: &str, word: &str) {
        self.set(key, format!("\"{word}\""));
    }

    pub fn set_list(&mut self, key: &str, values: impl IntoIterator<Item = impl Display>) {
        self.set(key, format!("[{}]", joined(values)));
    }

    /// Whether it has this key, or any under it.
    pub fn has(&self, key: &str) -> bool {
        self.keys.keys().any(|given| given == key || given.starts_with(&format!("{key}.")))
    }

    pub fn is(&self, key: &str, word: &str) -> bool {
        self.keys.get(key).is_some_and(|value| value.trim_matches('"') == word)
    }

    pub fn number(&self, key: &str) -> f64 {
        self.keys[key].parse().unwrap()
    }

    pub fn list(&self, key: &str) -> Vec<f64> {
        serde_json::from_str(&self.keys[key]).unwrap()
    }

    /// Starts a parameter at the middle of a normal prior, within bounds that lie 6 SDs from it.
    pub fn estimate(&mut self, key: &str, value: f64, sd: f64) {
        self.set(&format!("{key}.value"), value);
        self.set(&format!("{key}.prior"), format!("{{ normal = {{ mean = {value}, sd = {sd} }} }}"));
        self.set_list(&format!("{key}.bounds"), [value - 6.0 * sd, value + 6.0 * sd]);
    }

    /// The same on the log scale, with no bounds.
    pub fn estimate_logarithm(&mut self, key: &str, value: f64, log_sd: f64) {
        self.set(&format!("{key}.value"), value);
        self.set_word(&format!("{key}.scale"), "log");
        self.set(&format!("{key}.log_prior"), format!("{{ normal = {{ mean = {}, sd = {log_sd} }} }}", value.ln()));
    }

    pub fn model_file(&self) -> String {
        let kind = |fleet: &Fleet| if fleet.is_fishery { "fishery" } else { "survey" };
        let fleets = self.fleets.iter().map(|fleet| format!("fleets.{}.type = \"{}\"\n", fleet.name, kind(fleet)));
        let tables =
            ["catches", "indices", "compositions", "weights"].map(|name| format!("tables.{name} = \"{name}.csv\"\n"));
        let keys = self.keys.iter().map(|(key, value)| format!("{key} = {value}\n"));
        fleets.chain(tables).chain(keys).collect()
    }

    /// A workspace that holds the model, as `model.toml`.
    pub fn write(&self) -> Workspace {
        let ages = joined(0..AGES);
        let catches = table("year,season,fleet,catch", &self.catches, |row| {
            format!("{},{},{},{}", row.year, row.season, row.fleet, row.catch)
        });
        let indices = table("year,month,fleet,value,log_se,used", &self.indices, |row| {
            format!("{},{},{},{},0.15,{}", row.year, row.month, row.fleet, row.value, row.used)
        });
        let compositions = table(&format!("year,month,fleet,sample,sample_size,{ages}"), &self.compositions, |row| {
            format!(
                "{},{},{},{},{},{}",
                row.year,
                row.month,
                row.fleet,
                row.sample,
                row.sample_size,
                joined(&row.counts)
            )
        });
        let weights = table(&format!("quantity,year,season,{ages}"), &self.weights, |row| {
            format!("{},{},{},{}", row.quantity, row.year, row.season, joined(&row.values))
        });
        let workspace = Workspace::new();
        workspace.write("model.toml", &self.model_file());
        workspace.write("catches.csv", &catches);
        workspace.write("indices.csv", &indices);
        workspace.write("compositions.csv", &compositions);
        workspace.write("weights.csv", &weights);
        workspace
    }

    pub fn load(&self) -> Stock {
        let loaded = load(&self.write().path("model.toml"), &[], &mut Sources::default());
        loaded.unwrap_or_else(|problem| panic!("{problem}\n{}", self.model_file()))
    }
}
