//! Each fleet's selectivity at age: its form, the difference between the sexes, and its deviations by year and age.

use std::collections::BTreeMap;

use autodiff::{Array, Graph};

use super::coded_ends::CodedEnds;
use super::distinct_years::{CurveYears, DistinctYears, block_in};
use super::grid::Grid;
use super::shapes::{Shaped, dogleg};
use super::{by_age, deviations, spline, yearly_walk};
use crate::model::Tensor;
use crate::model::parameters::recorded::RecordedParameters;
use crate::stock::{Dimension, Parts, Selectivity, SelectivityForm, SexDifference, Stock, Year};

/// Keeps the knee of a dogleg off the plus age, where the second line would have no length.
const KNEE_GUARD: f64 = 1e-5;

/// Selectivity by sex and age, for each fleet and then each year. Years that cannot differ share their values.
pub(super) fn by_fleet_and_year<'g>(
    stock: &Stock,
    graph: &'g Graph,
    values: &RecordedParameters<'g>,
    years: CurveYears,
) -> Vec<Vec<Tensor<'g>>> {
    let mut fleets = Vec::new();
    for selectivity in stock.fleets.iter().map(|fleet| &fleet.selectivity) {
        let distinct = DistinctYears::of(stock, selectivity).within(years);
        let grid = Grid { stock, graph, values, years: &distinct.first_years, along: Dimension::Age };
        let mut sexes = FleetSelectivity { grid: &grid, selectivity, earlier_fleets: &fleets }.by_sex();
        deviations::apply(&grid, selectivity.deviations.as_ref(), &mut sexes);
        fleets.push(grid.by_sex(&sexes, &distinct.rows));
    }
    fleets
}

struct FleetSelectivity<'a, 'g> {
    grid: &'a Grid<'a, 'g>,
    selectivity: &'a Selectivity,
    /// The selectivity of the fleets that this one may mirror, by fleet and then by year.
    earlier_fleets: &'a [Vec<Tensor<'g>>],
}

impl<'g> FleetSelectivity<'_, 'g> {
    /// A matrix of years by ages for each sex. One sex may depart from the fleet's form in one of the ways of Stock
    /// Synthesis 3.30.
    fn by_sex(&self) -> Vec<Array<'g>> {
        let grid = self.grid;
        let shared = &self.selectivity.form;
        let mut sexes: Vec<_> = (0..grid.stock.dimensions.sexes).map(|sex| self.matrix(shared, sex, None)).collect();
        let Some((sex, difference)) = &self.selectivity.other_sex else { return sexes };
        let sex = *sex as usize;
        match difference {
            SexDifference::Offsets(offsets) => sexes[sex] = self.matrix(shared, sex, Some(offsets)),
            SexDifference::Own { form, ln_ratio } => {
                sexes[sex] = self.matrix(form, sex, None);
                if let Some(ln_ratio) = ln_ratio {
                    sexes[sex] = sexes[sex] * grid.in_every_class(grid.by_year(ln_ratio).exp());
                }
            }
            SexDifference::Dogleg(parts) => {
                let plus_age = grid.stock.dimensions.plus_age as f64;
                let [knee, at_first, at_knee, at_last] =
                    SexDifference::DOGLEG.map(|key| grid.in_every_class(grid.by_year(&parts[key])));
                let ratio = dogleg(grid.position(), knee - KNEE_GUARD, plus_age, [at_first, at_knee, at_last]);
                grid.with_ratio(&mut sexes, sex, ratio);
            }
        }
        sexes
    }

    /// One sex's selectivity under a form. Any `offsets` are added to the parameters of a curve.
    fn matrix(&self, form: &SelectivityForm, sex: usize, offsets: Option<&Parts>) -> Array<'g> {
        let grid = self.grid;
        match form {
            SelectivityForm::Fixed(at_age) => grid.of_class(|age| at_age[age]),
            SelectivityForm::Mirror(fleet) => grid.of_sex(&self.earlier_fleets[*fleet], sex),
            SelectivityForm::Shaped { shape, parts, ages, floor } if CodedEnds::occur_in(grid, parts) => grid
                .row_by_row(|grid, year| {
                    let CodedEnds { covered, is_first_coded } = CodedEnds::in_year(grid, parts, ages, year);
                    let curve = shape.selectivity(&Shaped { grid, parts, offsets, covered: &covered });
                    grid.confined(curve, &covered, if is_first_coded { CodedEnds::FLOOR } else { *floor })
                }),
            SelectivityForm::Shaped { shape, parts, ages, floor } => {
                grid.confined(shape.selectivity(&Shaped { grid, parts, offsets, covered: ages }), ages, *floor)
            }
            SelectivityForm::ByAge { kind, entries, ages, mean_ages } => {
                by_age::matrix(grid, *kind, by_age::resolve(entries, &self.selectivity.form), ages, mean_ages.as_ref())
            }
            SelectivityForm::YearlyWalk(walk) => yearly_walk::matrix(grid, walk),
            SelectivityForm::Spline(spline) => spline::matrix(grid, spline),
            SelectivityForm::Blocks(blocks) => self.of_blocks(blocks, sex),
        }
    }

    /// Each row is the curve of the block that is in force in its year.
    fn of_blocks(&self, blocks: &BTreeMap<Year, usize>, sex: usize) -> Array<'g> {
        let mut rows = Vec::new();
        for year in self.grid.years {
            let grid = &Grid { years: std::slice::from_ref(year), ..*self.grid };
            let form = &grid.stock.selectivity_blocks[block_in(blocks, *year)].form;
            rows.push(FleetSelectivity { grid, ..*self }.matrix(form, sex, None));
        }
        self.grid.graph.concat(&rows)
    }
}
