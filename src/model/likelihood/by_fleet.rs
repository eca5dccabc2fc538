//! Each fleet's part of the components of the objective.

use autodiff::{Array, Graph};

use super::{catch, observed};
use crate::model::observations::catch::PredictedCatch;
use crate::model::{History, ObjectiveKind, ParameterMap, RecordedModel};
use crate::stock::{ObservationKind, Stock};

/// A weighted negative log likelihood.
pub struct FleetTerm<V = f64> {
    pub component: &'static str,
    pub fleet_index: usize,
    pub value: V,
}

fn component(kind: ObservationKind) -> &'static str {
    match kind {
        ObservationKind::Index => "index",
        ObservationKind::Ages => "age_composition",
        ObservationKind::Lengths => "length_composition",
        ObservationKind::Discards => "discards",
        ObservationKind::MeanWeights => "mean_weight",
        ObservationKind::SizesAtAge => "size_at_age",
        ObservationKind::SizeFrequencies => "size_composition",
    }
}

/// The fit to each fleet's landings and to each kind of its observations.
pub fn fleet_terms(stock: &Stock, coordinates: &ParameterMap, position: &[f64]) -> Vec<FleetTerm> {
    let graph = Graph::new();
    let mut model = RecordedModel::new(stock, &graph, coordinates, ObjectiveKind::Mode);
    let history = History::new(&mut model);
    let mut terms: Vec<FleetTerm<Array>> = Vec::new();
    for predicted in PredictedCatch::all(&model, &history) {
        let fleet_index = predicted.fishery.fleet_index;
        terms.push(FleetTerm { component: "catch", fleet_index, value: catch::of_fishery(predicted) });
        let value = graph.total(&catch::equilibrium_terms(&model, &history, predicted.fishery));
        terms.push(FleetTerm { component: "equilibrium_catch", fleet_index, value });
    }
    for kind in ObservationKind::ALL {
        for (fleet_index, value) in observed::by_fleet(&model, &history, kind) {
            // A fleet's size frequencies by several methods make one term.
            match terms.last_mut().filter(|last| (last.component, last.fleet_index) == (component(kind), fleet_index)) {
                Some(last) => last.value = last.value + value,
                None => terms.push(FleetTerm { component: component(kind), fleet_index, value }),
            }
        }
    }
    let arrays: Vec<Array> = terms.iter().map(|term| term.value).collect();
    let mut program = graph.compile(graph.scalar(0.0), &[graph.concat(&arrays)]);
    program.value(position);
    let evaluated = |(term, &value): (&FleetTerm<Array>, &f64)| FleetTerm {
        component: term.component,
        fleet_index: term.fleet_index,
        value,
    };
    terms.iter().zip(program.output(0)).map(evaluated).collect()
}
