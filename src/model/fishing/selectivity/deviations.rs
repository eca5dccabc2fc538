//! Deviations of selectivity by year, and by age or length (Xu et al. 2019).

use autodiff::Array;

use super::grid::{Grid, YearsByAges};
use crate::model::parameters::recorded::{RecordedParameters, gather_or_zero, place_of};
use crate::stock::{Dimension, Extension, ParameterShape, SelectivityDeviations, Year};

/// The one SD of all `ages`, or one for each.
pub fn deviation_sds<'g>(
    values: &RecordedParameters<'g>,
    deviations: &SelectivityDeviations,
    ages: usize,
) -> Array<'g> {
    let youngest = values.natural(deviations.sd);
    let mut sds = vec![youngest];
    sds.extend(deviations.older_sd.iter().map(|&id| values.natural(id)));
    if sds.len() > 1 {
        sds.resize(ages, sds[sds.len() - 1]);
    }
    youngest.graph().concat(&sds)
}

/// What multiplies selectivity: `exp(sd(a) e(y, a))` for the deviations `e`, and 1 at the ages that have none. A year
/// outside the series has an `e` of 0, that of the nearest year, or the mean over the years.
fn multipliers<'g>(grid: &Grid<'_, 'g>, deviations: &SelectivityDeviations) -> Array<'g> {
    let ParameterShape::YearsByAges(years, ages) = &grid.stock.parameters[deviations.values].shape else {
        unreachable!("a checked stock has selectivity deviations by year and age")
    };
    let rows = years.clone().count();
    let columns = ages.clone().count();
    // The row after the last holds the means.
    let layout = YearsByAges::new(rows + 1, columns);
    let sds = deviation_sds(grid.values, deviations, columns);
    let mut effects = grid.values.natural(deviations.values) * if sds.len() == 1 { sds } else { sds.tile(rows) };
    if deviations.before == Extension::Mean || deviations.after == Extension::Mean {
        let mean_of = |column: usize| (0..rows).map(|row| (layout.place(row, column), 1.0 / rows as f64)).collect();
        let means = effects.linear(&(0..columns).map(mean_of).collect::<Vec<_>>());
        effects = grid.graph.concat(&[effects, means]);
    }

    let row_of = |year: Year| {
        let is_before = year < *years.start();
        let outside = match if is_before { deviations.before } else { deviations.after } {
            Extension::Zero => None,
            Extension::Nearest if is_before => Some(0),
            Extension::Nearest => Some(rows - 1),
            Extension::Mean => Some(rows),
        };
        place_of(grid.stock, deviations.values, year).or(outside)
    };
    // The series counts ages from 0, and length bins from 1.
    let first_class = usize::from(grid.along == Dimension::Length);
    let place = |(row, class): (usize, usize)| {
        let row = row_of(grid.years[row])?;
        let number = first_class + class;
        ages.contains(&number).then(|| layout.place(row, number - ages.start()))
    };
    gather_or_zero(effects, grid.layout().cells().map(place)).exp()
}

/// Multiplies each sex's matrix by the effect of any deviations.
pub(super) fn apply<'g>(grid: &Grid<'_, 'g>, deviations: Option<&SelectivityDeviations>, sexes: &mut [Array<'g>]) {
    let idle = &grid.stock.compatibility.idle_length_deviations;
    let Some(deviations) = deviations.filter(|deviations| !idle.contains(&deviations.values)) else { return };
    let multipliers = multipliers(grid, deviations);
    for matrix in sexes {
        *matrix = *matrix * multipliers;
    }
}
