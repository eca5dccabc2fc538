//! Fills the gaps in mean weights at age.

use statrs::statistics::Statistics;

/// Where the ages above a year's oldest sample take their weight from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OldestFrom {
    /// That year's oldest age with a weight.
    Year,
    /// The last age of their own cohort with one.
    Cohort,
}

/// By year, and then by age from 0.
pub(super) type Grid = Vec<Vec<Option<f64>>>;

/// A value that was filled in, with the places of its year and age, and its source in words.
pub(super) type Filled = (usize, usize, &'static str);

/// At least one cell has a value. Afterwards, all do.
pub(super) fn fill(grid: &mut Grid, oldest_from: OldestFrom) -> Vec<Filled> {
    let (sampled, mut filled) = (grid.clone(), Vec::new());
    let mean = |age: usize| Some(sampled.iter().filter_map(|row| row[age]).mean()).filter(|own| own.is_finite());
    let is_above_samples =
        |year: usize, age: usize| sampled[year].iter().rposition(Option::is_some).is_some_and(|own| own < age);
    let younger = |grid: &Grid, year: usize, age: usize| grid[year][..age].iter().rev().find_map(|own| *own);
    let mut apply = |source: &'static str, rule: &dyn Fn(&Grid, usize, usize) -> Option<f64>| {
        let before = grid.clone();
        for (year, row) in grid.iter_mut().enumerate() {
            for (age, cell) in row.iter_mut().enumerate().filter(|(_, cell)| cell.is_none()) {
                *cell = rule(&before, year, age);
                filled.extend(cell.map(|_| (year, age, source)));
            }
        }
    };
    apply("the mean of age 0 over the years", &|_, _, age| mean(0).filter(|_| age == 0));
    apply("a line along its cohort", &|grid, year, age| {
        let ((back, earlier), (on, later)) = (along_cohort(grid, year, age, -1)?, along_cohort(grid, year, age, 1)?);
        Some((earlier * on + later * back) / (back + on))
    });
    if oldest_from == OldestFrom::Cohort {
        apply("the last weight of its cohort", &|grid, year, age| {
            Some(along_cohort(grid, year, age, -1).filter(|_| is_above_samples(year, age))?.1)
        });
    }
    apply("the last weight of its year", &|grid, year, age| {
        younger(grid, year, age).filter(|_| is_above_samples(year, age))
    });
    apply("the mean of its age over the years", &|_, _, age| mean(age));
    apply("the nearest age, since no year has its own", &|grid, year, age| {
        younger(grid, year, age).or(grid[year].iter().find_map(|own| *own))
    });
    filled
}

/// The nearest value of a cell's cohort in one direction, and how many years off it is.
fn along_cohort(grid: &Grid, year: usize, age: usize, way: isize) -> Option<(f64, f64)> {
    let cell =
        |steps: isize| grid.get(year.checked_add_signed(way * steps)?)?.get(age.checked_add_signed(way * steps)?);
    (1..).map_while(|steps| Some((steps, cell(steps)?))).find_map(|(steps, own)| Some((steps as f64, (*own)?)))
}
