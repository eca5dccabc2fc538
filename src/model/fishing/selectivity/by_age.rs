//! The forms that have a parameter for each age.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use autodiff::Array;

use super::grid::Grid;
use crate::model::parameters::recorded::gather_or_zero;
use crate::stock::{AgeEntries, Entry, SelectivityForm, Varying};

/// The logits are shifted so that their greatest is the first of these, or their mean the second.
const TOP_LOGITS: (f64, f64) = (9.0, 8.0);

/// The parameter in force at each listed age. `other` is the other sex's form.
pub(super) fn resolve<'a>(
    entries: &'a BTreeMap<usize, Entry>,
    other: &'a SelectivityForm,
) -> Vec<(usize, &'a Varying)> {
    let mut resolved: Vec<(usize, &Varying)> = Vec::new();
    for (&age, entry) in entries {
        let entry = match (entry, other) {
            (Entry::OtherSex, SelectivityForm::ByAge { entries, .. }) => entries.get(&age).unwrap_or(entry),
            _ => entry,
        };
        let parameter = if let Entry::Own(own) = entry { Some(own) } else { resolved.last().map(|&(_, last)| last) };
        resolved.extend(parameter.map(|parameter| (age, parameter)));
    }
    resolved
}

pub(super) fn matrix<'g>(
    grid: &Grid<'_, 'g>,
    kind: AgeEntries,
    mut listed: Vec<(usize, &Varying)>,
    ages: &RangeInclusive<usize>,
    mean_ages: Option<&RangeInclusive<usize>>,
) -> Array<'g> {
    // The curve is level between entries, so it is worked out only at them, and for a walk at age 0.
    let mut columns = Vec::new();
    if kind == AgeEntries::Steps {
        listed.retain(|(_, step)| {
            let base = &grid.stock.parameters[step.base];
            base.is_estimated() || base.values[0] != 0.0 || step.varies()
        });
        columns.push(grid.graph.constant(&vec![0.0; grid.years.len()]));
    }
    let leading = columns.len();
    columns.extend(listed.iter().map(|(_, parameter)| grid.course(parameter)));
    let level_of = |age: usize| (leading + listed.iter().filter(|&&(from, _)| from <= age).count()).saturating_sub(1);
    let (levels, mut values) = (columns.len(), grid.beside(&columns));
    if kind == AgeEntries::Steps {
        values = values.row_cumsum(levels);
    }
    let anchor = match mean_ages.map(|ages| ages.clone().map(level_of).collect::<Vec<_>>()) {
        Some(places) => grid.columns(values, &places).row_sums(places.len()) / places.len() as f64,
        None => values.row_max(levels),
    };
    let relative = values - anchor.repeat_each(levels);
    let curve = match kind {
        AgeEntries::Steps => relative.exp(),
        AgeEntries::Values => values,
        AgeEntries::Logits => (relative + if mean_ages.is_some() { TOP_LOGITS.1 } else { TOP_LOGITS.0 }).logistic(),
    };
    let places = grid.cells(grid.ages()).map(|(row, age)| ages.contains(&age).then(|| row * levels + level_of(age)));
    gather_or_zero(curve, places)
}
