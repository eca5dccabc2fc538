//! Movement between areas in each year, as [`Predictions`](super::predictions::Predictions).

use autodiff::Array;

use super::by_year::ByYear;
use crate::model::{History, RecordedModel, Tensor};
use crate::stock::Dimension::{Age, Area, GrowthPattern, Season};
use crate::stock::Year;

/// For each area, the share of its fish that is in each area once a season has ended, by season, growth pattern and
/// age. The list is empty if no fish moves.
pub(super) fn record<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Vec<ByYear<Array<'g>>> {
    let stock = model.stock;
    let migration = &stock.biology.migration;
    if migration.routes.is_empty() {
        return Vec::new();
    }
    let shape = stock.dimensions.shape(&[Area, GrowthPattern, Age]);
    let from_area = |from: usize| {
        let staying = Tensor::from_fn(model.graph, Area, stock.dimensions.areas, |to| f64::from(to == from));
        let in_year = |year: Year| {
            let transitions = history.year(year).conditions.transitions.iter();
            let seasons =
                transitions.map(|transition| transition.movement.get(from).unwrap_or(&staying).broadcast(shape));
            Tensor::concat(Season, &seasons.collect::<Vec<_>>())
        };
        ByYear::record(stock, |year| migration.varies().then_some(year), in_year)
    };
    (0..stock.dimensions.areas).map(from_area).collect()
}
