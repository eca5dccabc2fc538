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
        coordinates: &ParameterMap,
        purpose: ObjectiveKind,
        spawners: &[f64],
        rates: &[f64],
    ) -> Self {
        let graph = Graph::new();
        let mut model = RecordedModel::new(stock, &graph, coordinates, purpose);
        let history = History::new(&mut model);
        let setting = BenchmarkConditions::new(&model, &history);
        let recruits: Vec<_> = spawners.iter().map(|&own| history.recruits.curve.recruits(graph.scalar(own))).collect();
        let yields: Vec<_> = rates.iter().map(|&rate| setting.equilibrium(stock, graph.scalar(rate)).catch).collect();
        Self(graph.compile(graph.scalar(0.0), &[graph.concat(&recruits), graph.concat(&yields)]))
    }

    /// The mean recruits at each spawning biomass, and the equilibrium catch in weight at each rate.
    pub fn at(&mut self, position: &[f64]) -> [Vec<f64>; 2] {
        self.0.value(position);
        [0, 1].map(|output| self.0.output(output).to_vec())
    }
}
