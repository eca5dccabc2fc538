//! The steps from one model to another.

use std::collections::BTreeSet;

use super::changes::{self, Change};
use super::draft::{Draft, Row};
use super::groups::{Group, Pair};
use crate::formats::native::files;
use crate::formats::native::keys::{length_tables, tables, top};
use crate::stock::{Fleet, Observed, Stock, Year};

/// One model of a bridge.
pub struct Step {
    pub name: String,
    /// What differs from the step before.
    pub changes: Vec<Change>,
    /// The names and contents of the model's files.
    pub files: Vec<(String, String)>,
}

/// The first step is the old model, and the last the new. A group with no changes has no step.
pub fn between(old: &Stock, new: &Stock) -> Vec<Step> {
    let (old, renamings) = with_new_names(old, new);
    let pair = Pair::new(&old, new);
    let old_parts = Grouped::new(&pair, &pair.old.draft);
    let new_parts = Grouped::new(&pair, &pair.new.draft);
    let groups: BTreeSet<Group> = old_parts.groups().chain(new_parts.groups()).collect();

    let mut steps = vec![Step { name: "old model".into(), changes: renamings, files: files(&old) }];
    let mut before = Draft::new(&old);
    for group in groups {
        let draft = blend(&old_parts, &new_parts, group);
        let changes = changes::between(&before, &draft);
        if !changes.is_empty() {
            steps.push(Step { name: pair.name(group), changes, files: draft.files() });
        }
        before = draft;
    }
    if let [_, .., last] = &mut steps[..] {
        last.files = files(new);
    }
    steps
}

/// The old model, with the new name of each fleet that differs only in letter case, or that has a row of the same data.
fn with_new_names(old: &Stock, new: &Stock) -> (Stock, Vec<Change>) {
    let mut definition = old.clone().into_definition();
    let mut changes = Vec::new();
    for new_fleet in &new.fleets {
        if definition.fleets.iter().any(|fleet| fleet.name == new_fleet.name) {
            continue;
        }
        let new_rows = data_rows(new_fleet);
        let is_gone = |fleet: &Fleet| new.fleets.iter().all(|other| other.name != fleet.name);
        let is_same = |fleet: &Fleet| {
            fleet.name.to_lowercase() == new_fleet.name.to_lowercase()
                || data_rows(fleet).iter().any(|row| new_rows.contains(row))
        };
        if let Some(fleet) = definition.fleets.iter_mut().find(|fleet| is_gone(fleet) && is_same(fleet)) {
            changes
                .push(Change { input: format!("fleet {}", fleet.name), change: format!("renamed {}", new_fleet.name) });
            fleet.name = new_fleet.name.clone();
        }
    }
    match Stock::new(definition) {
        Ok(renamed) => (renamed, changes),
        Err(_) => (old.clone(), Vec::new()),
    }
}

/// The year and the values of each catch, fitted index and composition of a fleet.
fn data_rows(fleet: &Fleet) -> Vec<(Year, Vec<f64>)> {
    let catches = fleet.catches.iter().flat_map(|catches| catches.taken()).map(|row| (row.year, vec![row.amount]));
    let indices = fleet.index_rows().filter(|row| row.used).map(|row| (row.year, vec![row.value]));
    let samples = fleet.observed.iter().filter_map(Observed::compositions).flat_map(|samples| &samples.observations);
    // Ages at length hold few fish, so two fleets may well have a row in common.
    let compositions = samples.filter(|row| row.lengths.is_none()).map(|row| (row.year, row.amounts.clone()));
    catches.chain(indices).chain(compositions).collect()
}

/// A draft, with the group of each of its keys and rows.
struct Grouped<'a> {
    draft: &'a Draft,
    of_keys: Vec<Group>,
    /// For each of the draft's tables, in their order.
    of_rows: Vec<Vec<Group>>,
}

impl<'a> Grouped<'a> {
    fn new(pair: &Pair<'_>, draft: &'a Draft) -> Self {
        let of_table = |(table, rows): (&String, &Vec<Row>)| rows.iter().map(|row| pair.of_row(table, row)).collect();
        Self {
            draft,
            of_keys: draft.keys.iter().map(|(path, _)| pair.of_key(path)).collect(),
            of_rows: draft.tables.iter().map(of_table).collect(),
        }
    }

    fn groups(&self) -> impl Iterator<Item = Group> {
        self.of_keys.iter().chain(self.of_rows.iter().flatten()).copied()
    }

    /// Adds to a blend the keys and rows of some groups.
    fn add_to(&self, blend: &mut Draft, is_taken: impl Fn(Group) -> bool) {
        for (key, &group) in self.draft.keys.iter().zip(&self.of_keys) {
            if is_taken(group) {
                blend.keys.push(key.clone());
            }
        }
        for ((table, rows), groups) in self.draft.tables.iter().zip(&self.of_rows) {
            let taken = rows.iter().zip(groups).filter(|(_, group)| is_taken(**group));
            blend.tables.entry(table.clone()).or_default().extend(taken.map(|(row, _)| row.clone()));
        }
    }
}

/// The new model's keys and rows up to a group, and the old one's after it.
fn blend(old: &Grouped<'_>, new: &Grouped<'_>, reached: Group) -> Draft {
    let mut blend = Draft::default();
    old.add_to(&mut blend, |group| group > reached);
    new.add_to(&mut blend, |group| group <= reached);
    // A fleet may name an earlier one, so they keep the new model's order.
    let order: Vec<_> = new.draft.keys.iter().chain(&old.draft.keys).map(|(path, _)| path).collect();
    blend.keys.sort_by_cached_key(|(path, _)| order.iter().position(|listed| *listed == path));
    add_named_ageing_errors(&mut blend, new.draft);
    blend
}

/// New samples bring the ageing errors that they name and the old model lacks.
fn add_named_ageing_errors(blend: &mut Draft, new: &Draft) {
    let samples = [tables::COMPOSITIONS, length_tables::SIZES_AT_AGE].into_iter().flat_map(|table| blend.rows(table));
    let mut lacking: BTreeSet<&str> = samples.map(|row| row.cell("ageing_error")).collect();
    let is_tabled = |name: &str| blend.rows(tables::AGEING_ERROR).iter().any(|row| row.cell("name") == name);
    lacking.retain(|&name| !is_tabled(name) && !blend.has(&[top::AGEING_ERROR, name]));
    let rows = new.rows(tables::AGEING_ERROR).iter().filter(|row| lacking.contains(row.cell("name")));
    let rows: Vec<_> = rows.cloned().collect();
    let keys = new.keys.iter().filter(|(path, _)| path[0] == top::AGEING_ERROR && lacking.contains(path[1].as_str()));
    let keys: Vec<_> = keys.cloned().collect();
    blend.tables.entry(tables::AGEING_ERROR.into()).or_default().extend(rows);
    blend.keys.extend(keys);
}
