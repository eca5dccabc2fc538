//! Values at age or at length in each year of the history, held once for the years that share them.

use autodiff::Array;

use crate::model::Tensor;
use crate::stock::{Dimension, Shape, Stock, Year};

/// `V` holds one array: plain numbers, or a recording of them.
#[derive(Clone, Debug)]
pub struct ByYear<V = Vec<f64>> {
    /// Of one year's values. The last dimension is age or length.
    pub shape: Shape,
    first_year: Year,
    periods: Vec<V>,
    /// For each year, its place among the periods.
    period_of_year: Vec<usize>,
}

impl<'g> ByYear<Array<'g>> {
    /// `period` must differ between any two years whose values can differ.
    pub(super) fn record<Period: PartialEq>(
        stock: &Stock,
        period: impl Fn(Year) -> Period,
        in_year: impl Fn(Year) -> Tensor<'g>,
    ) -> Self {
        let mut seen = Vec::new();
        let mut tensors = Vec::new();
        let mut period_of_year = Vec::new();
        for year in stock.calendar.years() {
            let period = period(year);
            let place = seen.iter().position(|other| *other == period).unwrap_or(seen.len());
            if place == seen.len() {
                seen.push(period);
                tensors.push(in_year(year));
            }
            period_of_year.push(place);
        }
        let shape = tensors.iter().fold(Shape::SCALAR, |shape, tensor| shape.joined(tensor.shape()));
        let periods = tensors.iter().map(|tensor| tensor.broadcast(shape).values()).collect();
        Self { shape, first_year: stock.calendar.first_year, periods, period_of_year }
    }

    /// For values that a model has either in every year or in none.
    pub(super) fn record_if_present<Period: PartialEq>(
        stock: &Stock,
        period: impl Fn(Year) -> Period,
        in_year: impl Fn(Year) -> Option<Tensor<'g>>,
    ) -> Option<Self> {
        let first = in_year(stock.calendar.first_year)?;
        Some(Self::record(stock, period, |year| in_year(year).unwrap_or(first)))
    }
}

impl<V> ByYear<V> {
    pub(super) fn map<W>(&self, convert: &mut impl FnMut(&V) -> W) -> ByYear<W> {
        ByYear {
            shape: self.shape,
            first_year: self.first_year,
            periods: self.periods.iter().map(convert).collect(),
            period_of_year: self.period_of_year.clone(),
        }
    }

    /// Age or length.
    pub fn along(&self) -> Dimension {
        self.shape.dimensions().last().unwrap_or(Dimension::Age)
    }
}

impl ByYear {
    /// The value at each age or length, at some indices of the other dimensions. One that is not named has the index 0,
    /// and values are the same at every index of a dimension that they lack.
    pub fn at(&self, year: Year, indices: &[(Dimension, usize)]) -> &[f64] {
        let varying: Vec<_> =
            indices.iter().copied().filter(|&(dimension, _)| self.shape.size(dimension) > 1).collect();
        &self.in_year(year)[self.shape.place(&varying)..][..self.shape.size(self.along())]
    }

    /// A year's rows of ages or lengths, each after a function that gives its index along any other dimension.
    pub fn rows(&self, year: Year) -> impl Iterator<Item = (impl Fn(Dimension) -> usize, &[f64])> {
        let others = self.shape.without(self.along());
        let rows = self.in_year(year).chunks(self.shape.size(self.along())).enumerate();
        rows.map(move |(row, values)| (move |dimension| others.index(row, dimension), values))
    }

    fn in_year(&self, year: Year) -> &[f64] {
        &self.periods[self.period_of_year[(year - self.first_year) as usize]]
    }
}
