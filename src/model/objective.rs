//! The objective, or the negative log posterior, as a program.

use autodiff::{Graph, Options, Program};

use super::likelihood::{catch, composition, index, parameters, recruitment};
use super::{Coordinates, History, Model, Purpose};
use crate::stock::Stock;

/// What is minimised, with its components.
#[derive(Clone)]
pub struct Objective {
    program: Program,
    components: Vec<&'static str>,
}

impl Objective {
    /// For a posterior, this is the negative log density of the coordinates, Jacobians included.
    pub fn new(stock: &Stock, coordinates: &Coordinates, purpose: Purpose) -> Self {
        Self::with_options(stock, coordinates, purpose, Options::default())
    }

    pub fn with_options(stock: &Stock, coordinates: &Coordinates, purpose: Purpose, options: Options) -> Self {
        let graph = Graph::new();
        let model = Model::new(stock, &graph, coordinates, purpose);
        let history = History::new(&model);
        let (components, terms): (Vec<_>, Vec<_>) = [
            ("catch", catch::recorded(&model, &history)),
            ("equilibrium_catch", catch::equilibrium(&model, &history)),
            ("index", index::total(&model, &history)),
            ("age_composition", composition::total(&model, &history)),
            ("recruitment", recruitment::main(&model)),
            ("initial_regime", recruitment::initial_regime(&model)),
            ("forecast_recruitment", recruitment::late(&model)),
            ("priors", parameters::priors(&model)),
            ("soft_bounds", parameters::soft_bounds(&model)),
            ("deviations", parameters::deviations(&model)),
        ]
        .into_iter()
        .unzip();
        let mut total = graph.total(&terms) - model.values.ln_weight;
        if purpose != Purpose::Mode {
            total = total - parameters::ln_prior_jacobian(&model);
        }
        Self { program: graph.compile_with(total, &terms, options), components }
    }

    pub fn program(&mut self) -> &mut Program {
        &mut self.program
    }

    /// The weighted components at a position, by name.
    pub fn components(&mut self, position: &[f64]) -> Vec<(&'static str, f64)> {
        self.program.value(position);
        self.components.iter().enumerate().map(|(place, &name)| (name, self.program.output(place)[0])).collect()
    }
}
