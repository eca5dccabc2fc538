//! The tables of a model, and the order in which they are read into it.

use std::collections::BTreeSet;

use super::cells::RowKeys;
use super::{ageing_error, catches, compositions, covariances, indices, measurements, removals};
use crate::formats::Sources;
use crate::formats::native::keys::{length_tables, tables, tag_tables, top};
use crate::formats::native::observations;
use crate::formats::native::tree::{Node, Value};
use crate::formats::table::{Axis, Table};
use crate::stock::{Ageing, Definition, Fleet, InputError, ObservationKind, SizeMethod};

const WEIGHTS_ADVICE: &str = "name a table of weight and fecundity at age or, for weights from growth, give [maturity]";

pub(super) struct Tables {
    catches: Table,
    /// Only a model whose weights come from growth can do without.
    pub weights: Option<Table>,
    indices: Option<Table>,
    compositions: Option<Table>,
    ageing_error: Option<Table>,
    projected_catches: Option<Table>,
    pub covariates: Option<Table>,
    covariances: Option<Table>,
    pub weight_samples: Option<Table>,
    discards: Option<Table>,
    length_compositions: Option<Table>,
    size_compositions: Option<Table>,
    total_discards: Option<Table>,
    mean_weights: Option<Table>,
    sizes_at_age: Option<Table>,
    pub tag_releases: Option<Table>,
    pub tag_recaptures: Option<Table>,
    pub morph_compositions: Option<Table>,
}

impl Tables {
    pub(super) fn read(root: &Node, sources: &mut Sources) -> Result<Self, InputError> {
        let node = root.required(top::TABLES)?;
        node.keys(&[tables::names(), length_tables::names(), tag_tables::names()].concat())?;
        let mut table = |node: &Node| {
            let table = read_table(node, sources)?;
            observations::screen(key_in_tables(node), table, sources)
        };
        let catches = table(node.required(tables::CATCHES)?)?;
        let weights = match root.optional(top::MATURITY) {
            Some(_) => node.maybe(tables::WEIGHTS, &mut table)?,
            None => Some(table(node.required(tables::WEIGHTS).map_err(|problem| problem.help(WEIGHTS_ADVICE))?)?),
        };
        Ok(Self {
            catches,
            weights,
            indices: node.maybe(tables::INDICES, &mut table)?,
            compositions: node.maybe(tables::COMPOSITIONS, &mut table)?,
            ageing_error: node.maybe(tables::AGEING_ERROR, &mut table)?,
            projected_catches: node.maybe(tables::PROJECTED_CATCHES, &mut table)?,
            covariates: node.maybe(tables::COVARIATES, &mut table)?,
            covariances: node.maybe(tables::COVARIANCES, &mut table)?,
            weight_samples: node.maybe(tables::WEIGHT_SAMPLES, &mut table)?,
            discards: node.maybe(tables::DISCARDS, &mut table)?,
            length_compositions: node.maybe(length_tables::LENGTH_COMPOSITIONS, &mut table)?,
            size_compositions: node.maybe(length_tables::SIZE_COMPOSITIONS, &mut table)?,
            total_discards: node.maybe(length_tables::TOTAL_DISCARDS, &mut table)?,
            mean_weights: node.maybe(length_tables::MEAN_WEIGHTS, &mut table)?,
            sizes_at_age: node.maybe(length_tables::SIZES_AT_AGE, &mut table)?,
            tag_releases: node.maybe(tag_tables::TAG_RELEASES, &mut table)?,
            tag_recaptures: node.maybe(tag_tables::TAG_RECAPTURES, &mut table)?,
            morph_compositions: node.maybe(tag_tables::MORPH_COMPOSITIONS, &mut table)?,
        })
    }

