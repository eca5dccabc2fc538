//! The stages from one model to another.

use std::collections::BTreeSet;

use super::changes::{self, Change};
use super::draft::Draft;
use super::groups::{Group, Pair};
use crate::formats::native::files;
use crate::stock::{Fleet, Stock};

pub struct Stage {
    pub name: String,
    /// From the stage before.
    pub changes: Vec<Change>,
    /// The names and contents of its files.
    pub files: Vec<(String, String)>,
}

/// The first is the old model, and the last the new. A group with no changes has no stage.
pub fn between(old: &Stock, new: &Stock) -> Vec<Stage> {
    let (renamed, names) = with_new_names(old, new);
    let old = &renamed;
    let pair = Pair::new(old, new);
    let of_keys =
        pair.drafts.each_ref().map(|draft| draft.keys.iter().map(|(path, _)| pair.of_key(path)).collect::<Vec<_>>());
    let rows = pair
        .drafts
        .iter()
        .flat_map(|draft| &draft.tables)
        .flat_map(|(table, rows)| rows.iter().map(|row| pair.of_row(table, row)));
    let groups: BTreeSet<Group> = of_keys.iter().flatten().copied().chain(rows).collect();
    let (mut stages, mut before) =
        (vec![Stage { name: "old model".into(), changes: names, files: files(old) }], Draft::new(old));
    for group in groups {
        let draft = blend(&pair, &of_keys, group);
        let changes = changes::between(&before, &draft);
        if !changes.is_empty() {
            stages.push(Stage { name: pair.name(group), changes, files: draft.files() });
        }
        before = draft;
    }
    if let [_, .., last] = &mut stages[..] {
        last.files = files(new);
    }
    stages
}

/// The old model, with the new name of each fleet that differs only in letter case, or that has a row of the same data.
fn with_new_names(old: &Stock, new: &Stock) -> (Stock, Vec<Change>) {
    let (mut definition, mut changes) = (old.clone().into_definition(), Vec::new());
    let marks = |fleet: &Fleet| {
        let catches = fleet.catches.iter().flat_map(|own| own.taken()).map(|row| (row.year, vec![row.amount]));
        let indices = fleet.index_rows().filter(|row| row.used).map(|row| (row.year, vec![row.value]));
        let ages = fleet.composition_rows().map(|row| (row.year, row.amounts.clone()));
        catches.chain(indices).chain(ages).collect::<Vec<_>>()
    };
    for theirs in &new.fleets {
        let (is_known, rows) = (definition.fleets.iter().any(|own| own.name == theirs.name), marks(theirs));
        let mut gone = definition
            .fleets
            .iter_mut()
            .filter(|own| !is_known && new.fleets.iter().all(|other| other.name != own.name));
        if let Some(own) = gone.find(|own| {
            own.name.to_lowercase() == theirs.name.to_lowercase() || marks(own).iter().any(|row| rows.contains(row))
        }) {
            changes.push(Change { input: format!("fleet {}", own.name), change: format!("renamed {}", theirs.name) });
            own.name = theirs.name.clone();
        }
    }
    Stock::new(definition).map_or_else(|_| (old.clone(), Vec::new()), |renamed| (renamed, changes))
}

/// The new model's keys and rows up to a group, and the old one's after it.
fn blend(pair: &Pair<'_>, of_keys: &[Vec<Group>; 2], reached: Group) -> Draft {
    let mut blend = Draft::default();
    for (is_new, (draft, groups)) in [false, true].into_iter().zip(pair.drafts.iter().zip(of_keys)) {
        let is_taken = |group: Group| (group <= reached) == is_new;
        blend
            .keys
            .extend(draft.keys.iter().zip(groups).filter(|(_, group)| is_taken(**group)).map(|(key, _)| key.clone()));
        for (table, rows) in &draft.tables {
            let taken = rows.iter().filter(|row| is_taken(pair.of_row(table, row)));
            blend.tables.entry(table.clone()).or_default().extend(taken.cloned());
        }
    }
    // A fleet may name an earlier one, so they keep the new model's order.
    let order: Vec<_> = pair.drafts[1].keys.iter().chain(&pair.drafts[0].keys).map(|(path, _)| path).collect();
    blend.keys.sort_by_cached_key(|(path, _)| order.iter().position(|own| *own == path));
    add_named_ageing_errors(&mut blend, &pair.drafts[1]);
    blend
}

/// New compositions bring the ageing errors that they name and the old model lacks.
fn add_named_ageing_errors(blend: &mut Draft, new: &Draft) {
    let is_named = |name: &str| blend.rows("compositions").iter().any(|row| row.cell("ageing_error") == name);
    let is_known = |name: &str| blend.rows("ageing_error").iter().any(|row| row.cell("name") == name);
    let lacking =
        new.rows("ageing_error").iter().filter(|row| is_named(row.cell("name")) && !is_known(row.cell("name")));
    let lacking: Vec<_> = lacking.cloned().collect();
    blend.tables.entry("ageing_error".into()).or_default().extend(lacking);
}
