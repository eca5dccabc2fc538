//! Matrices with a row for each distinct year of a fleet's selectivity.

use std::ops::RangeInclusive;

use autodiff::{Array, Graph};

use crate::model::Tensor;
use crate::model::parameters::recorded::RecordedParameters;
use crate::stock::{Dimension, Scale, Shape, Stock, Varying, Year};

/// The layout of a matrix whose rows are years, and whose columns are ages or runs of ages.
#[derive(Clone, Copy)]
pub(super) struct YearsByAges(Shape);

impl YearsByAges {
    pub fn new(rows: usize, columns: usize) -> Self {
        Self(Shape::along(Dimension::Year, rows).with(Dimension::Age, columns))
    }

    pub fn place(self, row: usize, column: usize) -> usize {
        self.0.place(&[(Dimension::Year, row), (Dimension::Age, column)])
    }

    /// The row and column of each value, in order.
    pub fn cells(self) -> impl Iterator<Item = (usize, usize)> {
        let columns = self.0.size(Dimension::Age);
        (0..self.0.size(Dimension::Year)).flat_map(move |row| (0..columns).map(move |column| (row, column)))
    }

    pub fn row(self, matrix: Array<'_>, row: usize) -> Array<'_> {
        Tensor::new(matrix, self.0).select(Dimension::Year, row).values()
    }
}

/// Builds matrices with a row for each of `years`.
pub(super) struct Grid<'a, 'g> {
    pub stock: &'a Stock,
    pub graph: &'g Graph,
    pub values: &'a RecordedParameters<'g>,
    pub years: &'a [Year],
}

impl<'g> Grid<'_, 'g> {
    /// The number of age classes.
    pub fn ages(&self) -> usize {
        self.stock.dimensions.ages()
    }

    pub fn with_columns(&self, columns: usize) -> YearsByAges {
        YearsByAges::new(self.years.len(), columns)
    }

    /// The layout of a matrix with a column for every age.
    pub fn at_age(&self) -> YearsByAges {
        self.with_columns(self.ages())
    }

    /// A parameter's value in each row.
    pub fn by_year(&self, varying: &Varying) -> Array<'g> {
        self.values.by_year(Scale::Natural, varying, self.years)
    }

    /// 0 in each row.
    pub fn zeros(&self) -> Array<'g> {
        self.graph.constant(&vec![0.0; self.years.len()])
    }

    /// The same function of age in every row.
    pub fn of_age(&self, value: impl Fn(usize) -> f64) -> Array<'g> {
        self.graph.constant(&self.at_age().cells().map(|(_, age)| value(age)).collect::<Vec<_>>())
    }

    /// Each row's value at every age.
    pub fn at_every_age(&self, by_row: Array<'g>) -> Array<'g> {
        by_row.repeat_each(self.ages())
    }

    /// The matrix with these columns.
    pub fn side_by_side(&self, columns: &[Array<'g>]) -> Array<'g> {
        // End to end, the columns are the rows of the transpose.
        let transposed = YearsByAges::new(columns.len(), self.years.len());
        let places = self.with_columns(columns.len()).cells().map(|(row, column)| transposed.place(column, row));
        self.graph.concat(columns).gather(&places.collect::<Vec<_>>())
    }

    /// Some of a matrix's columns, which may repeat.
    pub fn columns(&self, matrix: Array<'g>, columns: &[usize]) -> Array<'g> {
        let source = self.with_columns(matrix.len() / self.years.len());
        let places = self.with_columns(columns.len()).cells().map(|(row, column)| source.place(row, columns[column]));
        matrix.gather(&places.collect::<Vec<_>>())
    }

    /// A matrix of all ages, level from the end of `ages` on, and `floor` before their start.
    pub fn confined(&self, matrix: Array<'g>, ages: &RangeInclusive<usize>, floor: f64) -> Array<'g> {
        if *ages == (0..=self.stock.dimensions.plus_age) {
            return matrix;
        }
        let nearest: Vec<usize> = (0..self.ages()).map(|age| age.clamp(*ages.start(), *ages.end())).collect();
        let is_old_enough = self.of_age(|age| f64::from(age >= *ages.start()));
        self.columns(matrix, &nearest) * is_old_enough + (1.0 - is_old_enough) * floor
    }
}
