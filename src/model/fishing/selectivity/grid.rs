//! Matrices with a row for each distinct year of a fleet's selectivity.

use std::ops::RangeInclusive;

use autodiff::{Array, Graph};

use crate::model::Tensor;
use crate::model::parameters::recorded::RecordedParameters;
use crate::stock::{Dimension, NO_VALUE, Scale, Shape, Stock, Varying, Year};

/// The layout of a matrix whose rows are years, and whose columns are ages, runs of ages or length bins.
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

/// Builds matrices with a row for each of `years`, and a column for each class, which is an age or a length bin.
pub(super) struct Grid<'a, 'g> {
    pub stock: &'a Stock,
    pub graph: &'g Graph,
    pub values: &'a RecordedParameters<'g>,
    pub years: &'a [Year],
    /// Age or length.
    pub along: Dimension,
}

impl<'g> Grid<'_, 'g> {
    pub fn classes(&self) -> usize {
        self.stock.dimensions.shape(&[self.along]).count()
    }

    /// Each age, or the midpoint of each length bin.
    pub fn positions(&self) -> Vec<f64> {
        match self.along {
            Dimension::Length => self.stock.dimensions.length_midpoints(),
            _ => (0..self.classes()).map(|age| age as f64).collect(),
        }
    }

    /// The [`positions`](Self::positions) in every row.
    pub fn position(&self) -> Array<'g> {
        let positions = self.positions();
        self.of_class(|class| positions[class])
    }

    /// For each of `rows`, a tensor by sex and class from a matrix for each sex.
    pub fn by_sex(&self, sexes: &[Array<'g>], rows: &[usize]) -> Vec<Tensor<'g>> {
        let shape = self.stock.dimensions.shape(&[Dimension::Sex, self.along]);
        let mut distinct = Vec::new();
        for row in 0..self.years.len() {
            let parts: Vec<_> = sexes.iter().map(|&matrix| self.layout().row(matrix, row)).collect();
            distinct.push(Tensor::new(self.graph.concat(&parts), shape));
        }
        rows.iter().map(|&row| distinct[row]).collect()
    }

    /// One sex's matrix from a tensor for each year of the model.
    pub fn of_sex(&self, by_year: &[Tensor<'g>], sex: usize) -> Array<'g> {
        let row = |&year: &Year| by_year[self.stock.calendar.place_of(year)].select(Dimension::Sex, sex).values();
        self.graph.concat(&self.years.iter().map(row).collect::<Vec<_>>())
    }

    pub fn with_columns(&self, columns: usize) -> YearsByAges {
        YearsByAges::new(self.years.len(), columns)
    }

    /// The layout of a matrix with a column for every class.
    pub fn layout(&self) -> YearsByAges {
        self.with_columns(self.classes())
    }

    /// A matrix whose rows are each worked out on a grid of one year.
    pub fn row_by_row(&self, row: impl Fn(&Grid<'_, 'g>, Year) -> Array<'g>) -> Array<'g> {
        let of_year = |year: &Year| row(&Grid { years: std::slice::from_ref(year), ..*self }, *year);
        self.graph.concat(&self.years.iter().map(of_year).collect::<Vec<_>>())
    }

    /// A parameter's value in each row.
    pub fn by_year(&self, varying: &Varying) -> Array<'g> {
        self.values.by_year(Scale::Natural, varying, self.years)
    }

    /// For a parameter that has no value in some years: a number for each row, which is positive if it has one.
    pub fn has_value(&self, varying: &Varying) -> Option<Array<'g>> {
        let ever_lacks_one = varying.levels().iter().any(|&id| self.stock.parameters[id].values[0] <= NO_VALUE);
        ever_lacks_one.then(|| self.by_year(varying) - NO_VALUE)
    }

    /// 0 in each row.
    pub fn zeros(&self) -> Array<'g> {
        self.graph.constant(&vec![0.0; self.years.len()])
    }

    /// The same function of the class's place in every row.
    pub fn of_class(&self, value: impl Fn(usize) -> f64) -> Array<'g> {
        self.graph.constant(&self.layout().cells().map(|(_, class)| value(class)).collect::<Vec<_>>())
    }

    /// Each row's value in every column.
    pub fn in_every_class(&self, by_row: Array<'g>) -> Array<'g> {
        by_row.repeat_each(self.classes())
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

    /// A matrix of all classes, in which those outside `covered` have the value of the nearest one within it.
    pub fn levelled(&self, matrix: Array<'g>, covered: &RangeInclusive<usize>) -> Array<'g> {
        if covered.clone().count() == self.classes() {
            return matrix;
        }
        let nearest: Vec<usize> =
            (0..self.classes()).map(|class| class.clamp(*covered.start(), *covered.end())).collect();
        self.columns(matrix, &nearest)
    }

    /// A matrix of all classes, level from the end of `covered` on, and `floor` before its start.
    pub fn confined(&self, matrix: Array<'g>, covered: &RangeInclusive<usize>, floor: f64) -> Array<'g> {
        self.with_floor(self.levelled(matrix, covered), covered, floor)
    }

    /// A matrix of all classes, with `floor` before the start of `covered`.
    pub fn with_floor(&self, matrix: Array<'g>, covered: &RangeInclusive<usize>, floor: f64) -> Array<'g> {
        if covered.clone().count() == self.classes() {
            return matrix;
        }
        let has_started = self.of_class(|class| f64::from(class >= *covered.start()));
        matrix * has_started + (1.0 - has_started) * floor
    }

    /// `x - m` for a matrix `x` of log selectivity, where `m` is its mean or its maximum over some classes.
    pub fn anchored(&self, ln_curve: Array<'g>, classes: &RangeInclusive<usize>, by_mean: bool) -> Array<'g> {
        let classes: Vec<usize> = classes.clone().collect();
        let anchors = self.columns(ln_curve, &classes);
        let count = classes.len();
        let anchor = if by_mean { anchors.row_sums(count) / count as f64 } else { anchors.row_max(count) };
        ln_curve - self.in_every_class(anchor)
    }

    /// Multiplies one sex's matrix by a `ratio`, and scales both sexes to a joint maximum of 1. Both start from the
    /// first sex's matrix.
    pub fn with_ratio(&self, sexes: &mut [Array<'g>], sex: usize, ratio: Array<'g>) {
        sexes[1 - sex] = sexes[0];
        sexes[sex] = sexes[0] * ratio;
        let joint_maximum = self.in_every_class(sexes[0].max(sexes[1]).row_max(self.classes()));
        for matrix in sexes {
            *matrix = *matrix / joint_maximum;
        }
    }
}
