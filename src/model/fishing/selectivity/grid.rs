//! Matrices of years by ages.

use std::ops::RangeInclusive;

use autodiff::{Array, Graph};

use crate::model::parameters::recorded::RecordedParameters;
use crate::stock::{Scale, Stock, Varying, Year};

/// Builds matrices with a row for each of `years`.
pub(super) struct Grid<'a, 'g> {
    pub stock: &'a Stock,
    pub graph: &'g Graph,
    pub values: &'a RecordedParameters<'g>,
    pub years: &'a [Year],
}

impl<'g> Grid<'_, 'g> {
    pub fn ages(&self) -> usize {
        self.stock.dimensions.ages()
    }

    /// A value for each row.
    pub fn course(&self, varying: &Varying) -> Array<'g> {
        self.values.by_year(Scale::Natural, varying, self.years)
    }

    pub fn cells(&self, columns: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..self.years.len()).flat_map(move |row| (0..columns).map(move |column| (row, column)))
    }

    /// The same function of age in every row.
    pub fn of_age(&self, value: impl Fn(usize) -> f64) -> Array<'g> {
        self.graph.constant(&self.cells(self.ages()).map(|(_, age)| value(age)).collect::<Vec<_>>())
    }

    /// Each row's value at every age.
    pub fn spread(&self, by_row: Array<'g>) -> Array<'g> {
        by_row.repeat_each(self.ages())
    }

    /// The matrix with these columns.
    pub fn beside(&self, columns: &[Array<'g>]) -> Array<'g> {
        let places = self.cells(columns.len()).map(|(row, column)| column * self.years.len() + row);
        self.graph.concat(columns).gather(&places.collect::<Vec<_>>())
    }

    /// Some of a matrix's columns, which may repeat.
    pub fn columns(&self, matrix: Array<'g>, columns: &[usize]) -> Array<'g> {
        let width = matrix.len() / self.years.len();
        matrix.gather(&self.cells(columns.len()).map(|(row, place)| row * width + columns[place]).collect::<Vec<_>>())
    }

    /// A matrix of all ages, level from the end of `ages` on, and `floor` before their start.
    pub fn confined(&self, matrix: Array<'g>, ages: &RangeInclusive<usize>, floor: f64) -> Array<'g> {
        if *ages == (0..=self.ages() - 1) {
            return matrix;
        }
        let nearest: Vec<usize> = (0..self.ages()).map(|age| age.clamp(*ages.start(), *ages.end())).collect();
        let inside = self.of_age(|age| f64::from(age >= *ages.start()));
        self.columns(matrix, &nearest) * inside + (1.0 - inside) * floor
    }
}
