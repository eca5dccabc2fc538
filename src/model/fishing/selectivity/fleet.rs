//! Each fleet's selectivity: its form, the difference between the sexes, and its deviations by year and age.

use std::collections::BTreeMap;

use autodiff::{Array, Graph};

use super::grid::Grid;
use super::shapes::{Shaped, dogleg};
use super::{by_age, spline, yearly_walk};
use crate::model::parameters::recorded::{RecordedParameters, gather_or_zero, place_of};
use crate::model::parameters::time_variation::kind_of_year;
use crate::stock::{
    CurveTerms, Extension, ParameterShape, Parts, Selectivity, SelectivityDeviations, SelectivityForm, SexDifference,
    Stock, Year,
};

/// By fleet and then by year, through the projection unless that averages it. Years that cannot differ share an array.
pub fn by_fleet_and_year<'g>(stock: &Stock, graph: &'g Graph, values: &RecordedParameters<'g>) -> Vec<Vec<Array<'g>>> {
    let (mut fleets, ages) = (Vec::new(), stock.dimensions.ages());
    for selectivity in stock.fleets.iter().map(|fleet| &fleet.selectivity) {
        let (years, rows) = distinct_years(stock, selectivity);
        let grid = Grid { stock, graph, values, years: &years };
        let mut sexes = Fleet { grid: &grid, selectivity, earlier: &fleets }.by_sex();
        if let Some(given) = &selectivity.deviations {
            let factors = deviations(&grid, given).exp();
            sexes.iter_mut().for_each(|matrix| *matrix = *matrix * factors);
        }
        let row = |row: usize| {
            graph.concat(&sexes.iter().map(|sex| sex.slice(row * ages..(row + 1) * ages)).collect::<Vec<_>>())
        };
        fleets.push(rows.into_iter().map(row).collect());
    }
    fleets
}

/// Years for which this is the same have the same selectivity.
fn kind_of(stock: &Stock, selectivity: &Selectivity, year: Year) -> Vec<(usize, Option<Year>)> {
    let mut kind: Vec<_> = selectivity.parts().iter().map(|(_, part)| kind_of_year(stock, part, year)).collect();
    if let Some(series) = selectivity.deviations.as_ref().map(|deviations| deviations.values) {
        let extended = selectivity.deviations.iter().any(|d| (d.before, d.after) != (Extension::Zero, Extension::Zero));
        kind.push((0, (extended || place_of(stock, series, year).is_some()).then_some(year)));
    }
    let own = selectivity.other_sex.iter().filter_map(|(_, difference)| match difference {
        SexDifference::Own { form, .. } => Some(form),
        _ => None,
    });
    for form in own.chain([&selectivity.form]) {
        if let SelectivityForm::Mirror(other) = form {
            kind.extend(kind_of(stock, &stock.fleets[*other].selectivity, year));
        }
        if let SelectivityForm::YearlyWalk(walk) = form {
            kind.push((yearly_walk::changes_by(stock, walk, year), None));
        }
        if let SelectivityForm::Blocks(blocks) = form {
            let block = block_of(blocks, year);
            kind.push((block, None));
            kind.extend(
                stock.selectivity_blocks[block].form.parts().iter().map(|(_, part)| kind_of_year(stock, part, year)),
            );
        }
    }
    kind
}

fn block_of(blocks: &BTreeMap<Year, usize>, year: Year) -> usize {
    blocks.range(..=year).next_back().map_or(0, |(_, &block)| block)
}

/// The first year of each distinct curve, and the curve of every year.
fn distinct_years(stock: &Stock, selectivity: &Selectivity) -> (Vec<Year>, Vec<usize>) {
    let (mut years, mut seen) = (Vec::new(), BTreeMap::new());
    let mut row_of = |year: Year| {
        *seen.entry(kind_of(stock, selectivity, year)).or_insert_with(|| {
            years.push(year);
            years.len() - 1
        })
    };
    let averaged = stock.projection.selectivity_years.is_some();
    let last = if averaged { stock.calendar.last_year } else { stock.last_projected_year() };
    let rows = (stock.calendar.first_year..=last).map(&mut row_of).collect();
    (years, rows)
}

struct Fleet<'a, 'g> {
    grid: &'a Grid<'a, 'g>,
    selectivity: &'a Selectivity,
    earlier: &'a [Vec<Array<'g>>],
}

