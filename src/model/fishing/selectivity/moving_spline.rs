//! A cubic spline of log selectivity whose knots are parameters, so that each year has a spline of its own.

use autodiff::Array;

use super::grid::Grid;
use crate::stock::Spline;

/// `S(a) = exp(s(a) - m)`, as with fixed knots. The class at which the curve levels off, and the one from which it
/// starts under `from_first_knot`, follow each year's knots, as in Stock Synthesis 3.30.
pub(super) fn matrix<'g>(grid: &Grid<'_, 'g>, spline: &Spline) -> Array<'g> {
    let curve = YearlySplines::new(grid, spline);
    let positions = grid.positions();
    let last_class = positions.len() - 1;
    let position = grid.position();
    let first_knot = grid.in_every_class(curve.knots[0]);
    let last_knot = grid.in_every_class(curve.knots[curve.knots.len() - 1]);

    // Each class stands at its own position, or at that of the first class past the last knot if that is less.
    let last_position = grid.of_class(|_| positions[last_class]);
    let past_last_knot = (position - last_knot).select(position, last_position);
    let level_from = -grid.in_every_class((-past_last_knot).row_max(grid.classes()));
    let levelled = position.min(level_from);
    let mut ln_curve = curve.at(grid, levelled);

    let anchors: Vec<usize> = spline.anchor_ages.clone().collect();
    let anchor = if spline.by_mean {
        grid.columns(curve.at(grid, position), &anchors).row_sums(anchors.len()) / anchors.len() as f64
    } else {
        if spline.from_first_knot {
            // The maximum is taken from the last class before the first knot on.
            let before_first_knot = (first_knot - position).select(position, grid.of_class(|_| positions[0]));
            let anchored_from = grid.in_every_class(before_first_knot.row_max(grid.classes()));
            ln_curve = curve.at(grid, levelled.max(anchored_from));
        }
        grid.columns(ln_curve, &anchors).row_max(anchors.len())
    };

    let mut selectivity = (ln_curve - grid.in_every_class(anchor)).exp();
    if spline.from_first_knot {
        selectivity = (first_knot - position).select(grid.of_class(|_| 0.0), selectivity);
    }
    grid.with_floor(selectivity, &(spline.first_age..=last_class), 0.0)
}

/// For each knot, arrays with a value for each of the grid's years.
struct YearlySplines<'g> {
    knots: Vec<Array<'g>>,
    values: Vec<Array<'g>>,
    second_derivatives: Vec<Array<'g>>,
}

/// `below c(i - 1) + diagonal c(i) + above c(i + 1) = right`
#[derive(Clone, Copy)]
struct Equation<'g> {
    below: Array<'g>,
    diagonal: Array<'g>,
    above: Array<'g>,
    right: Array<'g>,
}

impl<'g> YearlySplines<'g> {
    /// The second derivatives `c` make the slopes on the two sides of each knot agree (Press et al. 2007, section 3.3).
    /// With `h(i)` the distance from a knot to the next:
    ///
    /// `h(i - 1) c(i - 1) / 6 + (h(i - 1) + h(i)) c(i) / 3 + h(i) c(i + 1) / 6 = chord(i) - chord(i - 1)`
    fn new(grid: &Grid<'_, 'g>, spline: &Spline) -> Self {
        let knots: Vec<_> = spline.moving_knots.iter().map(|knot| grid.by_year(knot)).collect();
        let values: Vec<_> = spline.values.iter().map(|value| grid.by_year(value)).collect();
        let [first_slope, last_slope] =
            Spline::SLOPES.map(|key| spline.slopes.get(key).map(|slope| grid.by_year(slope)));
        let zeros = grid.zeros();

        // The slope at an end stands in for the chord of a piece of no width.
        let mut widths = vec![zeros];
        let mut chords = vec![first_slope];
        for piece in 0..knots.len() - 1 {
            let width = knots[piece + 1] - knots[piece];
            widths.push(width);
            chords.push(Some((values[piece + 1] - values[piece]) / width));
        }
        widths.push(zeros);
        chords.push(last_slope);

        let equation = |knot: usize| match (chords[knot], chords[knot + 1]) {
            (Some(before), Some(after)) => Equation {
                below: widths[knot] / 6.0,
                diagonal: (widths[knot] + widths[knot + 1]) / 3.0,
                above: widths[knot + 1] / 6.0,
                right: after - before,
            },
            // An end with no given slope has no curvature.
            _ => Equation { below: zeros, diagonal: zeros + 1.0, above: zeros, right: zeros },
        };
        let second_derivatives = solve_tridiagonal((0..knots.len()).map(equation).collect());
        Self { knots, values, second_derivatives }
    }

    /// The splines at a matrix of positions. The end pieces run on outwards. At a share `p` of the way along a piece,
    /// with `q = 1 - p`:
    ///
    /// `s = q y(i) + p y(i + 1) + ((q^3 - q) c(i) + (p^3 - p) c(i + 1)) h(i)^2 / 6`
    fn at(&self, grid: &Grid<'_, 'g>, position: Array<'g>) -> Array<'g> {
        // The value at the first (0) or the second (1) end of the piece that holds each position.
        let at_end = |by_knot: &[Array<'g>], end: usize| {
            let mut chosen = grid.in_every_class(by_knot[end]);
            for piece in 1..self.knots.len() - 1 {
                let past_start = position - grid.in_every_class(self.knots[piece]);
                chosen = past_start.select(grid.in_every_class(by_knot[piece + end]), chosen);
            }
            chosen
        };
        let start = at_end(&self.knots, 0);
        let width = at_end(&self.knots, 1) - start;
        let along = (position - start) / width;
        let from_end = |end: usize, share: Array<'g>| {
            let bend = (share.square() - 1.0) * at_end(&self.second_derivatives, end) * width.square() / 6.0;
            share * (at_end(&self.values, end) + bend)
        };
        from_end(0, 1.0 - along) + from_end(1, along)
    }
}

/// Eliminates forwards and substitutes backwards (Press et al. 2007, section 2.4).
fn solve_tridiagonal(mut equations: Vec<Equation<'_>>) -> Vec<Array<'_>> {
    for row in 1..equations.len() {
        let previous = equations[row - 1];
        let equation = &mut equations[row];
        let factor = equation.below / previous.diagonal;
        equation.diagonal = equation.diagonal - factor * previous.above;
        equation.right = equation.right - factor * previous.right;
    }
    let mut solution: Vec<Array> = Vec::new();
    for equation in equations.iter().rev() {
        let right = solution.last().map_or(equation.right, |&next| equation.right - equation.above * next);
        solution.push(right / equation.diagonal);
    }
    solution.reverse();
    solution
}
