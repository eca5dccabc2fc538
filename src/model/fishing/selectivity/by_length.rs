//! Each fleet's selectivity at length: its form, the difference between the sexes, and its deviations.

use std::ops::RangeInclusive;

use autodiff::Array;

use super::coded_ends::CodedEnds;
use super::distinct_years::{CurveYears, DistinctYears};
use super::grid::Grid;
use super::shapes::{Shaped, dogleg};
use super::{deviations, lines, spline};
use crate::model::Tensor;
use crate::model::parameters::recorded::RecordedParameters;
use crate::stock::{
    CurveLengths, Dimension, LengthCurve, LengthForm, LengthSelectivity, LengthSexDifference, Parts, Stock,
};

/// Keeps the knee of a dogleg off the first and the last midpoint, where one of its lines would have no length.
const KNEE_GUARD: f64 = 1e-9;

/// Selectivity by sex and length in each year, for each fleet that has it. `mean_length` is that at age at the start of
/// the first year.
pub(super) fn by_fleet_and_year<'g>(
    stock: &Stock,
    values: &RecordedParameters<'g>,
    mean_length: Option<Tensor<'g>>,
    years: CurveYears,
) -> Vec<Option<Vec<Tensor<'g>>>> {
    let mut fleets: Vec<Option<Vec<Tensor>>> = Vec::new();
    for (place, fleet) in stock.fleets.iter().enumerate() {
        let (Some(selectivity), Some(mean_length)) = (&fleet.length_selectivity, mean_length) else {
            fleets.push(None);
            continue;
        };
        if let LengthForm::Mirror { fleet, bins: None } = selectivity.form
            && selectivity.other_sex.is_none()
            && selectivity.deviations.is_none()
        {
            fleets.push(fleets[fleet].clone());
            continue;
        }
        let distinct = DistinctYears::at_length(stock, place).within(years);
        let grid =
            Grid { stock, graph: mean_length.graph(), values, years: &distinct.first_years, along: Dimension::Length };
        let oldest = mean_length.select(Dimension::Age, stock.dimensions.plus_age).values().at(0);
        let mut sexes = AtLength { grid: &grid, selectivity, earlier_fleets: &fleets, oldest }.by_sex();
        deviations::apply(&grid, selectivity.deviations.as_ref(), &mut sexes);
        fleets.push(Some(grid.by_sex(&sexes, &distinct.rows)));
    }
    fleets
}

struct AtLength<'a, 'g> {
    grid: &'a Grid<'a, 'g>,
    selectivity: &'a LengthSelectivity,
    /// The selectivity of the fleets that this one may mirror, by fleet and then by year.
    earlier_fleets: &'a [Option<Vec<Tensor<'g>>>],
    /// The mean length of the female plus group at the start of the first year.
    oldest: Array<'g>,
}

impl<'g> AtLength<'_, 'g> {
    /// A matrix of years by length bins for each sex.
    fn by_sex(&self) -> Vec<Array<'g>> {
        let grid = self.grid;
        let mut sexes: Vec<_> = (0..grid.stock.dimensions.sexes).map(|sex| self.matrix(sex, None)).collect();
        match &self.selectivity.other_sex {
            Some((sex, LengthSexDifference::Offsets(offsets))) => {
                sexes[*sex as usize] = self.matrix(*sex as usize, Some(offsets));
            }
            Some((sex, LengthSexDifference::Dogleg(parts))) => {
                grid.with_ratio(&mut sexes, *sex as usize, self.dogleg(parts));
            }
            None => {}
        }
        sexes
    }

    /// One sex's selectivity under the fleet's form. Any `offsets` are added to the parameters of a curve.
    fn matrix(&self, sex: usize, offsets: Option<&Parts>) -> Array<'g> {
        let grid = self.grid;
        match &self.selectivity.form {
            LengthForm::Fixed(by_bin) => grid.of_class(|bin| by_bin[bin]),
            LengthForm::Mirror { fleet, bins } => self.mirrored(*fleet, bins.as_ref(), sex),
            LengthForm::Shaped { shape, parts, bins, floor } if CodedEnds::occur_in(grid, parts) => {
                grid.row_by_row(|grid, year| {
                    let CodedEnds { covered, is_first_coded } = CodedEnds::in_year(grid, parts, bins, year);
                    let floor = if is_first_coded { Some(CodedEnds::FLOOR) } else { *floor };
                    self.shaped(*shape, Shaped { grid, parts, offsets, covered: &covered }, floor)
                })
            }
            LengthForm::Shaped { shape, parts, bins, floor } => {
                self.shaped(*shape, Shaped { grid, parts, offsets, covered: bins }, *floor)
            }
            LengthForm::Lines { knots, values } => lines::matrix(grid, knots, values),
            LengthForm::LogLines { knots, values, mean_bins } => {
                lines::log_matrix(grid, knots, values, mean_bins.as_ref())
            }
            LengthForm::Spline(spline) => spline::matrix(grid, spline),
        }
    }

    fn mirrored(&self, fleet: usize, bins: Option<&RangeInclusive<usize>>, sex: usize) -> Array<'g> {
        let grid = self.grid;
        let is_mirrored = |bin: usize| bins.is_none_or(|bins| bins.contains(&bin));
        let shares = grid.of_class(|bin| if is_mirrored(bin) { 1.0 } else { LengthForm::UNSELECTED });
        self.earlier_fleets[fleet].as_ref().map_or(shares, |by_year| shares * grid.of_sex(by_year, sex))
    }

    /// Without a floor, `S(l) = S(l1) (l / l1)^2` below the midpoint `l1` of the curve's first bin.
    fn shaped(&self, shape: LengthCurve, terms: Shaped<'_, 'g>, floor: Option<f64>) -> Array<'g> {
        let grid = terms.grid;
        let bins = terms.covered;
        let lengths =
            CurveLengths { dimensions: &grid.stock.dimensions, bins, length: grid.position(), oldest: self.oldest };
        let curve = shape.selectivity(&terms, &lengths);
        if shape == LengthCurve::LogisticProduct {
            // This curve has its own value below its first bin.
            return grid.levelled(curve, &(0..=*bins.end()));
        }
        if let Some(floor) = floor {
            return grid.confined(curve, bins, floor);
        }
        let midpoints = grid.positions();
        grid.levelled(curve, bins) * grid.of_class(|bin| (midpoints[bin] / midpoints[*bins.start()]).min(1.0).powi(2))
    }

    fn dogleg(&self, parts: &Parts) -> Array<'g> {
        let grid = self.grid;
        let midpoints = grid.positions();
        let first = midpoints[0] - KNEE_GUARD;
        let last = midpoints[midpoints.len() - 1] + KNEE_GUARD;
        let [knee, at_first, at_knee, at_last] =
            LengthSexDifference::DOGLEG.map(|key| grid.in_every_class(grid.by_year(&parts[key])));
        dogleg(grid.position() - first, knee - first, last - first, [at_first, at_knee, at_last])
    }
}
