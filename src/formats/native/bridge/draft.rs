//! A native model as a flat list of keys, and tables of text.

use std::collections::{BTreeMap, BTreeSet};

use toml_edit::{DocumentMut, Item, Key};

use crate::formats::native::{MODEL_FILE, files};
use crate::stock::{Stock, Year};

pub(super) type KeyPath = Vec<String>;

/// The cells of a table's row that are not empty, by column.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Row(pub BTreeMap<String, String>);

impl Row {
    pub fn cell(&self, column: &str) -> &str {
        self.0.get(column).map_or("", String::as_str)
    }

    pub fn year(&self) -> Option<Year> {
        self.cell("year").parse().ok()
    }
}

/// A model as text, which need not be valid until it is read.
#[derive(Default)]
pub(super) struct Draft {
    /// In the file's order, each with its value as TOML. The names of the tables' files are not among them.
    pub keys: Vec<(KeyPath, String)>,
    pub tables: BTreeMap<String, Vec<Row>>,
}

impl Draft {
    pub fn new(stock: &Stock) -> Self {
        let mut draft = Self::default();
        for (name, text) in files(stock) {
            if let Some(table) = name.strip_suffix(".csv") {
                draft.tables.insert(table.into(), rows(&text));
            } else if let Ok(document) = text.parse::<DocumentMut>() {
                flatten(document.as_item(), &mut Vec::new(), &mut draft.keys);
            }
        }
        draft.keys.retain(|(path, _)| path[0] != "tables");
        draft
    }

    pub fn rows(&self, table: &str) -> &[Row] {
        self.tables.get(table).map_or(&[], Vec::as_slice)
    }

    pub fn value(&self, path: &[String]) -> Option<&str> {
        self.keys.iter().find(|(key, _)| key == path).map(|(_, value)| value.as_str())
    }

    /// Whether any key begins with these names.
    pub fn has(&self, start: &[impl AsRef<str>]) -> bool {
        self.keys.iter().any(|(path, _)| {
            path.len() >= start.len() && path.iter().zip(start).all(|(name, wanted)| name == wanted.as_ref())
        })
    }

    pub fn files(&self) -> Vec<(String, String)> {
        let tables = || self.tables.iter().filter(|(name, rows)| *name == "catches" || !rows.is_empty());
        let keys = self.keys.iter().map(|(path, value)| format!("{} = {value}\n", dotted(path)));
        let text = keys.chain(tables().map(|(name, _)| format!("tables.{name} = \"{name}.csv\"\n"))).collect();
        let written = tables().map(|(name, _)| (format!("{name}.csv"), self.csv(name)));
        [(MODEL_FILE.to_owned(), text)].into_iter().chain(written).collect()
    }

    fn csv(&self, table: &str) -> String {
        let columns: BTreeSet<&String> = self.rows(table).iter().flat_map(|row| row.0.keys()).collect();
        let mut header: Vec<String> = columns.into_iter().cloned().collect();
        // The named columns come first, and then the bins in their order.
        header.sort_by_key(|column| column.parse::<f64>().ok().map(f64::to_bits));
        if header.is_empty() {
            header = ["year", "season", "fleet", "catch"].map(String::from).into();
        }
        let mut writer = csv::Writer::from_writer(Vec::new());
        // Writing to memory cannot fail.
        drop(writer.write_record(&header));
        for row in self.rows(table) {
            drop(writer.write_record(header.iter().map(|column| row.cell(column))));
        }
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }
}

pub(super) fn dotted(path: &[String]) -> String {
    path.iter().map(|name| Key::new(name).display_repr().into_owned()).collect::<Vec<_>>().join(".")
}

fn flatten(item: &Item, path: &mut KeyPath, keys: &mut Vec<(KeyPath, String)>) {
    match item.as_table_like() {
        Some(table) if !table.is_empty() => {
            for (name, child) in table.iter() {
                path.push(name.into());
                flatten(child, path, keys);
                path.pop();
            }
        }
        Some(_) => keys.push((path.clone(), "{}".into())),
        None => keys.push((path.clone(), item.to_string().trim().into())),
    }
}

fn rows(text: &str) -> Vec<Row> {
    let filled =
        |cells: BTreeMap<String, String>| Row(cells.into_iter().filter(|(_, cell)| !cell.is_empty()).collect());
    csv::Reader::from_reader(text.as_bytes()).deserialize().flatten().map(filled).collect()
}
