//! The stock-recruit curve and the yield curve, at chosen points.

use autodiff::{Graph, Program};

use super::equilibrium::BenchmarkConditions;
use crate::model::{History, ObjectiveKind, ParameterMap, RecordedModel};
use crate::stock::Stock;

#[derive(Clone)]
pub struct Curves(Program);

impl Curves {
    /// `rates` are of total fishing mortality, as the reference points share it out.
    pub fn new(
        stock: &Stock,
        parameter_map: &ParameterMap,
        objective_kind: ObjectiveKind,
        spawners: &[f64],
        rates: &[f64],
    ) -> Self {
        let graph = Graph::new();
        let mut model = RecordedModel::new(stock, &graph, parameter_map, objective_kind);
        let history = History::new(&mut model);
        let benchmark = BenchmarkConditions::new(&model, &history);
        let curve = &history.recruits.curve;
        let recruits: Vec<_> = spawners.iter().map(|&biomass| curve.recruits(graph.scalar(biomass))).collect();
        let yields: Vec<_> = rates.iter().map(|&rate| benchmark.equilibrium(stock, graph.scalar(rate)).catch).collect();
        Self(graph.compile(graph.scalar(0.0), &[graph.concat(&recruits), graph.concat(&yields)]))
    }

    /// The mean recruits at each spawning biomass, and the equilibrium catch in weight at each rate.
    pub fn at(&mut self, position: &[f64]) -> [Vec<f64>; 2] {
        self.0.value(position);
        [self.0.output(0).to_vec(), self.0.output(1).to_vec()]
    }
}