    /// Gives the fleets their observations, and the projection its fixed catches.
    pub(super) fn fill(
        &self,
        definition: &mut Definition,
        size_methods: &[SizeMethod],
        sources: &mut Sources,
    ) -> Result<(), InputError> {
        let Definition { calendar, dimensions, fleets, ageing, data_length_bins, projection, .. } = definition;
        let keys = RowKeys::new(fleets, calendar);
        catches::fill(&self.catches, &keys, fleets, calendar, &mut sources.warnings)?;
        if let Some(table) = &self.covariances {
            covariances::fill(table, &keys, fleets)?;
        }
        if let Some(table) = &self.indices {
            indices::fill(table, &keys, fleets, sources)?;
        }
        if let Some(table) = &self.discards {
            removals::fill(table, fleets, calendar, dimensions)?;
        }
        if let Some(table) = &self.ageing_error {
            ageing_error::fill(table, ageing, dimensions)?;
        }
        if let Some(table) = &self.compositions {
            ageing.bins = compositions::fill_ages(table, &keys, fleets, &ageing.errors)?;
        }
        if let Some(table) = &self.length_compositions {
            *data_length_bins = compositions::fill_lengths(table, &keys, fleets)?;
        }
        if let Some(table) = &self.size_compositions {
            compositions::fill_sizes(table, &keys, fleets, size_methods)?;
        }
        if let Some(table) = &self.total_discards {
            measurements::fill_discards(table, &keys, fleets, calendar)?;
        }
        if let Some(table) = &self.mean_weights {
            measurements::fill_mean_weights(table, &keys, fleets)?;
        }
        if let Some(table) = &self.sizes_at_age {
            measurements::fill_sizes_at_age(table, &keys, fleets, ageing, dimensions)?;
        }
        if let Some(table) = &self.projected_catches {
            projection.fixed = catches::projected(table, &keys)?;
        }
        note_missing_data(fleets, &mut sources.notes);
        note_unused_ageing_errors(fleets, ageing, &mut sources.notes);
        note_unused_size_methods(fleets, size_methods, &mut sources.notes);
        Ok(())
    }
}

fn key_in_tables(node: &Node) -> &str {
    node.key.trim_start_matches("tables.")
}

/// A list of files is read as one table.
pub(in crate::formats::native) fn read_table(node: &Node, sources: &mut Sources) -> Result<Table, InputError> {
    read_along(observations::axis_of(key_in_tables(node)), node, sources)
}

fn read_along(axis: Axis, node: &Node, sources: &mut Sources) -> Result<Table, InputError> {
    match &node.value {
        Value::File(path) => Table::read_along(axis, path, &node.origin, sources),
        Value::Rows(table) => Ok(table.clone()),
        Value::List(files) if !files.is_empty() => {
            let first = read_along(axis, &files[0], sources)?;
            files[1..].iter().try_fold(first, |table, file| table.above(read_along(axis, file, sources)?))
        }
        _ => Err(node.wrong("the name of a table's file, or a list of them")),
    }
}

fn table_of(kind: ObservationKind) -> &'static str {
    match kind {
        ObservationKind::Index => tables::INDICES,
        ObservationKind::Ages => tables::COMPOSITIONS,
        ObservationKind::Lengths => length_tables::LENGTH_COMPOSITIONS,
        ObservationKind::Discards => length_tables::TOTAL_DISCARDS,
        ObservationKind::MeanWeights => length_tables::MEAN_WEIGHTS,
        ObservationKind::SizesAtAge => length_tables::SIZES_AT_AGE,
        ObservationKind::SizeFrequencies => length_tables::SIZE_COMPOSITIONS,
    }
}

fn note_missing_data(fleets: &[Fleet], notes: &mut Vec<String>) {
    for fleet in fleets {
        let landing = fleet.catches.iter().filter(|catches| catches.bycatch.is_none());
        let catches = landing.filter(|catches| catches.records.is_empty()).map(|_| tables::CATCHES);
        let others = fleet.observed.iter().filter(|observed| observed.is_empty());
        for table in catches.chain(others.map(|observed| table_of(observed.kind()))) {
            notes.push(format!("\"{}\" is set up for {table}, but has no rows of them", fleet.name));
        }
    }
}

fn note_unused_size_methods(fleets: &[Fleet], methods: &[SizeMethod], notes: &mut Vec<String>) {
    for method in methods {
        if fleets.iter().flat_map(Fleet::size_frequencies).all(|sizes| sizes.method.name != method.name) {
            notes.push(format!("no size composition uses the method \"{}\"", method.name));
        }
    }
}

fn note_unused_ageing_errors(fleets: &[Fleet], ageing: &Ageing, notes: &mut Vec<String>) {
    let of_ages = fleets.iter().flat_map(Fleet::composition_rows).map(|row| row.ageing_error);
    let sizes_at_age = fleets.iter().filter_map(Fleet::sizes_at_age).flat_map(|sizes| &sizes.observations);
    let used: BTreeSet<usize> = of_ages.chain(sizes_at_age.map(|row| row.ageing_error)).flatten().collect();
    let mut unused = Vec::new();
    for (place, error) in ageing.errors.iter().enumerate() {
        if !used.contains(&place) {
            unused.push(error.name.as_str());
        }
    }
    if !unused.is_empty() {
        notes.push(format!("no composition uses these ageing errors: {}", unused.join(", ")));
    }
}
