//! Selectivity at each age that walks from year to year.

use autodiff::Array;

use super::grid::Grid;
use crate::model::parameters::recorded::gather_or_zero;
use crate::stock::{Stock, Year, YearlyWalk};

/// How many changes have taken effect by a year.
pub(super) fn changes_by(stock: &Stock, walk: &YearlyWalk, year: Year) -> usize {
    let years = walk.changes.values().filter_map(|own| stock.parameters[own.base].shape.years()).flatten();
    years.filter(|&own| own <= year).count()
}

pub(super) fn matrix<'g>(grid: &Grid<'_, 'g>, walk: &YearlyWalk) -> Array<'g> {
    let (graph, width) = (grid.graph, walk.ln_at_age.len());
    let parts = walk.ln_at_age.values().chain(walk.changes.values()).map(|own| grid.values.natural(own.base));
    let steps = graph.concat(&parts.collect::<Vec<_>>());
    let (stages, youngest) = (steps.len() / width, walk.ln_at_age.keys().next().copied().unwrap_or(0));
    // A row of stages for each age.
    let by_age = (0..width).flat_map(|age| (0..stages).map(move |stage| stage * width + age));
    let heights = steps.gather(&by_age.collect::<Vec<_>>()).row_cumsum(stages).exp();
    let place = |stage: usize, age: usize| (age - youngest).min(width - 1) * stages + stage;

    // Each held age is as high as the stage before's mean, so the means follow a linear recursion from 1.
    let (count, held) = ((grid.ages() - walk.first_age) as f64, youngest - walk.first_age);
    let sum = |stage: usize| (youngest..grid.ages()).map(|age| (place(stage, age), 1.0 / count)).collect();
    let own = heights.linear(&(0..stages).map(sum).collect::<Vec<_>>());
    let mut means = vec![graph.scalar(1.0)];
    for stage in 0..stages {
        means.push(if held == 0 { own.at(stage) } else { own.at(stage) + means[stage] * (held as f64 / count) });
    }
    let means = graph.concat(&means);

    let rows: Vec<usize> = grid.years.iter().map(|&year| changes_by(grid.stock, walk, year)).collect();
    let source = |(row, age): (usize, usize)| {
        (age >= walk.first_age).then(|| if age < youngest { heights.len() + rows[row] } else { place(rows[row], age) })
    };
    let scales = 1.0 / means.gather(&rows.iter().map(|stage| stage + 1).collect::<Vec<_>>());
    gather_or_zero(graph.concat(&[heights, means]), grid.cells(grid.ages()).map(source)) * grid.spread(scales)
}
