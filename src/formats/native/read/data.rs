//! The tables of a model, and the order in which they are read into it.

use super::cells::RowKeys;
use super::{ageing_error, catches, compositions, covariances, indices, removals};
use crate::formats::Sources;
use crate::formats::native::keys::tables;
use crate::formats::native::observations;
use crate::formats::native::tree::{Node, Value};
use crate::formats::table::Table;
use crate::stock::{Ageing, Calendar, Dimensions, Fleet, InputError, Projection};

pub(super) struct Tables {
    catches: Table,
    pub weights: Table,
    indices: Option<Table>,
    compositions: Option<Table>,
    ageing_error: Option<Table>,
    projected_catches: Option<Table>,
    pub covariates: Option<Table>,
    covariances: Option<Table>,
    pub weight_samples: Option<Table>,
    discards: Option<Table>,
}

impl Tables {
    pub(super) fn read(node: &Node, sources: &mut Sources) -> Result<Self, InputError> {
        node.keys(&tables::names())?;
        let mut table = |node: &Node| {
            let table = read_table(node, sources)?;
            observations::screen(node.key.trim_start_matches("tables."), table, sources)
        };
        Ok(Self {
            catches: table(node.required(tables::CATCHES)?)?,
            weights: table(node.required(tables::WEIGHTS)?)?,
            indices: node.maybe(tables::INDICES, &mut table)?,
            compositions: node.maybe(tables::COMPOSITIONS, &mut table)?,
            ageing_error: node.maybe(tables::AGEING_ERROR, &mut table)?,
            projected_catches: node.maybe(tables::PROJECTED_CATCHES, &mut table)?,
            covariates: node.maybe(tables::COVARIATES, &mut table)?,
            covariances: node.maybe(tables::COVARIANCES, &mut table)?,
            weight_samples: node.maybe(tables::WEIGHT_SAMPLES, &mut table)?,
            discards: node.maybe(tables::DISCARDS, &mut table)?,
        })
    }

    /// Gives the fleets their observations and the projection its fixed catches.
    pub(super) fn fill(
        &self,
        fleets: &mut [Fleet],
        projection: &mut Projection,
        calendar: &Calendar,
        dimensions: &Dimensions,
        sources: &mut Sources,
    ) -> Result<Ageing, InputError> {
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
        let mut ageing = Ageing::default();
        if let Some(table) = &self.ageing_error {
            ageing.errors = ageing_error::read(table, dimensions)?;
        }
        if let Some(table) = &self.compositions {
            ageing.bins =
                compositions::fill(table, &keys, fleets, &ageing.errors)?.into_iter().map(|age| age as f64).collect();
        }
        if let Some(table) = &self.projected_catches {
            projection.fixed = catches::projected(table, &keys)?;
        }
        note_missing_data(fleets, &mut sources.notes);
        note_unused_ageing_errors(fleets, &ageing, &mut sources.notes);
        Ok(ageing)
    }
}

/// A list of files is read as one table.
pub(in crate::formats::native) fn read_table(node: &Node, sources: &mut Sources) -> Result<Table, InputError> {
    match &node.value {
        Value::File(path) => Table::read(path, &node.origin, sources),
        Value::Rows(table) => Ok(table.clone()),
        Value::List(files) if !files.is_empty() => {
            let first = read_table(&files[0], sources)?;
            files[1..].iter().try_fold(first, |table, file| table.above(read_table(file, sources)?))
        }
        _ => Err(node.wrong("the name of a table's file, or a list of them")),
    }
}

fn note_missing_data(fleets: &[Fleet], notes: &mut Vec<String>) {
    for fleet in fleets {
        let is_empty = [
            (tables::CATCHES, fleet.catches.as_ref().is_some_and(|catches| catches.records.is_empty())),
            (tables::INDICES, fleet.index().is_some_and(|index| index.observations.is_empty())),
            (tables::COMPOSITIONS, fleet.compositions().is_some_and(|ages| ages.observations.is_empty())),
        ];
        for (table, is_empty) in is_empty {
            if is_empty {
                notes.push(format!("\"{}\" is set up for {table}, but has no rows of them", fleet.name));
            }
        }
    }
}

fn note_unused_ageing_errors(fleets: &[Fleet], ageing: &Ageing, notes: &mut Vec<String>) {
    let mut unused = Vec::new();
    for (place, error) in ageing.errors.iter().enumerate() {
        if fleets.iter().flat_map(Fleet::composition_rows).all(|row| row.ageing_error != Some(place)) {
            unused.push(error.name.as_str());
        }
    }
    if !unused.is_empty() {
        notes.push(format!("no composition uses these ageing errors: {}", unused.join(", ")));
    }
}
