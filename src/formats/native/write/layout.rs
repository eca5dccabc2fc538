//! Lays a tree out as commented TOML, with its tables as CSV files.

use toml_edit::Key;

use super::comments::comment_on;
use super::model::tree;
use crate::formats::native::keys::{form, growth, length_form, mortality, parameter, recruitment, top, variation};
use crate::formats::native::tree::{Node, Value, join};
use crate::formats::native::vocabulary::MODEL_FILE;
use crate::formats::table::number_text;
use crate::stock::{AgeEntries, Stock};

const WIDTH: usize = 120;

const PREFACE: &str = "\
# A Baranov model. A parameter is a number, which is fixed, or a table of keys, which is estimated from its `value`
# unless it says `fixed`. Month 1 is the start of the model year, and seasons are counted from 1.
";

/// Sections in which every entry has a heading of its own, which also keeps the entries in order.
const HEADED: [&str; 17] = [
    top::FLEETS,
    top::RECRUITMENT_DEVIATIONS,
    top::CATCHABILITY,
    top::INDEX,
    top::SELECTIVITY,
    top::LENGTH_SELECTIVITY,
    top::RETENTION,
    top::DISCARD_MORTALITY,
    top::COMPOSITION,
    top::LENGTH_COMPOSITION,
    top::SIZE_METHODS,
    top::SIZE_COMPOSITION,
    top::TOTAL_DISCARDS,
    top::MEAN_WEIGHT,
    top::SIZE_AT_AGE,
    top::AGEING_ERROR,
    top::UNUSED,
];

/// The names and contents of a complete native model: `model.toml`, then its CSV tables.
/// Reading them gives the same stock, with every number exact.
pub fn files(stock: &Stock) -> Vec<(String, String)> {
    let mut root = tree(stock);
    let mut tables = Vec::new();
    for (name, node) in root.get_mut(top::TABLES).map(Node::entries_mut).unwrap_or_default() {
        let file = format!("{name}.csv");
        if let Value::Rows(table) = std::mem::replace(&mut node.value, Value::Text(file.clone())) {
            tables.push((file, table.to_csv()));
        }
    }
    let mut text = PREFACE.to_owned();
    for (name, node) in root.entries() {
        if node.is_table() {
            let comment = comment_on(name, stock);
            text += &format!("\n# {comment}\n{}", section(name, node).trim_start());
        } else {
            text += &assignment(name, node);
        }
    }
    [(MODEL_FILE.to_owned(), text)].into_iter().chain(tables).collect()
}

/// A heading with the keys that fit on a line, then a section for each table that does not.
fn section(heading: &str, table: &Node) -> String {
    let mut lines = String::new();
    let mut below = String::new();
    // A fleet's size methods keep their order too.
    let is_headed = HEADED.contains(&heading)
        || heading == top::MOVEMENT
        || heading == top::GROWTH_PATTERNS
        || heading.starts_with(top::SIZE_COMPOSITION);
    for (name, node) in table.entries() {
        let line = assignment(name, node);
        let is_short = line.len() <= WIDTH || name.ends_with(parameter::PRIOR);
        if node.is_table() && (is_headed || is_list(name) || !is_short) {
            below += &section(&join(heading, &key(name)), node);
        } else {
            lines += &line;
        }
    }
    if lines.is_empty() && !below.is_empty() { below } else { format!("\n[{heading}]\n{lines}{below}") }
}

/// Whether a key holds an entry for each year, age or knot, which read best one to a line.
fn is_list(name: &str) -> bool {
    let by_age = [AgeEntries::Steps, AgeEntries::Logits, AgeEntries::Values].map(AgeEntries::key);
    let others = [
        variation::PERIODS,
        recruitment::RELATIVE_SD.name,
        mortality::BREAKS,
        form::AT_KNOT,
        form::LN_AT_AGE,
        form::CHANGES,
        length_form::KNOT,
        growth::RATE_MULTIPLIERS,
    ];
    by_age.contains(&name) || others.contains(&name)
}

pub(super) fn key(name: &str) -> String {
    Key::new(name).display_repr().into_owned()
}

fn assignment(name: &str, node: &Node) -> String {
    let line = format!("{} = {}\n", key(name), inline(node));
    let Value::List(items) = &node.value else { return line };
    if line.len() <= WIDTH {
        return line;
    }
    let mut rows: Vec<String> = Vec::new();
    for item in items.iter().map(|item| format!(" {},", inline(item))) {
        match rows.last_mut().filter(|row| row.len() + item.len() <= WIDTH) {
            Some(row) => *row += &item,
            None => rows.push(format!("   {item}")),
        }
    }
    format!("{} = [\n{}\n]\n", key(name), rows.join("\n"))
}

/// A value as TOML on one line.
pub(in crate::formats::native) fn inline(node: &Node) -> String {
    match &node.value {
        Value::Number(number) => number_text(*number),
        Value::Flag(flag) => flag.to_string(),
        Value::Text(text) => toml_edit::Value::from(text).to_string(),
        Value::List(items) => format!("[{}]", items.iter().map(inline).collect::<Vec<_>>().join(", ")),
        _ => match node.entries() {
            [] => "{}".into(),
            [(name, number)] if name == parameter::FIXED.name => inline(number),
            entries => {
                let pairs = entries.iter().map(|(name, node)| format!("{} = {}", key(name), inline(node)));
                format!("{{ {} }}", pairs.collect::<Vec<_>>().join(", "))
            }
        },
    }
}
