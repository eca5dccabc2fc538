//! The way back from the catchabilities that a run reports to the parameters of the indices that mirror another.
//!
//! A run reports each index's whole catchability. Under `mirror`, that is the index's own parameter times the other
//! fleet's catchability, so whatever reads stored draws must divide the second out again.

use autodiff::{Graph, Program};

use crate::model::{History, ObjectiveKind, ParameterMap, ParameterValues, RecordedModel, Space, catchability};
use crate::stock::{ParameterId, Stock};

/// The estimated catchabilities that multiply another fleet's.
pub struct Mirrors<'a> {
    stock: &'a Stock,
    map: ParameterMap,
    /// Each parameter, with the program that gives what it is multiplied by. A fleet mirrors only an earlier one.
    factors: Vec<(ParameterId, Program)>,
}

impl<'a> Mirrors<'a> {
    /// For draws of the posterior.
    pub fn new(stock: &'a Stock) -> Self {
        let map = ParameterMap::new(stock, Space::Bounded);
        let mut factors = Vec::new();
        for (place, index) in stock.fleets.iter().filter_map(|fleet| fleet.index()).enumerate() {
            let id = index.catchability.base;
            if index.mirror.is_none() || !stock.parameters[id].is_estimated() {
                continue;
            }
            let graph = Graph::new();
            let mut model = RecordedModel::new(stock, &graph, &map, ObjectiveKind::Posterior);
            let history = History::new(&mut model);
            // With its own parameter at 1, an index's whole catchability is the factor.
            model.values.replace(id, graph.scalar(stock.parameters[id].scale.apply(1.0)));
            factors.push((id, graph.compile(catchability(&model, &history).at(place), &[])));
        }
        Self { stock, map, factors }
    }

    /// Turns each whole catchability in `point` into the value of its parameter.
    pub fn divide_out(&mut self, point: &mut ParameterValues) {
        for (id, program) in &mut self.factors {
            let factor = program.value(&self.map.locate(self.stock, point));
            point.set(*id, point.values(*id)[0] / factor);
        }
    }
}
