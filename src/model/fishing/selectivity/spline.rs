//! Log selectivity as a cubic spline, which is linear in the values at its knots and the slopes at its ends.

use autodiff::Array;
use nalgebra::{DMatrix, RowDVector};

use super::grid::Grid;
use crate::stock::Spline;

pub(super) fn matrix<'g>(grid: &Grid<'_, 'g>, spline: &Spline) -> Array<'g> {
    let slopes = Spline::SLOPES.map(|key| spline.slopes.get(key));
    let zeros = grid.graph.constant(&vec![0.0; grid.years.len()]);
    let mut columns: Vec<_> = spline.values.iter().map(|value| grid.course(value)).collect();
    columns.extend(slopes.map(|slope| slope.map_or(zeros, |slope| grid.course(slope))));
    let weights = weights(&spline.knots, slopes.map(|slope| slope.is_some()), grid.ages());
    let logs = grid.beside(&columns).map_rows(columns.len(), &[weights], &vec![0; grid.years.len()]);
    let anchor_ages: Vec<usize> = spline.anchor_ages.clone().collect();
    let (anchors, count) = (grid.columns(logs, &anchor_ages), anchor_ages.len());
    let anchor = if spline.by_mean { anchors.row_sums(count) / count as f64 } else { anchors.row_max(count) };
    let level_from =
        (spline.knots[spline.knots.len() - 1] as usize).saturating_add(1).clamp(spline.first_age, grid.ages() - 1);
    grid.confined((logs - grid.spread(anchor)).exp(), &(spline.first_age..=level_from), 0.0)
}

/// A row for each knot's value and then each end's slope, with what it adds at each age. The end pieces run on outwards.
fn weights(knots: &[f64], has_slope: [bool; 2], ages: usize) -> Vec<f64> {
    let count = knots.len();
    let unit = |place: usize| RowDVector::from_fn(count + 2, |_, column| f64::from(column == place));
    let gap = |piece: usize| knots[piece + 1] - knots[piece];
    let chord = |piece: usize| (unit(piece + 1) - unit(piece)) / gap(piece);
    // At each knot, the slopes of the pieces on its two sides agree. That gives the second derivatives.
    let (mut system, mut bends) = (DMatrix::zeros(count, count), DMatrix::zeros(count, count + 2));
    for knot in 0..count {
        let (first, last) = (knot == 0, knot == count - 1);
        if (first && !has_slope[0]) || (last && !has_slope[1]) {
            system[(knot, knot)] = 1.0;
            continue;
        }
        for other in [knot.checked_sub(1), (!last).then_some(knot + 1)].into_iter().flatten() {
            system[(knot, other)] = gap(knot.min(other)) / 6.0;
            system[(knot, knot)] += gap(knot.min(other)) / 3.0;
        }
        let before = if first { unit(count) } else { chord(knot - 1) };
        bends.set_row(knot, &(if last { unit(count + 1) } else { chord(knot) } - before));
    }
    let bends = system.lu().solve(&bends).unwrap_or_else(|| DMatrix::from_element(count, count + 2, f64::NAN));
    let at_age = |age: usize| {
        let piece = knots[1..count - 1].partition_point(|&knot| knot <= age as f64);
        let along = (age as f64 - knots[piece]) / gap(piece);
        let side = |knot: usize, share: f64| {
            unit(knot) * share + bends.row(knot) * ((share.powi(3) - share) * gap(piece).powi(2) / 6.0)
        };
        side(piece, 1.0 - along) + side(piece + 1, along)
    };
    DMatrix::from_rows(&(0..ages).map(at_age).collect::<Vec<_>>()).as_slice().to_vec()
}
