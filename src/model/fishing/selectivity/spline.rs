//! Log selectivity as a cubic spline, which is linear in the values at its knots and the slopes at its ends.

use autodiff::Array;
use nalgebra::{DMatrix, RowDVector};

use super::grid::Grid;
use super::moving_spline;
use crate::stock::Spline;

/// `S(a) = exp(s(a) - m)`, where `s` is the spline and `m` is its maximum or mean over `anchor_ages`. It is level from
/// the first age or length bin past the last knot, as in Stock Synthesis 3.30.
pub(super) fn matrix<'g>(grid: &Grid<'_, 'g>, spline: &Spline) -> Array<'g> {
    if !spline.moving_knots.is_empty() {
        return moving_spline::matrix(grid, spline);
    }
    let slopes = Spline::SLOPES.map(|key| spline.slopes.get(key));
    let zeros = grid.zeros();
    let mut columns: Vec<_> = spline.values.iter().map(|value| grid.by_year(value)).collect();
    columns.extend(slopes.map(|slope| slope.map_or(zeros, |slope| grid.by_year(slope))));
    let basis =
        Basis { knots: &spline.knots, has_first_slope: slopes[0].is_some(), has_last_slope: slopes[1].is_some() };
    let positions = grid.positions();
    let weights = basis.weights(&positions);
    let ln_curve = grid.side_by_side(&columns).map_rows(columns.len(), &[weights], &vec![0; grid.years.len()]);
    let anchored = grid.anchored(ln_curve, &spline.anchor_ages, spline.by_mean);

    let past_last_knot = positions.partition_point(|&position| position <= spline.knots[spline.knots.len() - 1]);
    let level_from = past_last_knot.clamp(spline.first_age, grid.classes() - 1);
    let covered = spline.first_age..=level_from;
    // Far outside its knots the cubic may overflow, so it is levelled first.
    grid.with_floor(grid.levelled(anchored, &covered).exp(), &covered, 0.0)
}

/// The spline as a linear function of its terms, which are the value at each knot and then the slope at each end. Each
/// row vector holds the coefficients of those terms. An end with no given slope has no curvature.
struct Basis<'a> {
    knots: &'a [f64],
    has_first_slope: bool,
    has_last_slope: bool,
}

impl Basis<'_> {
    fn terms(&self) -> usize {
        self.knots.len() + Spline::SLOPES.len()
    }

    /// One term alone.
    fn term(&self, place: usize) -> RowDVector<f64> {
        RowDVector::from_fn(self.terms(), |_, column| f64::from(column == place))
    }

    /// `h(i)`, the distance from a knot to the next.
    fn width(&self, piece: usize) -> f64 {
        self.knots[piece + 1] - self.knots[piece]
    }

    /// `(y(i + 1) - y(i)) / h(i)`
    fn chord_slope(&self, piece: usize) -> RowDVector<f64> {
        (self.term(piece + 1) - self.term(piece)) / self.width(piece)
    }

    /// A row for the second derivative `c` at each knot. The slopes of the pieces on the two sides of a knot agree, so
    /// (Press et al. 2007, section 3.3)
    ///
    /// `h(i - 1) c(i - 1) / 6 + (h(i - 1) + h(i)) c(i) / 3 + h(i) c(i + 1) / 6 = chord(i) - chord(i - 1)`
    fn second_derivatives(&self) -> DMatrix<f64> {
        let count = self.knots.len();
        let mut system = DMatrix::zeros(count, count);
        let mut slope_changes = DMatrix::zeros(count, self.terms());
        for knot in 0..count {
            let is_first = knot == 0;
            let is_last = knot == count - 1;
            if (is_first && !self.has_first_slope) || (is_last && !self.has_last_slope) {
                system[(knot, knot)] = 1.0;
                continue;
            }
            for neighbour in [knot.checked_sub(1), (!is_last).then_some(knot + 1)].into_iter().flatten() {
                let width = self.width(knot.min(neighbour));
                system[(knot, neighbour)] = width / 6.0;
                system[(knot, knot)] += width / 3.0;
            }
            let slope_before = if is_first { self.term(count) } else { self.chord_slope(knot - 1) };
            let slope_after = if is_last { self.term(count + 1) } else { self.chord_slope(knot) };
            slope_changes.set_row(knot, &(slope_after - slope_before));
        }
        system.lu().solve(&slope_changes).unwrap_or_else(|| DMatrix::from_element(count, self.terms(), f64::NAN))
    }

    /// What each term adds at each age or length, term by term. The end pieces run on outwards. At a share `p` of the way
    /// along a piece, with `q = 1 - p`:
    ///
    /// `s = q y(i) + p y(i + 1) + ((q^3 - q) c(i) + (p^3 - p) c(i + 1)) h(i)^2 / 6`
    fn weights(&self, positions: &[f64]) -> Vec<f64> {
        let second_derivatives = self.second_derivatives();
        let inner_knots = &self.knots[1..self.knots.len() - 1];
        let mut rows = Vec::new();
        for &position in positions {
            let piece = inner_knots.partition_point(|&knot| knot <= position);
            let width = self.width(piece);
            let along = (position - self.knots[piece]) / width;
            let from_knot = |knot: usize, share: f64| {
                self.term(knot) * share + second_derivatives.row(knot) * ((share.powi(3) - share) * width.powi(2) / 6.0)
            };
            rows.push(from_knot(piece, 1.0 - along) + from_knot(piece + 1, along));
        }
        DMatrix::from_rows(&rows).as_slice().to_vec()
    }
}
