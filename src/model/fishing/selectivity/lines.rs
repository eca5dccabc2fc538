//! Selectivity at length as straight lines between knots, as in Stock Synthesis 3.30.

use std::ops::RangeInclusive;

use autodiff::Array;

use super::grid::Grid;
use crate::stock::Varying;

/// The log selectivity from which the first line rises, before the curve is anchored.
const FIRST_LN_SELECTIVITY: f64 = -10.0;
/// Makes a line between two knots at the same length a step.
const LEAST_WIDTH: f64 = 1e-12;

/// The line from `(x0, y0)` to `(x1, y1)` adds `(y1 - y0) (x - x0) / (x1 - x0)`, with `x` held between its ends.
fn through<'g>(at: Array<'g>, points: &[(Array<'g>, Array<'g>)]) -> Array<'g> {
    let least_width = at.graph().scalar(LEAST_WIDTH);
    let mut curve = points[0].1;
    for pair in points.windows(2) {
        let (start, at_start) = pair[0];
        let (end, at_end) = pair[1];
        let along = (at.min(end).max(start) - start) / (end - start).max(least_width);
        curve = curve + (at_end - at_start) * along;
    }
    curve
}

/// Selectivity at the lower edge of each bin, from 0 at a length of 0.
pub(super) fn matrix<'g>(grid: &Grid<'_, 'g>, knots: &[Varying], values: &[Varying]) -> Array<'g> {
    let parameter = |varying: &Varying| grid.in_every_class(grid.by_year(varying));
    let zero = grid.graph.scalar(0.0);
    let mut points = vec![(zero, zero)];
    points.extend(knots.iter().zip(values).map(|(knot, value)| (parameter(knot), parameter(value))));
    through(grid.of_class(|bin| grid.stock.dimensions.length_bins[bin]), &points)
}

/// `S(l) = exp(x(l) - m)`, where the lines give `x`, and `m` is its mean over `mean_bins` or else its maximum.
pub(super) fn log_matrix<'g>(
    grid: &Grid<'_, 'g>,
    knots: &[f64],
    values: &[Varying],
    mean_bins: Option<&RangeInclusive<usize>>,
) -> Array<'g> {
    let graph = grid.graph;
    let first_midpoint = grid.positions()[0];
    let mut points = Vec::new();
    if knots[0] > first_midpoint {
        points.push((graph.scalar(first_midpoint), graph.scalar(FIRST_LN_SELECTIVITY)));
    }
    for (&knot, value) in knots.iter().zip(values) {
        points.push((graph.scalar(knot), grid.in_every_class(grid.by_year(value))));
    }
    let all_bins = 0..=grid.classes() - 1;
    let mut ln_curve = through(grid.position(), &points);
    if grid.stock.compatibility.one_line_per_bin {
        ln_curve = with_lagging_lines(grid, ln_curve, knots, values);
    }
    grid.anchored(ln_curve, mean_bins.unwrap_or(&all_bins), mean_bins.is_some()).exp()
}

/// Each bin moves on from the line of the bin before by at most one knot. One that then lies past its line's end has
/// that line extended to it, in place of its value in `ln_curve`.
fn with_lagging_lines<'g>(grid: &Grid<'_, 'g>, ln_curve: Array<'g>, knots: &[f64], values: &[Varying]) -> Array<'g> {
    let mut columns = Vec::new();
    let mut end = 0;
    for (bin, midpoint) in grid.positions().into_iter().enumerate() {
        end += usize::from(knots.get(end).is_some_and(|&knot| midpoint >= knot));
        if knots.get(end).is_none_or(|&knot| midpoint <= knot) {
            columns.push(grid.columns(ln_curve, &[bin]));
            continue;
        }
        let along = (midpoint - knots[end - 1]) / (knots[end] - knots[end - 1]);
        columns.push(grid.by_year(&values[end - 1]) * (1.0 - along) + grid.by_year(&values[end]) * along);
    }
    grid.side_by_side(&columns)
}
