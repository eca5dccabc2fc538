//! A fleet's retention and discard mortality in each year.

use autodiff::{Array, Graph};

use super::distinct_years::{CurveYears, DistinctYears};
use super::grid::Grid;
use super::shapes::Shaped;
use crate::model::Tensor;
use crate::model::parameters::recorded::RecordedParameters;
use crate::stock::{Dimension, DiscardMortality, Parts, RetentionForm, Sex, Stock};

/// Each list is by year, and each tensor is by sex and by length or age.
#[derive(Clone)]
pub(super) struct Discarding<'g> {
    pub retention: Vec<Tensor<'g>>,
    /// `None` if all discards die.
    pub mortality: Option<Vec<Tensor<'g>>>,
}

impl<'g> Discarding<'g> {
    /// `None` for a fleet that has no retention.
    pub fn of(
        stock: &Stock,
        graph: &'g Graph,
        values: &RecordedParameters<'g>,
        fleet: usize,
        years: CurveYears,
    ) -> Option<Self> {
        let is_by_length = stock.fleets[fleet].retention.as_ref()?.is_by_length();
        let along = if is_by_length { Dimension::Length } else { Dimension::Age };
        let by_year = |parts: &Parts, curve: &dyn Fn(&Shaped<'_, 'g>, Array<'g>, Sex) -> Array<'g>| {
            let distinct = DistinctYears::of_parts(stock, parts).within(years);
            let grid = Grid { stock, graph, values, years: &distinct.first_years, along };
            let terms = Shaped { grid: &grid, parts, offsets: None, covered: &(0..=grid.classes() - 1) };
            let sexes = &Sex::BOTH[..stock.dimensions.sexes];
            let matrices: Vec<_> = sexes.iter().map(|&sex| curve(&terms, grid.position(), sex)).collect();
            grid.by_sex(&matrices, &distinct.rows)
        };
        let retention = match stock.retention_parts(fleet) {
            Some(parts) => by_year(parts, &|terms, at, sex| RetentionForm::logistic(terms, at, sex)),
            None => by_year(&Parts::new(), &|_, at, _| at * 0.0),
        };
        let mortality = stock.discard_mortality_parts(fleet);
        let mortality =
            mortality.map(|parts| by_year(parts, &|terms, at, sex| DiscardMortality::logistic(terms, at, sex)));
        Some(Self { retention, mortality })
    }
}
