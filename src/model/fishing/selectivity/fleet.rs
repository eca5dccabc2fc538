//! Each fleet's selectivity: its form, the difference between the sexes, and its deviations by year and age.

use std::collections::BTreeMap;

use autodiff::{Array, Graph};

use super::distinct_years::{DistinctYears, block_in};
use super::grid::Grid;
use super::shapes::{Shaped, dogleg};
use super::{by_age, deviations, spline, yearly_walk};
use crate::model::Tensor;
use crate::model::parameters::recorded::RecordedParameters;
use crate::stock::{Dimension, Parts, Selectivity, SelectivityForm, SexDifference, Stock, Year};

/// Selectivity by sex and age, for each fleet and then each year. It runs through the projection, unless that averages
/// earlier years. Years that cannot differ share their values.
pub fn by_fleet_and_year<'g>(stock: &Stock, graph: &'g Graph, values: &RecordedParameters<'g>) -> Vec<Vec<Array<'g>>> {
    let mut fleets = Vec::new();
    for selectivity in stock.fleets.iter().map(|fleet| &fleet.selectivity) {
        let distinct = DistinctYears::of(stock, selectivity);
        let grid = Grid { stock, graph, values, years: &distinct.first_years };
        let mut sexes = FleetSelectivity { grid: &grid, selectivity, earlier_fleets: &fleets }.by_sex();
        if let Some(given) = &selectivity.deviations {
            let multipliers = deviations::multipliers(&grid, given);
            for matrix in &mut sexes {
                *matrix = *matrix * multipliers;
            }
        }
        let mut by_year = Vec::new();
        for &row in &distinct.rows {
            let rows: Vec<_> = sexes.iter().map(|&matrix| grid.at_age().row(matrix, row)).collect();
            by_year.push(graph.concat(&rows));
        }
        fleets.push(by_year);
    }
    fleets
}

struct FleetSelectivity<'a, 'g> {
    grid: &'a Grid<'a, 'g>,
    selectivity: &'a Selectivity,
    /// The selectivity of the fleets that this one may mirror, by fleet and then by year.
    earlier_fleets: &'a [Vec<Array<'g>>],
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
                    sexes[sex] = sexes[sex] * grid.at_every_age(grid.by_year(ln_ratio).exp());
                }
            }
            SexDifference::Dogleg(parts) => {
                sexes[1 - sex] = sexes[0];
                sexes[sex] = sexes[0] * dogleg(grid, parts);
                let joint_maximum = grid.at_every_age(sexes[0].max(sexes[1]).row_max(grid.ages()));
                for matrix in &mut sexes {
                    *matrix = *matrix / joint_maximum;
                }
            }
        }
        sexes
    }

    /// One sex's selectivity under a form. Any `offsets` are added to the parameters of a curve.
    fn matrix(&self, form: &SelectivityForm, sex: usize, offsets: Option<&Parts>) -> Array<'g> {
        let grid = self.grid;
        match form {
            SelectivityForm::Fixed(at_age) => grid.of_age(|age| at_age[age]),
            SelectivityForm::Mirror(fleet) => self.mirrored(*fleet, sex),
            SelectivityForm::Shaped { shape, parts, ages, floor } => {
                grid.confined(shape.selectivity(&Shaped { grid, parts, offsets, ages }), ages, *floor)
            }
            SelectivityForm::ByAge { kind, entries, ages, mean_ages } => {
                by_age::matrix(grid, *kind, by_age::resolve(entries, &self.selectivity.form), ages, mean_ages.as_ref())
            }
            SelectivityForm::YearlyWalk(walk) => yearly_walk::matrix(grid, walk),
            SelectivityForm::Spline(spline) => spline::matrix(grid, spline),
            SelectivityForm::Blocks(blocks) => self.of_blocks(blocks, sex),
        }
    }

    fn mirrored(&self, fleet: usize, sex: usize) -> Array<'g> {
        let stock = self.grid.stock;
        let by_sex_and_age = stock.dimensions.shape(&[Dimension::Sex, Dimension::Age]);
        let mut rows = Vec::new();
        for &year in self.grid.years {
            let both_sexes = Tensor::new(self.earlier_fleets[fleet][stock.calendar.place_of(year)], by_sex_and_age);
            rows.push(both_sexes.select(Dimension::Sex, sex).values());
        }
        self.grid.graph.concat(&rows)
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
