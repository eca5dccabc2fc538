//! Keeps the tables of keys in the manual the same as the declarations.
//!
//! In a page, a line such as `<!-- keys: fishing ballpark -->` stands above each such table, and names the
//! declarations whose rows it has. Running the tests with `BARANOV_WRITE_DOCS=1` rewrites the tables.

use std::fs;

use super::key::Declared;
use super::*;
use crate::formats::native::tree::{NONE, Node, Value};
use crate::formats::native::write::inline;

const PAGES: [&str; 5] = ["tags.md", "areas.md", "settlement.md", "model-file.md", "model-file-lengths.md"];
const WRITE_DOCS: &str = "BARANOV_WRITE_DOCS";

/// One row of a table in the manual.
pub struct Row {
    keys: Vec<String>,
    default: String,
    meaning: String,
}

impl Row {
    pub fn new(prefix: &str, key: &impl Declared, meaning: &str) -> Self {
        Self {
            keys: key.names().iter().map(|name| format!("{prefix}{name}")).collect(),
            default: key.default_node().as_ref().map(default_text).unwrap_or_default(),
            meaning: meaning.trim().to_owned(),
        }
    }

    pub fn with_default(self, default: &str) -> Self {
        Self { default: default.to_owned(), ..self }
    }

    pub fn with_entry(self, entry: &str) -> Self {
        Self { keys: self.keys.iter().map(|key| format!("{key}.{entry}")).collect(), ..self }
    }

    pub fn with_words(self, words: Vec<&str>) -> Self {
        Self { meaning: format!("{}: `\"{}\"`", self.meaning, words.join("\"`, `\"")), ..self }
    }

    fn line(&self) -> String {
        let default = if self.default.is_empty() { String::new() } else { format!("{} ", self.default) };
        format!("| `{}` | {default}| {} |\n", self.keys.join("`, `"), self.meaning)
    }
}

fn default_text(default: &Node) -> String {
    match &default.value {
        Value::Number(_) => inline(default),
        Value::List(items) if items.is_empty() => NONE.to_owned(),
        Value::Keys(entries) if entries.is_empty() => NONE.to_owned(),
        _ => format!("`{}`", inline(default)),
    }
}

/// A declaration that is missing here leaves its `manual` unused, which the compiler reports.
fn declarations() -> Vec<(&'static str, Vec<Row>)> {
    macro_rules! named {
        ($($table:ident)+) => {
            vec![$((stringify!($table), $table::manual())),+]
        };
    }
    named! {
        parameter family argument series series_by_age variation period trend covariate density deviations
        top units calendar tables objective penalty_weights
        mortality related growth initial_numbers initial_penalty weight_model weight_effects
        recruitment late_mean recruitment_deviations bias_adjustment bias_shares bias_ramp mean_recruitment
        recruitment_cycle settlement recruit_distribution destination
        fleet fishery bycatch predation initial_f f_walk f_mean discards fishing ballpark rate_penalty
        catchability index composition
        areas route hermaphroditism
        selectivity form selectivity_deviations penalties smoothing
        reference_points projection catch_error fill control_rule biomass_level management
        lengths weight_at_length maturity fecundity platoons length_form length_selectivity length_deviations
        retention discard_mortality size_method total_discards mean_weight size_at_age ageing_curves length_tables
        tag_tables tags tag_group tag_fleet morph_composition
    }
}

/// The page with each marked table made anew. Its declarations are taken out of `unlisted`.
fn rendered(page: &str, unlisted: &mut Vec<(&'static str, Vec<Row>)>) -> String {
    let mut text = String::new();
    let mut lines = page.lines().peekable();
    while let Some(line) = lines.next() {
        text += &format!("{line}\n");
        let Some(names) = line.strip_prefix("<!-- keys: ").and_then(|rest| rest.strip_suffix(" -->")) else { continue };
        while lines.next_if(|old| old.starts_with('|')).is_some() {}
        text += "| Key | Default | Meaning |\n|---|---|---|\n";
        for name in names.split(' ') {
            let place = unlisted.iter().position(|(declared, _)| *declared == name);
            let (_, rows) = unlisted.remove(place.unwrap_or_else(|| panic!("{name} is unknown, or is listed twice")));
            text.extend(rows.iter().map(Row::line));
        }
    }
    text
}

#[test]
fn the_manual_lists_every_key_as_it_is_declared() {
    let mut unlisted = declarations();
    for name in PAGES {
        let path = format!("{}/docs/{name}", env!("CARGO_MANIFEST_DIR"));
        let page = fs::read_to_string(&path).unwrap();
        let expected = rendered(&page, &mut unlisted);
        if std::env::var_os(WRITE_DOCS).is_some() {
            fs::write(path, expected).unwrap();
            continue;
        }
        for (found, declared) in page.lines().zip(expected.lines()) {
            assert_eq!(found, declared, "to rewrite docs/{name}, run this test with {WRITE_DOCS}=1");
        }
        assert_eq!(page.lines().count(), expected.lines().count());
    }
    let unlisted: Vec<&str> = unlisted.iter().map(|(name, _)| *name).collect();
    assert!(unlisted.is_empty(), "no page has a table for {unlisted:?}");
}

#[test]
fn every_key_has_a_meaning_and_no_table_has_a_key_twice() {
    for (table, rows) in declarations() {
        let keys: Vec<&String> = rows.iter().flat_map(|row| &row.keys).collect();
        for (place, key) in keys.iter().enumerate() {
            assert!(!keys[..place].contains(key), "{table} declares {key} twice");
        }
        for row in &rows {
            assert!(!row.meaning.is_empty(), "{:?} in {table} has no meaning", row.keys);
        }
    }
}
