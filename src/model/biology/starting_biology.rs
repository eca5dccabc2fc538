//! Weight and maturity at age as plain numbers, whether tables or growth give them.

use autodiff::Graph;

use super::fecundity;
use crate::model::{ObjectiveKind, ParameterMap, ParameterValues, RecordedModel};
use crate::stock::Stock;

/// The biology at the parameters' starting values, for checks and defaults that need no fit. It is that of the first
/// growth pattern and settlement.
pub struct StartingBiology {
    /// At the start of the first year, for each sex's ages in turn.
    pub weight: Vec<f64>,
    /// The females', at each age, from 0 to 1.
    pub maturity: Vec<f64>,
}

impl StartingBiology {
    pub fn of(stock: &Stock) -> Self {
        let graph = Graph::new();
        let held = ParameterMap::held(stock, ParameterValues::start(stock));
        let model = RecordedModel::new(stock, &graph, &held, ObjectiveKind::Mode);
        let outputs = [model.initial_conditions().weight, fecundity::maturity(&model)];
        let outputs = outputs.map(|values| values.of_main_group().values());
        let mut program = graph.compile(graph.scalar(0.0), &outputs);
        program.value(&[]);
        Self { weight: program.output(0).to_vec(), maturity: program.output(1).to_vec() }
    }
}
