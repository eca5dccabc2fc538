//! The forms that have a parameter for each age, as in Stock Synthesis 3.30 (Methot and Wetzel 2013).

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use autodiff::Array;

use super::grid::Grid;
use crate::model::parameters::recorded::gather_or_zero;
use crate::model::parameters::time_variation::level_in;
use crate::stock::{AgeEntries, END_CODE, Entry, SelectivityForm, Stock, Varying, Year};

/// Stock Synthesis shifts the logits so that the greatest is this.
const GREATEST_LOGIT: f64 = 9.0;
/// Under `mean_ages`, Stock Synthesis shifts the logits so that their mean is this.
const MEAN_LOGIT: f64 = 8.0;

/// The parameter in force at each listed age. `other_sex` is the form that an entry may take its parameter from.
pub(super) fn resolve<'a>(
    entries: &'a BTreeMap<usize, Entry>,
    other_sex: &'a SelectivityForm,
) -> Vec<(usize, &'a Varying)> {
    let mut resolved: Vec<(usize, &Varying)> = Vec::new();
    for (&age, entry) in entries {
        let entry = match (entry, other_sex) {
            (Entry::OtherSex, SelectivityForm::ByAge { entries, .. }) => entries.get(&age).unwrap_or(entry),
            _ => entry,
        };
        let previous = resolved.last().map(|&(_, previous)| previous);
        if let Some(parameter) = entry.parameter().or(previous) {
            resolved.push((age, parameter));
        }
    }
    resolved
}

/// With the anchor `m`, which is the maximum of `x` or its mean over `mean_ages`:
///
/// | Entries | `x(a)` | `S(a)` |
/// |---|---|---|
/// | Steps | The sum of the steps up to `a` | `exp(x(a) - m)` |
/// | Logits | The parameter | `logistic(9 + x(a) - m)`, with 8 in place of 9 under `mean_ages` |
/// | Values | The parameter | `x(a)` |
///
/// `S` is 0 outside `ages`. It is level between the listed ages, so it is worked out only once for each run of ages.
pub(super) fn matrix<'g>(
    grid: &Grid<'_, 'g>,
    kind: AgeEntries,
    mut listed: Vec<(usize, &Varying)>,
    ages: &RangeInclusive<usize>,
    mean_ages: Option<&RangeInclusive<usize>>,
) -> Array<'g> {
    let mut columns = Vec::new();
    if kind == AgeEntries::Steps {
        if listed.iter().all(|(_, step)| grid.has_value(step).is_none()) {
            listed.retain(|(_, step)| !is_always_zero(grid.stock, step));
        }
        // The walk starts from 0 at age 0.
        columns.push(grid.zeros());
    }
    let leading = columns.len();
    for (_, parameter) in &listed {
        let column = grid.by_year(parameter);
        columns.push(match (grid.has_value(parameter), columns.last()) {
            (Some(has_value), Some(&age_before)) => has_value.select(column, age_before),
            _ => column,
        });
    }
    let runs = columns.len();
    let run_of = |age: usize| (leading + listed.iter().filter(|&&(from, _)| from <= age).count()).saturating_sub(1);

    let mut values = grid.side_by_side(&columns);
    if kind == AgeEntries::Steps {
        values = values.row_cumsum(runs);
    }
    let anchor = match mean_ages {
        Some(mean_ages) => {
            let averaged: Vec<usize> = mean_ages.clone().map(run_of).collect();
            grid.columns(values, &averaged).row_sums(averaged.len()) / averaged.len() as f64
        }
        None => values.row_max(runs),
    };
    let relative = values - anchor.repeat_each(runs);
    let by_run = match kind {
        AgeEntries::Steps => relative.exp(),
        AgeEntries::Logits => (relative + if mean_ages.is_some() { MEAN_LOGIT } else { GREATEST_LOGIT }).logistic(),
        AgeEntries::Values => values,
    };
    let layout = grid.with_columns(runs);
    let first_age =
        |&year: &Year| if kind == AgeEntries::Steps { first_selected(grid.stock, &listed, ages, year) } else { 0 };
    let first_ages: Vec<usize> = grid.years.iter().map(first_age).collect();
    let place = |(row, age): (usize, usize)| {
        (ages.contains(&age) && age >= first_ages[row]).then(|| layout.place(row, run_of(age)))
    };
    gather_or_zero(by_run, grid.layout().cells().map(place))
}

/// The first of `ages` whose step is not [`END_CODE`] in a year. A walk that starts at age 0 has no such ages.
fn first_selected(stock: &Stock, listed: &[(usize, &Varying)], ages: &RangeInclusive<usize>, year: Year) -> usize {
    let is_code = |step: &Varying| stock.parameters[level_in(step, year)].values[0] == END_CODE;
    let is_unselected = |age: usize| listed.iter().any(|&(listed_age, step)| listed_age == age && is_code(step));
    ages.clone().find(|&age| !is_unselected(age)).unwrap_or(ages.end() + 1)
}

fn is_always_zero(stock: &Stock, step: &Varying) -> bool {
    let base = &stock.parameters[step.base];
    !base.is_estimated() && base.values[0] == 0.0 && !step.varies()
}