impl<'g> Fleet<'_, 'g> {
    fn by_sex(&self) -> Vec<Array<'g>> {
        let (grid, form) = (self.grid, &self.selectivity.form);
        let mut sexes: Vec<_> = (0..grid.stock.dimensions.sexes).map(|sex| self.form(form, sex, None)).collect();
        let Some((sex, difference)) = &self.selectivity.other_sex else { return sexes };
        let sex = *sex as usize;
        match difference {
            SexDifference::Offsets(offsets) => sexes[sex] = self.form(form, sex, Some(offsets)),
            SexDifference::Own { form, ln_ratio } => {
                let own = self.form(form, sex, None);
                sexes[sex] = ln_ratio.as_ref().map_or(own, |ratio| own * grid.spread(grid.course(ratio).exp()));
            }
            SexDifference::Dogleg(parts) => {
                sexes[1 - sex] = sexes[0];
                sexes[sex] = sexes[0] * dogleg(grid, parts);
                let top = grid.spread(sexes[0].max(sexes[1]).row_max(grid.ages()));
                sexes.iter_mut().for_each(|matrix| *matrix = *matrix / top);
            }
        }
        sexes
    }

    fn form(&self, form: &SelectivityForm, sex: usize, offsets: Option<&Parts>) -> Array<'g> {
        let (grid, ages) = (self.grid, self.grid.ages());
        match form {
            SelectivityForm::Fixed(at_age) => grid.of_age(|age| at_age[age]),
            SelectivityForm::Mirror(other) => {
                let rows = grid
                    .years
                    .iter()
                    .map(|year| self.earlier[*other][(year - grid.stock.calendar.first_year) as usize]);
                grid.graph.concat(&rows.map(|row| row.slice(sex * ages..(sex + 1) * ages)).collect::<Vec<_>>())
            }
            SelectivityForm::Shaped { shape, parts, ages, floor } => {
                grid.confined(Shaped { grid, parts, offsets, ages }.curve(*shape), ages, *floor)
            }
            SelectivityForm::ByAge { kind, entries, ages, mean_ages } => {
                by_age::matrix(grid, *kind, by_age::resolve(entries, &self.selectivity.form), ages, mean_ages.as_ref())
            }
            SelectivityForm::YearlyWalk(walk) => yearly_walk::matrix(grid, walk),
            SelectivityForm::Spline(given) => spline::matrix(grid, given),
            SelectivityForm::Blocks(blocks) => {
                let row = |year: &Year| {
                    let grid = &Grid { years: std::slice::from_ref(year), ..*grid };
                    Fleet { grid, ..*self }.form(
                        &grid.stock.selectivity_blocks[block_of(blocks, *year)].form,
                        sex,
                        None,
                    )
                };
                grid.graph.concat(&grid.years.iter().map(row).collect::<Vec<_>>())
            }
        }
    }
}

/// The one SD of all `ages`, or one for each.
pub fn deviation_sds<'g>(
    values: &RecordedParameters<'g>,
    deviations: &SelectivityDeviations,
    ages: usize,
) -> Array<'g> {
    let given: Vec<_> =
        [&deviations.sd].into_iter().chain(&deviations.older_sd).map(|&id| values.natural(id)).collect();
    let count = if given.len() == 1 { 1 } else { ages };
    given[0].graph().concat(&(0..count).map(|age| given[age.min(given.len() - 1)]).collect::<Vec<_>>())
}

/// On the log scale.
fn deviations<'g>(grid: &Grid<'_, 'g>, deviations: &SelectivityDeviations) -> Array<'g> {
    let ParameterShape::YearsByAges(years, ages) = &grid.stock.parameters[deviations.values].shape else {
        unreachable!("a checked stock has selectivity deviations by year and age")
    };
    let (rows, width) = (years.clone().count(), ages.clone().count());
    let sds = deviation_sds(grid.values, deviations, width);
    let mut effects = grid.values.natural(deviations.values) * if sds.len() == 1 { sds } else { sds.tile(rows) };
    if [deviations.before, deviations.after].contains(&Extension::Mean) {
        let means = (0..width).map(|age| (0..rows).map(|row| (row * width + age, 1.0 / rows as f64)).collect());
        effects = grid.graph.concat(&[effects, effects.linear(&means.collect::<Vec<_>>())]);
    }
    let row_of = |year: Year| {
        let outside = if year < *years.start() { (deviations.before, 0) } else { (deviations.after, rows - 1) };
        place_of(grid.stock, deviations.values, year).or(match outside {
            (Extension::Zero, _) => None,
            (Extension::Nearest, row) => Some(row),
            (Extension::Mean, _) => Some(rows),
        })
    };
    let place = |(row, age): (usize, usize)| {
        Some(row_of(grid.years[row])? * width + ages.contains(&age).then(|| age - ages.start())?)
    };
    gather_or_zero(effects, grid.cells(grid.ages()).map(place))
}
