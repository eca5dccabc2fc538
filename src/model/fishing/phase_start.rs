//! The starting value of an F parameter, which is solved from its catch until its phase comes.

use autodiff::{Array, Graph};

use crate::model::{History, ObjectiveKind, ParameterMap, ParameterValues, RecordedModel};
use crate::stock::{ParameterId, Stock, Year};

struct WaitingParameter {
    id: ParameterId,
    fishery: usize,
    year: Year,
    season: usize,
}

/// Moves each F parameter whose phase is yet to come to the value that its catch gives at `values`.
pub fn adopt_solved_rates(stock: &Stock, phase: u32, purpose: ObjectiveKind, values: &mut ParameterValues) {
    let mut waiting = Vec::new();
    for fishery in stock.fisheries() {
        for (&(season, year), &id) in &fishery.catches.apical_f {
            if stock.parameters[id].phase > Some(phase) {
                waiting.push(WaitingParameter { id, fishery: fishery.index, year, season });
            }
        }
    }
    if waiting.is_empty() {
        return;
    }

    let graph = Graph::new();
    let mut model = RecordedModel::new(stock, &graph, &ParameterMap::held(stock, values.clone()), purpose);
    model.phase = phase;
    let history = History::new(&mut model);
    let solved = waiting.iter().map(|parameter| {
        let apical_f = history.year(parameter.year).apical_f(parameter.fishery, parameter.season);
        apical_f.unwrap_or(model.values.natural(parameter.id))
    });
    let solved: Vec<Array> = solved.collect();
    let mut program = graph.compile(graph.scalar(0.0), &[graph.concat(&solved)]);
    program.value(&[]);
    for (parameter, &apical_f) in waiting.iter().zip(program.output(0)) {
        let range = stock.parameters[parameter.id].range();
        values.set(parameter.id, apical_f.clamp(range.lower, range.upper));
    }
}
